namespace ProcessLib.Eth.Tests;

public sealed class FollowerPropertyTests : FollowerFixture
{
    private const int Depth = 16;

    /// <summary>Each removal undoes the newest log, and the chain's logs are what is left. With no reorganisation there is none.</summary>
    [Test]
    public async Task Each_log_comes_once_and_in_order_whatever_the_provider_does([Range(1, 8)] int seed, [Values] bool reorganises)
    {
        var mischief = new Mischief(seed);
        var (random, scheme, widest) = (mischief.Random, mischief.Pick("http", "ws"), mischief.Pick(2, 5, 1000));
        (Chain.NumbersPerTransaction, Chain.NoLogs) = (mischief.Strikes(50), mischief.Pick("[]", "null"));
        var (heads, next) = (new List<ScriptedChain.Link> { Chain.Head }, 1);
        var tooLarge = scheme == "http" ? ScriptedProvider.Page(413) : ScriptedProvider.HangUp;
        await Use(Server.Url(scheme));
        Server.Answer(call =>
        {
            if (ScriptedChain.Width(call) > widest)
                return mischief.Pick(call.Error(-32602, "too wide"), tooLarge);
            if (mischief.Strikes(4))
                Grow();
            return mischief.Strikes(6) ? mischief.Failure(call, scheme)
                : mischief.Strikes(4) ? mischief.RateLimit(call)
                : Chain.Answer(call, mischief.Strikes(25) ? heads[Math.Max(0, heads.Count - random.Next(2, 5))] : Chain.Head);
        });

        var options = new FollowOptions { ReorgDepth = Depth, PollInterval = 2 * Second, Confirmations = mischief.Pick(0u, 0u, 1u) };
        for (var i = 0; i < 25; i++)
            Grow();
        Follow(random.Next(1, 30), options: options);
        for (var round = 0; round < 30; round++)
        {
            await LetItLook(1, 2 * Second);
            Grow();
            if (HasEnded)
                Follow(random.Next(1, 12), options: options);
        }

        mischief.IsOver = true;
        Chain.Mine();
        for (var hasEnded = true; hasEnded;)
        {
            await LetItLook(10, 2 * Second);
            if (hasEnded = HasEnded)
                Follow(options: options);
        }

        TestContext.Out.WriteLine($"{Seen.Count} logs, {Seen.Count(number => number < 0)} removals, {Server.Calls.Count} calls");
        var standing = new Stack<int>();
        foreach (var number in Seen)
        {
            if (number > 0)
                standing.Push(number);
            else
                Assert.That(reorganises && standing.TryPop(out var newest) && newest == -number, $"{number} in {string.Join(' ', Seen)}");
        }

        Assert.That(standing.Reverse(), Is.EqualTo(Chain.Numbers).And.Not.Empty, $"{string.Join(' ', Seen)}\n{Printed}");

        void Grow()
        {
            var goal = Chain.Head.Number + 1;
            if (reorganises && goal > 4 && mischief.Strikes(25))
            {
                Chain.Revert(goal - random.Next(2, 5));
                goal -= random.Next(2);
            }

            while (Chain.Head.Number < goal)
                Chain.Mine([.. Enumerable.Range(0, mischief.Pick(0, 0, 0, 1, 3)).Select(_ => next++)]);
            heads.Add(Chain.Head);
        }
    }
}
