using ProcessLib.ReferenceHost;
using ProcessLib.Testing;

namespace ProcessLib.TestSupport;

/// <summary>Does at random what can befall two nodes: lost answers, cuts, restarts and the passing of time.</summary>
/// <param name="network">Has both.</param>
/// <param name="nodes">The two. A restart replaces one here.</param>
/// <param name="start">Starts a stopped node again, by its name, with its options passed through the function.</param>
/// <param name="random">Chooses.</param>
public sealed class Mishaps(
    TestNetwork network, TestNode[] nodes, Func<string, Func<NodeOptions, NodeOptions>, Task<TestNode>> start, Random random)
{
    private int _answers;
    private volatile bool _isOver;

    /// <summary>From here on, every third answer to the other node is lost.</summary>
    public async Task BeginAsync()
    {
        await RestartAsync(0);
        await RestartAsync(1);
    }

    /// <summary>It does not first wait for quiet, so what is on its way at that moment may be lost.</summary>
    public async Task OneAsync()
    {
        var choice = random.Next(8);
        if (choice < 1)
            network.Cut(nodes[0], nodes[1]);
        else if (choice < 3)
            network.Heal(nodes[0], nodes[1]);
        else if (choice < 4)
            await RestartAsync(random.Next(2));
        else
            await network.AdvanceAsync(TimeSpan.FromSeconds(random.Next(80)));
    }

    /// <summary>Ends the trouble, and waits out the longest try and pause.</summary>
    public async Task EndAsync()
    {
        _isOver = true;
        network.Heal(nodes[0], nodes[1]);
        await network.AdvanceAsync(TimeSpan.FromMinutes(3));
        NUnit.Framework.Assert.That(_answers, NUnit.Framework.Is.AtLeast(3), "No answer was lost, so little was tried.");
    }

    private async Task RestartAsync(int index)
    {
        var name = nodes[index].Node.Name;
        await nodes[index].DisposeAsync();
        nodes[index] = await start(name, options => options with
        {
            WrapHost = (host, process) => new AnswerLoser(options.WrapHost?.Invoke(host, process) ?? host, name, this),
        });
    }

    private bool LosesNextAnswer() => !_isOver && Interlocked.Increment(ref _answers) % 3 == 0;

    private sealed class AnswerLoser(IProcessHost inner, string node, Mishaps mishaps) : ProcessHostWrapper(inner)
    {
        private bool _isRemote;

        public override Message Receive()
        {
            var message = base.Receive();
            _isRemote = message is IncomingRequest request && request.Source.Node != node;
            return message;
        }

        public override void SendResponse(Response response)
        {
            if (!_isRemote || !mishaps.LosesNextAnswer())
                base.SendResponse(response);
        }
    }
}
