namespace ProcessLib.Kit.Tests;

[Platform(Exclude = "Win")]
internal sealed class InterruptTests : KitFixture
{
    [Test]
    public async Task Ctrl_C_stops_a_running_script_and_at_an_idle_prompt_the_node()
    {
        // A program that was started in the background ignores SIGINT, and so would its children.
        var program = Path.Combine(AppContext.BaseDirectory, "pkit.dll");
        await using var pkit = KitRun.Of(
            new Command("sh", "-c", "echo pid $$; exec perl -e '$SIG{INT} = \"DEFAULT\"; exec @ARGV' dotnet \"$0\" f -p 0", program)
            {
                Environment = { [KitContext.HomeVariable] = PathOf("pkit") },
            });
        var interrupt = new Command("sh", "-c", $"kill -INT {await pkit.ExpectAsync("pid ")}");
        var url = await pkit.ExpectUrlAsync();
        await pkit.TypeAsync("m our@terminal:terminal:sys unanswered -a 600", "Awaiting response");

        await interrupt.RunAsync();

        await pkit.ExpectAsync("interrupted.");
        await RunAsync("view-api", "-u", url);
        await interrupt.RunAsync();
        await pkit.EndAsync();
    }
}
