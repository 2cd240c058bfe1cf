using System.CommandLine;
using System.Globalization;
using ProcessLib.Eth;

namespace ProcessLib.Kit;

/// <summary>The options that give a node its Ethereum providers. Without them it has none.</summary>
internal sealed class ChainFlags
{
    /// <summary>The id of the chain that <c>pkit chain</c> runs.</summary>
    public const ulong FakeChainId = 31337;

    private readonly Option<int?> _port;
    private readonly Option<ProviderConfig[]> _rpc;

    public ChainFlags(Command command)
    {
        // For run and watch, -c is a line to type.
        var alias = command is BootFakeNodeCommand ? "-c" : null;
        _port = command
            .Option<int?>("--fakechain-port", alias, $"Reach chain {FakeChainId} at this local port, as started by pkit chain", "PORT")
            .Within(1, ushort.MaxValue);
        _rpc = command.Option<ProviderConfig[]>(
            "--rpc",
            null,
            $"An Ethereum provider, for chain {Hypermap.ChainId} unless one is named. It can be repeated",
            "[CHAIN=]URL");
        _rpc.CustomParser = result =>
        {
            try
            {
                return [.. result.Tokens.Select(token => Parse(token.Value))];
            }
            catch (ArgumentException)
            {
                // The text is not quoted, as it may hold a key.
                result.AddError("--rpc takes a ws, wss, http or https URL, after an optional chain id, as in 10=wss://rpc.example.");
                return null;
            }
        };
    }

    public IEnumerable<Option> All => [_port, _rpc];

    public EthOptions Read(ParseResult line) => new()
    {
        Providers =
        [
            .. line.GetValue(_rpc) ?? [],
            .. line.GetValue(_port) is { } port ? [ProviderConfig.ForUrl(FakeChainId, $"ws://127.0.0.1:{port}")] : (ProviderConfig[])[],
        ],
    };

    private static ProviderConfig Parse(string text) =>
        text.Split('=', 2) is [var chain, var url] && ulong.TryParse(chain, NumberStyles.None, CultureInfo.InvariantCulture, out var id)
            ? ProviderConfig.ForUrl(id, url)
            : ProviderConfig.ForUrl(Hypermap.ChainId, text);
}
