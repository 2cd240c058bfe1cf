using System.Diagnostics;

namespace ProcessLib.Kit.Tests;

/// <summary>A node whose stdout nobody reads.</summary>
internal sealed class UnreadOutputTests : KitFixture
{
    [Test]
    [Platform(Exclude = "Win")]
    public async Task The_program_goes_on_serving_and_ends_at_SIGTERM()
    {
        string[] arguments = [Path.Combine(AppContext.BaseDirectory, "pkit.dll"), "boot-fake-node", "-p", "0"];
        using var pkit = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [KitContext.HomeVariable] = PathOf("pkit") },
        })!;
        try
        {
            var url = (await pkit.StandardError.ReadLineAsync())!.Split(" is running at ")[1].Split(',')[0];

            // Far more than a pipe holds. Its first character shows that the writing has begun.
            await pkit.StandardInput.WriteLineAsync("echo " + new string('x', 500_000));
            await pkit.StandardOutput.BaseStream.ReadExactlyAsync(new byte[1]);

            // The app store prints that it has no such package before it answers.
            Assert.That(await FailAsync("r", "-a", "none", "-u", "test.os", "--url", url), Does.Contain("it is not installed"));
            await new Command("sh", "-c", $"kill -TERM {pkit.Id}").RunAsync();
            await pkit.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));
            Assert.That(pkit.ExitCode, Is.Zero);
        }
        finally
        {
            pkit.Kill();
        }
    }

    [Test]
    public async Task A_flood_loses_prints_with_a_count_and_another_app_loses_none()
    {
        const int Prints = 20_000;
        var (flood, other) = (ProcessId.Parse("flood:a:b"), ProcessId.Parse("other:a:b"));
        using var reading = new ManualResetEventSlim();
        using var shown = new Transcript();
        var screen = new Screen(TextReader.Null, shown, shown);
        var print = screen.Relay(printout =>
        {
            reading.Wait();
            screen.Print(printout.Text);
        });

        await Task.Run(() =>
        {
            for (var i = 0; i < Prints; i++)
                print(new Printout(flood, 0, $"{i}"));
            print(new Printout(other, 0, "still here"));
        }).WaitAsync(TimeSpan.FromMinutes(1));
        reading.Set();
        screen.Drain();

        var kept = shown.Lines.Length - 2;
        Assert.That(shown.Lines, Is.EqualTo(Enumerable.Range(0, kept).Select(i => $"{i}").Concat(
            [$"warning: {Prints - kept} prints of {flood} were dropped, as nothing read the output.", "still here"])));
    }

    [Test]
    public void A_reader_that_keeps_up_gets_every_print_in_order()
    {
        using var shown = new Transcript();
        var screen = new Screen(TextReader.Null, shown, shown);
        var print = screen.Relay(printout => screen.Print(printout.Text));
        var texts = Enumerable.Range(0, 20_000).Select(i => $"{i}").ToList();

        texts.ForEach(text => print(new Printout(ProcessId.Parse("123:a:b"), 0, text)));
        screen.Drain();

        Assert.That(shown.Lines, Is.EqualTo(texts));
    }
}
