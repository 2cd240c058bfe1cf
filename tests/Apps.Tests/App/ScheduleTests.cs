using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.Extensions.Time.Testing;
using ProcessLib.Schedules;

namespace ProcessLib.Tests;

[Wire, WireDefault]
public sealed class Diary
{
    public ScheduleProgress Progress { get; set; } = new();

    public List<string> Runs { get; set; } = [];
}

[TestFixture(false)]
[TestFixture(true)]
public sealed class ScheduleTests(bool likeHyperdrive) : AppFixture
{
    private static readonly TimeZoneInfo NewYork = TimeZoneInfo.FindSystemTimeZoneById("America/New_York");

    private readonly ConcurrentQueue<string> _runs = [];

    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [SetUp]
    public void Forget() => _runs.Clear();

    // Clocks there go from 02:00 to 03:00 on 8 March 2026, and from 02:00 back to 01:00 on 1 November.
    [TestCase("2026-03-07T00:00-05:00", "30 2 * * *", 72, "03-07 02:30-05, 03-08 03:00-04, 03-09 02:30-04")]
    [TestCase("2026-10-31T00:00-04:00", "30 1 * * *", 72, "10-31 01:30-04, 11-01 01:30-04, 11-02 01:30-05")]
    [TestCase("2026-11-01T00:45-04:00", "*/30 * * * *", 2, "11-01 01:00-04, 11-01 01:30-04, 11-01 01:00-05, 11-01 01:30-05")]
    [TestCase("2026-03-06T10:00-05:00", "0 9 * * MON-FRI", 72, "03-09 09:00-04")]
    [TestCase("2026-02-27T00:00-05:00", "0 0 12 L * *", 48, "02-28 12:00-05")]
    public async Task It_runs_at_the_zones_times_across_daylight_saving_and_catches_up_with_the_same(
        string start, string cron, int hours, string expected)
    {
        Test.Clock.SetUtcNow(DateTimeOffset.Parse(start, CultureInfo.InvariantCulture));
        await StopAsync(Start(cron, most: 100, name: "away"));
        StartApp(app => app.Schedule(cron, NewYork, due =>
            _runs.Enqueue(Math.Abs((app.Process.Time.GetUtcNow() - due).TotalSeconds) < 1 ? Text(due) : $"{Text(due)} late")));

        await Test.AdvanceAsync(TimeSpan.FromHours(hours));

        Assert.That(string.Join(", ", _runs), Is.EqualTo(expected));
        Assert.That(await RunsAsync(Start(cron, most: 100, name: "away")), Is.EqualTo(expected));
    }

    [TestCase(null, "")]
    [TestCase(1, "01-04 09:00-05")]
    [TestCase(2, "01-03 09:00-05, 01-04 09:00-05")]
    [TestCase(9, "01-02 09:00-05, 01-03 09:00-05, 01-04 09:00-05")]
    public async Task After_downtime_it_makes_up_the_latest_runs_once_even_if_it_never_ran_before(int? most, string expected)
    {
        await StopAsync(Start("0 9 * * *", most));
        Test.Clock.Advance(TimeSpan.FromDays(3));

        var app = Start("0 9 * * *", most);
        Assert.That(await RunsAsync(app), Is.EqualTo(expected));
        await StopAsync(app);
        Assert.That(await RunsAsync(Start("0 9 * * *", most)), Is.EqualTo(expected));
    }

    [Test]
    public async Task A_run_that_throws_is_logged_and_undone_and_the_next_comes()
    {
        var app = Start("0 9 * * *", 1, due => due.Day == 2 ? throw new InvalidOperationException("not today") : Task.CompletedTask);

        await Test.AdvanceAsync(TimeSpan.FromDays(2));

        Assert.That(await RunsAsync(app), Is.EqualTo("01-03 09:00-05"));
        Assert.That(Test.Prints.Select(print => print.Text), Has.One.Contains("not today"));
    }

    [Test]
    public async Task A_slow_run_is_not_overlapped_and_is_followed_by_the_latest_that_it_held_up()
    {
        var app = Start("0 * * * *", null, due => ProcessContext.Current.SleepAsync(TimeSpan.FromMinutes(due.Hour == 13 ? 150 : 0)));

        await Test.AdvanceAsync(TimeSpan.FromHours(4.2));

        Assert.That(await RunsAsync(app), Is.EqualTo("01-01 13:00-05, 01-01 15:00-05, 01-01 16:00-05"));
    }

    [Test]
    public async Task Disposing_ends_it()
    {
        AppSchedule schedule = null!;
        StartApp(app => schedule = app.Schedule("0 * * * *", NewYork, due =>
        {
            _runs.Enqueue(Text(due));
            schedule.Dispose();
        }));

        await Test.AdvanceAsync(TimeSpan.FromHours(3));

        Assert.That(_runs, Is.EqualTo(["01-01 13:00-05"]));
    }

    [Test]
    public async Task Progress_from_a_clock_that_was_years_ahead_does_not_hold_it_off()
    {
        var probe = Test.AddProbe("app");
        await probe.RunAsync(process => process.SetState(new Diary { Progress = { DoneUntil = Test.Clock.GetUtcNow().AddYears(5) } }));
        Node.Kill(probe.Address.Process);
        var app = Start("0 9 * * *", 1);

        await Test.AdvanceAsync(TimeSpan.FromDays(1));

        Assert.That(await RunsAsync(app), Is.EqualTo("01-02 09:00-05"));
        Assert.That(Test.Prints.Select(print => print.Text), Has.One.Contains("The clock has gone back"));
    }

    [TestCase("", "is not a schedule")]
    [TestCase("daily at nine", "is not a schedule")]
    [TestCase("0 25 * * *", "is not a schedule")]
    [TestCase("* * * *", "is not a schedule")]
    [TestCase("H * * * *", "is not a schedule")]
    [TestCase("0 0 30 2 *", "never comes")]
    public async Task A_bad_expression_is_refused_where_it_is_given(string cron, string says)
    {
        var app = StartApp(app => app.Schedule(cron, NewYork, _ => { }));

        Assert.That((await Test.WaitForExitAsync(app.Process)).Error, Does.Contain($"\"{cron}\"").And.Contain(says));
    }

    protected override FakeTimeProvider NewClock() => new(new DateTimeOffset(2026, 1, 1, 17, 0, 0, TimeSpan.Zero));

    private static string Text(DateTimeOffset time) => time.ToString("MM-dd HH:mmzz", CultureInfo.InvariantCulture);

    private Address Start(string cron, int? most, Func<DateTimeOffset, Task>? then = null, string name = "app") => StartApp(
        app =>
        {
            var diary = app.State<Diary>();
            var schedule = app.Schedule(cron, NewYork, due =>
            {
                diary.Value.Runs.Add(Text(due));
                return then?.Invoke(due) ?? Task.CompletedTask;
            });
            if (most is not null)
                schedule.CatchUp(() => diary.Value.Progress, most.Value);
            app.Handle((Counter.GetCount _) => string.Join(", ", diary.Value.Runs));
        },
        name);

    private async Task StopAsync(Address app)
    {
        await Test.WaitUntilIdleAsync();
        Node.Kill(app.Process);
    }

    private async Task<string> RunsAsync(Address app)
    {
        await Test.AdvanceAsync(Second);
        return (await Test.CallAsync(app, "\"GetCount\"")).ReadJson<string>();
    }
}
