namespace Components.Tests;

/// <summary>What a replay makes of code that has changed since it was recorded.</summary>
public class OtherCodeTests : RecordingFixture
{
    private static readonly string Padding = new('.', 5000);

    private RecordingFile _crash = null!;

    [SetUp]
    public async Task RecordACrash()
    {
        var guest = Test.AddProcess("guest", Doubler((host, _) => throw new ProcessFailedException("Not a number.")));
        await AskAsync(guest, "21");
        await Test.AddProbe("peer").SendAsync(new Request(guest, "x"));
        await FailureAsync(guest);
        _crash = await FinishAsync(guest);
    }

    [Test]
    public void Mended_code_gets_through_the_last_message_whatever_it_then_sends() => Assert.That(
        Replay(Doubler((host, _) => host.SendResponse(new Response("Give a number.")))),
        Is.EqualTo(new ReplayResult(true, "It did not fail after message 2 of 2, where the recorded run did.")));

    [Test]
    public void Another_crash_is_no_mend() => Assert.That(
        Replay(Doubler((_, _) => throw new ProcessFailedException("Other words."))),
        Is.EqualTo(new ReplayResult(false, "It crashed after message 2 of 2, where the recorded run failed too:\nOther words.")));

    [Test]
    public void A_call_that_has_no_recorded_answer_proves_nothing() => Assert.That(
        Replay(Doubler((host, request) => host.SendAndAwaitResponse(Ask(request.Source, "Really?")))),
        Has.Property("IsGood").False.And.Property("Text").Contains("cannot tell").And.Property("Text").Contains("Really?"));

    [Test]
    public void A_sleep_without_end_is_no_mend() => Assert.That(
        new Replay(_crash) { Patience = Second / 2 }.Run(Doubler((host, _) => Dawdle(host)), isExact: false, default),
        Has.Property("IsGood").False.And.Property("Text").Contains("still running after message 2"));

    [Test]
    public void The_first_difference_shows_both_sides_around_where_they_part()
    {
        var lines = Replay(Doubler((_, _) => { }, factor: 3)).Text.Split('\n');

        Assert.That(lines[0], Is.EqualTo("It did something else after message 1 of 2."));
        Assert.That(lines[1], Does.Match(@"^  Recorded: it responds: \.+ … \.+42 at \d+ with \d+$").And.Length.LessThan(400));
        Assert.That(lines[2], Does.Match(@"^  Now:      it responds: \.+ … \.+63 at \d+ with \d+$"));
    }

    [Test]
    public void An_earlier_end_or_crash_is_a_difference()
    {
        Assert.That(Replay(new Script(_ => { })).Text, Does.EndWith("Recorded: it waits for a message\n  Now:      it ends"));
        Assert.That(Replay(new Script(_ => throw new ProcessFailedException("Early."))).Text, Does.Contain("Now:      it crashes: Early."));
    }

    [Test]
    public void Prints_and_readings_of_its_own_are_a_difference_only_for_the_recorded_component(
        [Values("prints: debug", "reads the clock", "draws 3 random bytes")] string extra)
    {
        var mended = Doubler((_, _) => { });
        var noisy = new Script(host =>
        {
            if (extra.StartsWith('p'))
                host.PrintToTerminal(0, "debug");
            else if (extra.StartsWith('r'))
                Assert.That(host.Time.GetUtcNow(), Is.EqualTo(_crash.Header.Started).Within(Second));
            else
                Randomness.For(host).Fill(new byte[3]);
            mended.Run(host);
        });

        Assert.That(Replay(noisy).IsGood);
        Assert.That(new Replay(_crash).Run(noisy, isExact: true, default).Text, Does.EndWith($"Now:      it {extra}"));
    }

    private static Script Doubler(Action<IProcessHost, IncomingRequest> otherwise, int factor = 2) => new(host =>
    {
        while (host.Receive() is IncomingRequest request)
        {
            var seen = $"at {host.Time.GetUtcNow().Ticks} with {Randomness.For(host).NextUInt64()}";
            if (int.TryParse(request.Text, out var number))
                host.SendResponse(new Response($"{Padding}{number * factor} {seen}"));
            else
                otherwise(host, request);
        }
    });

    private static void Dawdle(IProcessHost host)
    {
        while (true)
            host.SetState(BitConverter.GetBytes(host.Time.GetTimestamp()));
    }

    private ReplayResult Replay(Script other) => new Replay(_crash).Run(other, isExact: false, default);
}
