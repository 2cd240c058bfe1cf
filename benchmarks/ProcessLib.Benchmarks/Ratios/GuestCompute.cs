using Compute;

namespace ProcessLib.Benchmarks;

/// <summary>The time of everyday jobs in a component, over that of the same code under the JIT: the geometric mean of all jobs.</summary>
internal abstract class GuestCompute(string name) : Ratio(name)
{
    public override async Task<double?> MeasureAsync()
    {
        await using var node = await Node.StartAsync();
        var guest = node.StartPublic("compute", node.LoadComponent(Component("Compute")));
        List<double> logarithms = [];
        foreach (var job in Jobs.Names)
        {
            var expected = Jobs.Run(new(job, 1));
            Side Checked(string side, Func<JobOrder, Task<long>> run) => new(side, async count =>
            {
                if (await run(new(job, count)) != expected)
                    throw new InvalidOperationException($"The {side} got another result for {job}.");
            });

            var seconds = await Timing.MediansAsync(
            [
                Checked("component", async order =>
                    (await node.CallAsync(new Request(guest, Json.Serialize(order)) { Timeout = Payload.Timeout })).ReadJson<long>()),
                Checked("JIT", order => Task.FromResult(Jobs.Run(order))),
            ],
            rounds: 3);
            Note($"{job} {seconds[0] / seconds[1]:0.0}, with the JIT at {seconds[1] * 1e6:N0} µs");
            logarithms.Add(Math.Log(seconds[0] / seconds[1]));
        }

        return Math.Exp(logarithms.Average());
    }

    internal sealed class Interpreted() : GuestCompute("guest-compute");

    internal sealed class Compiled() : GuestCompute("guest-compute-compiled");
}
