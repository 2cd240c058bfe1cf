using System.CommandLine;
using System.Net;
using System.Net.Sockets;

namespace ProcessLib.Kit;

/// <summary>The options of every command that boots a node.</summary>
/// <param name="command">Gets the options.</param>
/// <param name="defaultHome">What the help says that the home is when none is given.</param>
internal sealed class FakeNodeFlags(Command command, string defaultHome)
{
    private readonly Option<string> _name = command
        .Option<string>("--fake-node-name", "-f", "The node's name; .os is added if it has no dot", "NAME")
        .ParsedBy(
            text => Names.IsNode(text) && text.Trim('.') == text ? text : null,
            "lower-case letters, digits, '-' and '.', as in fake2.dev")
        .Default("fake.dev");

    private readonly Option<int?> _port = command
        .Option<int?>("--port", "-p", $"The HTTP port, or 0 for a free one [default: {NodeAddressFlags.DefaultPort}]", "PORT")
        .Within(0, ushort.MaxValue);

    private readonly Option<string> _home = command.PathOption(
        "--home",
        "-o",
        $"The folder of the node's data [default: {defaultHome}]",
        "DIR");
    private readonly Option<bool> _persist = command.Option<bool>(
        "--persist",
        null,
        "Keep what the home holds. Without this it is wiped first");
    private readonly Option<string> _password = command
        .Option<string>("--password", null, "The password of the login page", "TEXT")
        .Default(HttpOptions.DefaultPassword);
    private readonly Option<int?> _verbosity = command
        .Option<int?>("--verbosity", null, "The highest level of print to show, from 0 to 3 [default: 0]", "LEVEL")
        .Within(0, 3);
    private readonly ChainFlags _chains = new(command);

    /// <summary>The usual port if it is free, and otherwise 0, for a node whose port nobody has chosen.</summary>
    public static int UsualPortIfFree()
    {
        try
        {
            using var probe = new TcpListener(IPAddress.Loopback, NodeAddressFlags.DefaultPort);
            probe.Start();
            return NodeAddressFlags.DefaultPort;
        }
        catch (SocketException)
        {
            return 0;
        }
    }

    public bool AnyGiven(ParseResult line) =>
        new Option[] { _name, _port, _home, _persist, _password, _verbosity }
            .Concat(_chains.All)
            .Any(option => line.GetResult(option) is { Implicit: false });

    /// <param name="line">The command line.</param>
    /// <param name="kit">Where the node's own home would be.</param>
    /// <param name="isTemporary">Whether, with neither a home nor <c>--persist</c>, the home goes with the node.</param>
    /// <param name="defaultPort">Gives the port if the line does not.</param>
    /// <param name="onPrint">Gets the node's prints.</param>
    /// <param name="stopping">Gives up.</param>
    /// <param name="adapt">Applies the command's own flags, if it has any.</param>
    public Task<FakeNode> BootAsync(
        ParseResult line,
        KitContext kit,
        bool isTemporary,
        Func<int> defaultPort,
        Action<Printout> onPrint,
        CancellationToken stopping,
        Func<NodeOptions, NodeOptions>? adapt = null)
    {
        var name = Names.OfFakeNode(line.GetRequiredValue(_name));
        var persist = line.GetValue(_persist);
        var options = new NodeOptions
        {
            Name = name,
            Home = line.GetValue(_home) ?? (isTemporary && !persist ? null : Path.Combine(kit.Home, "nodes", name)),
            Verbosity = line.GetValue(_verbosity) ?? 0,
            Http = new HttpOptions { Port = line.GetValue(_port) ?? defaultPort(), Password = line.GetRequiredValue(_password) },
            Net = new NetOptions { Directory = new FolderPeerDirectory(kit.PeersFolder), TcpPort = 0 },
            Eth = _chains.Read(line),
            OnPrint = kit.Screen.Relay(onPrint),
        };
        return FakeNode.StartAsync(adapt?.Invoke(options) ?? options, persist, stopping);
    }
}
