namespace ProcessLib.Tests;

/// <summary>Bodies and states in Rust's binary formats.</summary>
public sealed class BinaryTests : AppFixture
{
    private static readonly ProcessId Id = ProcessId.Parse("app:probes:test.os");

    [Test]
    public async Task Handlers_of_each_format_share_an_app_and_typed_calls_use_the_types_own()
    {
        var app = StartApp(app =>
        {
            app.Handle((Step.Move move) => new Tally(move.By + 1, "a"));
            app.Handle((Counter.Add add) => add.Amount);
        });

        var answer = await Test.CallAsync(new Request(app, Convert.FromHexString("01000000" + "2b010000")));
        Assert.That(Convert.ToHexStringLower(answer.Body.Span), Is.EqualTo("92cd012ca161"));
        Assert.That(await AskAsync(app, """{"Add":4}"""), Is.EqualTo("4"));
        Assert.That(await Test.AddProbe("caller").RunAsync(p => p.Call<Step, Tally>(app, new Step.Move(1))), Is.EqualTo(new Tally(2, "a")));
    }

    [Test]
    public async Task An_app_takes_over_a_hyperapps_state_and_leaves_it_as_Rust_reads_it()
    {
        await StoreAsync("92cd012ca161");
        Assert.That(await AskAsync(StartTally(), """{"Add":1}"""), Is.EqualTo("301"));
        Assert.That(await KillAndReadAsync(), Is.EqualTo("92cd012da161"));
    }

    [Test]
    public async Task An_app_turns_a_hyperapps_state_into_JSON_of_its_own()
    {
        await StoreAsync("92cd012ca161");
        StartApp(app => app.State(() => new Totals(), (Tally old) => new Totals { Count = old.Count, Note = old.Owner }));
        await Test.WaitUntilIdleAsync();

        Assert.That(await KillAndReadAsync(), Is.EqualTo(Convert.ToHexStringLower("""{"count":300,"note":"a"}"""u8)));
    }

    [TestCase("93cd012ca161c3")]
    [TestCase("91cd012c")]
    [TestCase("92cd012cdbffffffff")]
    [TestCase("92cd012ca16100")]
    [TestCase("7b7d")]
    public async Task A_state_that_does_not_fit_exactly_is_never_overwritten(string stored)
    {
        await StoreAsync(stored);
        StartTally();

        Assert.That((await Test.WaitForExitAsync(Id, occurrence: 2)).Error, Does.Contain("is not a Tally"));
        Assert.That(await KillAndReadAsync(), Is.EqualTo(stored));
    }

    private Address StartTally() => StartApp(app =>
    {
        var state = app.State(() => new Tally(0, ""));
        app.Handle((Counter.Add add) => (state.Value = state.Value with { Count = state.Value.Count + (uint)add.Amount }).Count);
    });

    private async Task StoreAsync(string hex)
    {
        await Test.AddProbe("app").RunAsync(process => process.SetStateBytes(Convert.FromHexString(hex)));
        Node.Kill(Id);
        await Test.WaitForExitAsync(Id);
    }

    private async Task<string> KillAndReadAsync()
    {
        Node.Kill(Id);
        return Convert.ToHexStringLower(await Test.AddProbe("app").RunAsync(process => process.GetStateBytes()) ?? []);
    }

    [Wire(Format = WireFormat.MessagePack)]
    internal sealed record Tally(uint Count, string Owner);

    [Wire(Format = WireFormat.Bincode)]
    internal abstract record Step
    {
        public sealed record Stay : Step;

        [WireTuple]
        public sealed record Move(uint By) : Step;
    }
}
