using System.CommandLine;
using System.Globalization;
using ProcessLib.Eth;

namespace ProcessLib.Kit;

/// <summary>The options that give a node its Ethereum providers. Without them it has none.</summary>
internal sealed class ChainFlags
{
    /// <summary>The id of the chain that <c>pkit chain</c> runs.</summary>
    public const ulong FakeChainId = 31337;

    public const int FakeChainPort = 8545;

    private readonly Option<int?> _port;
    private readonly Option<Url[]> _rpc;

    /// <param name="command">Gets the options.</param>
    /// <param name="usualChain">What the help says that a URL's chain is, if not Base.</param>
    public ChainFlags(Command command, string? usualChain = null)
    {
        // For run and watch, -c is a line to type.
        var alias = command is BootFakeNodeCommand ? "-c" : null;
        _port = command
            .Option<int?>("--fakechain-port", alias, $"Reach chain {FakeChainId} at this local port, as started by pkit chain", "PORT")
            .Within(1, ushort.MaxValue);
        _rpc = command.Option<Url[]>(
            "--rpc",
            command is PublishCommand ? "-r" : null,
            $"An Ethereum provider, for chain {usualChain ?? $"{Hypermap.ChainId}"} unless one is named. It can be repeated. " +
            "@FILE reads it from a file, which keeps an API key off the command line",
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
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                result.AddError($"--rpc cannot read its file: {e.Message}");
            }

            return null;
        };
    }

    public IEnumerable<Option> All => [_port, _rpc];

    public EthOptions Read(ParseResult line, ulong usualChain = Hypermap.ChainId) => new()
    {
        Providers =
        [
            .. (line.GetValue(_rpc) ?? []).Select(url => ProviderConfig.ForUrl(url.Chain ?? usualChain, url.Text)),
            .. line.GetValue(_port) is { } port ? [Local(port)] : (ProviderConfig[])[],
        ],
    };

    /// <summary>For a command that needs a chain's registry, which is that of the first provider's chain.</summary>
    /// <exception cref="KitException">No provider is given. None is built in, since it would learn all that the node asks.</exception>
    public EthOptions Require(ParseResult line, ulong usualChain = Hypermap.ChainId) =>
        Read(line, usualChain) is { Providers.Count: > 0 } eth
            ? eth
            : throw new KitException("Say which chain to use: give a provider with --rpc, or for pkit chain --fakechain-port 8545.");

    public static ProviderConfig Local(int port) => ProviderConfig.ForUrl(FakeChainId, $"ws://127.0.0.1:{port}");

    private static Url Parse(string text)
    {
        text = text is ['@', .. var file] ? File.ReadAllText(file).Trim() : text;
        var url = text.Split('=', 2) is [var chain, var rest] && ulong.TryParse(chain, NumberStyles.None, null, out var id)
            ? new Url(id, rest)
            : new Url(null, text);

        // This throws for a URL that will not do.
        ProviderConfig.ForUrl(url.Chain ?? Hypermap.ChainId, url.Text);
        return url;
    }

    private sealed record Url(ulong? Chain, string Text);
}
