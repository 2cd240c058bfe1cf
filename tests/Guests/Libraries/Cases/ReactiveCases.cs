using System.Reactive.Concurrency;
using System.Reactive.Linq;
using System.Reactive.Subjects;

namespace Libraries;

public static class ReactiveCases
{
    public static async Task<string> Operators() =>
        Show(await Observable.Range(1, 9).Where(x => x != 4).Scan((sum, x) => sum + x).Buffer(3).ToList());

    public static async Task<string> Timers() => Show(await Observable.Interval(TimeSpan.FromMilliseconds(1)).Take(3).ToList());

    public static async Task<string> Observing_on_the_pool() =>
        Show(await Observable.Range(1, 3).ObserveOn(TaskPoolScheduler.Default).ToList());

    public static string Virtual_time()
    {
        var (clock, seen) = (new HistoricalScheduler(), new List<string>());
        using var typed = new Subject<string>();
        using var subscription = typed.Throttle(TimeSpan.FromSeconds(1), clock).Subscribe(seen.Add);
        typed.OnNext("t");
        typed.OnNext("tea");
        clock.AdvanceBy(TimeSpan.FromSeconds(2));
        return seen.Single();
    }
}
