using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Tests;

/// <summary>The division of cores, on a model of a system that shares them equally among the threads that are awake.</summary>
public sealed class CpuShareTests
{
    private const double Tolerance = 0.1;

    [Test]
    public void A_package_alone_gets_every_core() => Assert.That(Run(2, host: 0, Spinning(16))[0], Is.EqualTo(2).Within(0.02));

    [Test]
    public void More_processes_give_a_package_no_more() =>
        Assert.That(Run(4, host: 0, Spinning(64), Spinning(2)), Is.EqualTo(new[] { 1.85, 1.85, 0 }).Within(2 * Tolerance));

    [Test]
    public void Shares_go_by_weight() => Assert.That(
        Run(2, host: 0, Spinning(4, shares: 400), Spinning(4, shares: 300), Spinning(16, shares: 100)),
        Is.EqualTo(new[] { 1, 0.75, 0.25, 0 }).Within(Tolerance));

    [Test]
    public void The_rest_of_the_program_has_a_share_too() =>
        Assert.That(Run(2, host: 2, Spinning(16), Spinning(16)), Is.EqualTo(new[] { 0.67, 0.67, 0.67 }).Within(Tolerance));

    [Test]
    public void What_a_modest_package_leaves_goes_to_a_greedy_one()
    {
        var cores = Run(8, host: 0, Spinning(64), new Load(1, 100, Duty: 0.2));
        Assert.That(cores[0], Is.GreaterThan(7));
        Assert.That(cores[1], Is.EqualTo(0.2).Within(0.05));
    }

    [Test]
    public void One_thread_is_not_slowed_beside_one_of_the_host() =>
        Assert.That(Run(2, host: 1, Spinning(1)), Is.EqualTo(new[] { 1.0, 1.0 }).Within(0.001));

    [Test]
    public void The_nodes_total_leaves_cores_unused() =>
        Assert.That(Run(4, host: 0, total: 1, Spinning(16), Spinning(1)), Is.EqualTo(new[] { 0.5, 0.5, 0 }).Within(Tolerance));

    private static Load Spinning(int threads, int shares = 100) => new(threads, shares, Duty: 1);

    private static double[] Run(int cores, int host, params Load[] loads) => Run(cores, host, null, loads);

    /// <summary>Gives the cores that each package gets once things have settled, and then those of the host's spinning threads.</summary>
    private static double[] Run(int cores, int host, double? total, params Load[] loads)
    {
        const int Steps = 6000, Settling = 2000;
        var (clock, step, program) = (new FakeTimeProvider(), TimeSpan.FromMilliseconds(1), TimeSpan.Zero);
        var (book, shares) = (new AccountBook(new(), clock, _ => 0), new CpuShares(cores, total, clock, () => program));
        var accounts = loads.Select((load, i) => new Account(new($"p{i}", "test.os"), book) { Budget = new() { CpuShares = load.Shares } })
            .ToList();
        var threads = loads.SelectMany((load, i) => Enumerable.Range(0, load.Threads).Select(_ => new Worker(i))).ToList();
        var used = new double[loads.Length + 1];
        for (var now = 0; now < Steps; now++)
        {
            var awake = threads.FindAll(thread => thread.WakesAt <= now);
            var each = Math.Min(1, (double)cores / Math.Max(1, awake.Count + host));
            clock.Advance(step);
            program += step * each * (awake.Count + host);
            used[^1] += now < Settling ? 0 : each * host;
            foreach (var thread in awake)
            {
                thread.Uncharged += each;
                used[thread.Load] += now < Settling ? 0 : each;
                if (now % 5 != 4 || thread.TicksLeft-- > 0)
                    continue;
                var wait = shares.Charge(accounts[thread.Load], step * thread.Uncharged) / step;
                thread.WakesAt = now + 1 + (int)Math.Max(wait, thread.Uncharged * ((1 / loads[thread.Load].Duty) - 1));
                (thread.Uncharged, thread.TicksLeft) = (0, wait >= 1 ? 1 : 0);
            }
        }

        return Array.ConvertAll(used, time => time / (Steps - Settling));
    }

    /// <summary>A package's threads, each of which wants to run for that part of the time.</summary>
    private sealed record Load(int Threads, int Shares, double Duty);

    private sealed class Worker(int load)
    {
        public int Load => load;

        public int WakesAt { get; set; }

        /// <summary>As with a guest, one that has slept is not stopped at the first tick.</summary>
        public int TicksLeft { get; set; }

        public double Uncharged { get; set; }
    }
}
