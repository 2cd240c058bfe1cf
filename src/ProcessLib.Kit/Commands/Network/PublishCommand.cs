using System.CommandLine;
using System.Globalization;
using System.Text;
using ProcessLib.Eth;

namespace ProcessLib.Kit;

internal sealed class PublishCommand : KitCommand
{
    private readonly Argument<string> _folder;
    private readonly Option<Uri> _url;
    private readonly Option<bool> _real;
    private readonly Option<bool> _unpublish;
    private readonly Option<bool> _mock;
    private readonly Option<ulong?> _gas;
    private readonly Option<ulong?> _tip;
    private readonly Option<ulong?> _fee;
    private readonly Option<bool> _hardware = new("--ledger", "-l", "--trezor", "-t") { Hidden = true };
    private readonly SignerFlags _signer;
    private readonly ChainFlags _chain;

    public PublishCommand()
        : base("publish", "p", "List a built package on chain, so that app stores find it")
    {
        _folder = this.FolderArgument();
        _url = this.Option<Uri>("--metadata-uri", "-u", "Where its metadata.json is served", "URL").ParsedBy(
            text => Uri.TryCreate(text, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", UserInfo: "" } ? url : null,
            "an http or https URL that anyone may know");
        _real = this.Option<bool>("--real", "-e", "Publish on Base [default: on the local chain]");
        _unpublish = this.Option<bool>("--unpublish", null, "Take the listing down. Nodes keep what they have installed");
        _mock = this.Option<bool>("--mock", "-m", "Check, and print the signed transaction, but do not send it");
        _gas = Number("--gas-limit", "-g", "The most gas to use [default: an estimate]", "GAS");
        _tip = Number("--priority-fee", "-p", "The tip for each unit of gas [default: an estimate]", "WEI");
        _fee = Number("--fee-per-gas", "-f", "The most to pay for each unit of gas [default: an estimate]", "WEI");
        Add(_hardware);
        (_signer, _chain) = (new(this), new(this, $"{ChainFlags.FakeChainId}, or Base with --real,"));

        Option<ulong?> Number(string name, string alias, string description, string unit) =>
            this.Option<ulong?>(name, alias, description, unit)
                .ParsedBy(text => ulong.TryParse(text, NumberStyles.None, null, out var number) ? number : null, "a whole number");
    }

    public override IReadOnlyList<string> Examples =>
    [
        "pkit publish -u http://localhost:8000/metadata.json",
        "pkit publish --real -r wss://base.example -k wallet.json -u https://example.com/metadata.json",
    ];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        if (line.GetValue(_hardware))
            throw new KitException(
                "pkit cannot talk to a Ledger or a Trezor. Give its address with --safe, and send the printed call from a wallet.");
        var (folder, eth) = (line.GetRequiredValue(_folder), ReadChain(line));
        var id = PackageMetadata.Load(folder).Id;
        if (!ChainNames.CanList(id))
            throw new KitException($"{id} cannot be a name on chain. Use only lower-case letters, digits and '-' between the dots.");
        var notes = line.GetValue(_unpublish) ? [[], []] : await MakeNotesAsync(folder, line.GetValue(_url), stopping);
        var signer = await _signer.ReadAsync(line, eth.Providers[0].ChainId, kit.Screen, stopping);
        kit.Screen.Say(await Registry.UseAsync(eth, registry => WriteAsync(line, registry, signer, id, notes, kit.Screen), stopping));
        return 0;
    }

    private static async Task<byte[][]> MakeNotesAsync(string folder, Uri? url, CancellationToken stopping)
    {
        if (url is null)
            throw new KitException("Serve the package's metadata.json on the web, and give its URL with --metadata-uri.");
        var hash = await ServedMetadata.CheckAsync(folder, Package.Load(folder), url, stopping);
        return [Encoding.UTF8.GetBytes(hash.ToString()), Encoding.UTF8.GetBytes(url.AbsoluteUri)];
    }

    /// <summary>PUB-4.</summary>
    private static async Task<ContractCall> PlanAsync(
        Registry registry,
        EthAddress signer,
        PackageId id,
        HypermapEntry? entry,
        byte[][] notes)
    {
        var (owned, name) = entry is null
            ? ((await registry.ReadAsync(id.Publisher)).Entry, id.Publisher)
            : (entry, ChainNames.EntryOf(id));
        if (owned is null)
            throw new KitException($"The chain has no {name}. Set \"publisher\" in metadata.json to a name of yours, or register it.");
        if (owned.Owner != signer)
            throw new KitException($"{name} belongs to {owned.Owner}, not to {signer}. Sign as its owner.");
        return entry is null
            ? registry.Mint(owned, id.Name, signer, ChainNames.ListingLabels, notes)
            : registry.WriteNotes(entry.Account, ChainNames.ListingLabels, notes);
    }

    private EthOptions ReadChain(ParseResult line)
    {
        if (!line.GetValue(_real))
        {
            return _chain.Read(line, ChainFlags.FakeChainId) is { Providers.Count: > 0 } given
                ? given
                : new() { Providers = [ChainFlags.Local(ChainFlags.FakeChainPort)] };
        }

        return _chain.Require(line) is { Providers: [{ ChainId: Hypermap.ChainId }, ..] } eth
            ? eth
            : throw new KitException("--real means Base, but the provider is for another chain. Leave one of the two out.");
    }

    private async Task<string> WriteAsync(ParseResult line, Registry registry, Signer signer, PackageId id, byte[][] notes, Screen screen)
    {
        var isRemoval = line.GetValue(_unpublish);
        var (entry, listed) = await registry.ReadAsync(ChainNames.EntryOf(id), ChainNames.ListingLabels);
        if (listed.Zip(notes).All(note => note.First.AsSpan().SequenceEqual(note.Second)))
            return $"{id} is {(isRemoval ? "not published" : "published like this already")}. Nothing was sent.";
        var call = await PlanAsync(registry, signer.Address, id, entry, notes);
        var purpose = $"{(isRemoval ? "unpublish" : "publish")} {id}";
        if (!signer.HasKey)
        {
            signer.Print(registry.Chain, purpose, call);
            return "Nothing was sent.";
        }

        var transaction = await signer.QuoteAsync(
            registry.Chain,
            purpose,
            call.Transaction with
            {
                Gas = line.GetValue(_gas),
                MaxPriorityFeePerGas = line.GetValue(_tip),
                MaxFeePerGas = line.GetValue(_fee),
            });
        if (line.GetValue(_mock))
        {
            screen.Print(Hex.FromBytes(await signer.SignAsync(registry.Chain, transaction)));
            return "Nothing was sent.";
        }

        await signer.SendAsync(registry.Chain, transaction);
        return isRemoval ? $"{id} is no longer published." : $"{id} is published. Stores download it from {id.Publisher} and its mirrors.";
    }
}
