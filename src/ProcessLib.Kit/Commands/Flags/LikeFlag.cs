using System.CommandLine;
using ProcessLib.Testing;

namespace ProcessLib.Kit;

/// <summary><c>--like hyperdrive</c>, which has a node imitate that host.</summary>
internal sealed class LikeFlag(Command command)
{
    private const string Hyperdrive = "hyperdrive";

    private readonly Option<string> _host = command
        .Option<string>("--like", null, $"Imitate another host's quirks and limits: {Hyperdrive}", "HOST")
        .ParsedBy(text => text.Equals(Hyperdrive, StringComparison.OrdinalIgnoreCase) ? text : null, Hyperdrive);

    public NodeOptions Apply(ParseResult line, NodeOptions options)
    {
        if (line.GetValue(_host) is null)
            return options;
        options = options.LikeHyperdrive();
        Imitation.Install(ref options, hasFakeClock: false);
        return options;
    }

    /// <summary>Fails the command if the imitated host would have aborted or stalled.</summary>
    public static void Check(Node node)
    {
        if (node.Options.Services.OfType<Imitation>().FirstOrDefault()?.Failure is { IsCompleted: true } failure)
            throw new KitException(failure.Result);
    }
}
