using System.CommandLine;
using ProcessLib.Eth;

namespace ProcessLib.Kit;

/// <summary>The options that say who signs and pays. None of them takes a secret.</summary>
internal sealed class SignerFlags(Command command)
{
    // Anvil's first development key, which is public.
    private const string FakeChainKey = "0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80";

    private readonly Option<string> _keystore = command.PathOption(
        "--keystore-path",
        "-k",
        "The signer's key, in a Web3 Secret Storage file [default on a local chain: its first account]",
        "FILE");

    private readonly Option<string> _passwordFile = command.PathOption(
        "--keystore-password-file",
        null,
        "A file with that file's password [default: ask]",
        "FILE");

    private readonly Option<EthAddress?> _wallet = command
        .Option<EthAddress?>("--safe", "-s", "Send nothing, and print the calls for this account, such as a Safe or a Ledger's", "ADDRESS")
        .ParsedBy(text => EthAddress.TryParse(text, out var address) ? address : null, "an address of 40 hex digits");

    public async Task<Signer> ReadAsync(ParseResult line, ulong chainId, Screen screen, CancellationToken stopping)
    {
        switch (line.GetValue(_keystore), line.GetValue(_wallet))
        {
            case (null, { } wallet):
                return new(wallet, null, screen);
            case (null, null) when chainId == ChainFlags.FakeChainId:
                return Of(EthKey.Parse(FakeChainKey));
            case ({ } path, null):
                var json = await File.ReadAllTextAsync(path, stopping);
                var password = await screen.PasswordAsync($"the password of {path}", line.GetValue(_passwordFile), stopping);
                try
                {
                    return Of(EthKey.FromKeystore(json, password));
                }
                catch (FormatException e)
                {
                    throw new KitException($"{path}: {e.Message}", e);
                }

            default:
                throw new KitException("Name one signer: a key with --keystore-path, or with --safe an account to print the calls for.");
        }

        Signer Of(EthKey key) => new(key.Address, key, screen);
    }
}
