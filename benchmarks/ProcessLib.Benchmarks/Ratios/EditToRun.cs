using System.Diagnostics;
using System.Text;
using ProcessLib.Http;

namespace ProcessLib.Benchmarks;

/// <summary>
/// From saving a one-line change under <c>pkit watch</c> to the new code answering, over <c>dotnet build</c> of a console program
/// after a one-line change. The package is the fibonacci template.
/// </summary>
internal abstract class EditToRunRatio(string name, params string[] flags) : Ratio(name)
{
    private const int Rounds = 5;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    public override async Task<double?> MeasureAsync()
    {
        using var demo = await DemoPackage.CreateAsync();
        await demo.RunAsync("new", "console", "-o", "console");
        using var watch = demo.Start([DemoPackage.Pkit, "watch", "demo", "-p", "0", "-o", "home", .. flags]);
        try
        {
            return await CompareAsync(demo, watch);
        }
        finally
        {
            watch.Kill(entireProcessTree: true);
            await watch.WaitForExitAsync();
        }
    }

    private static async Task<Uri> UrlOfAsync(Process watch)
    {
        var said = new StringBuilder();
        while (await watch.StandardError.ReadLineAsync() is { } line
            && !said.AppendLine(line).ToString().Contains("error: ", StringComparison.Ordinal))
        {
            if (line.Split(" is running at ") is [_, var rest])
                return new Uri(rest.Split(',')[0]);
        }

        throw new InvalidOperationException($"pkit watch did not start:\n{said}");
    }

    // A request that meets the moment of the reinstall is lost, and is sent again.
    private static async Task AwaitAnswerAsync(HttpClient node, int expected)
    {
        var question = Json.Serialize(new RpcMessage("demo:demo:template.os") { Body = """{"Number":10}""", ExpectsResponse = 1 });
        using var deadline = new CancellationTokenSource(Patience);
        for (; ; await Task.Delay(20, deadline.Token))
        {
            using var content = new ByteArrayContent(question) { Headers = { ContentType = new("application/json") } };
            using var response = await node.PostAsync(RpcMessage.Path, content, deadline.Token);
            if (response.IsSuccessStatusCode
                && Encoding.UTF8.GetString(Json.Deserialize<RpcResponse>(await response.Content.ReadAsByteArrayAsync()).Body.Span)
                    == $$"""{"Number":{{expected}}}""")
                return;
        }
    }

    private async Task<double> CompareAsync(DemoPackage demo, Process watch)
    {
        using var node = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = await UrlOfAsync(watch) };
        List<double> ours = [], baseline = [];

        // The first round warms the compiler, and is not counted.
        for (var round = 1; round <= Rounds + 1; round++)
        {
            var clock = Stopwatch.StartNew();
            await demo.AddToAnswerAsync($"{round}");
            await AwaitAnswerAsync(node, 55 + round);
            ours.Add(clock.Elapsed.TotalSeconds);

            clock.Restart();
            await File.WriteAllTextAsync(Path.Combine(demo.Folder, "console", "Program.cs"), $"Console.WriteLine({round});");
            await demo.RunAsync("build", "console");
            baseline.Add(clock.Elapsed.TotalSeconds);
        }

        var (edit, build) = (Timing.Median(ours.Skip(1)), Timing.Median(baseline.Skip(1)));
        Note($"pkit watch {edit:N2} s, dotnet build {build:N2} s");
        return edit / build;
    }
}

internal sealed class EditToRun() : EditToRunRatio("edit-to-run");

internal sealed class EditToRunInProcess() : EditToRunRatio("edit-to-run-in-process", "--in-process");
