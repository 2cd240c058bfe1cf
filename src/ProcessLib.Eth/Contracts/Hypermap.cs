using System.Text;

namespace ProcessLib.Eth;

/// <summary>
/// Hyperware's tree of names on chain. A name can have children, notes (<c>~label</c>, which change) and facts (<c>!label</c>, which do
/// not).
/// </summary>
/// <param name="contract">The Hypermap contract.</param>
public sealed partial class Hypermap(Contract contract)
{
    /// <summary>The chain of the real Hypermap: Base.</summary>
    public const ulong ChainId = 8453;

    /// <summary>The block in which its history starts.</summary>
    public const ulong FirstBlock = 27_270_411;

    /// <summary>The Hypermap at its usual address on a chain.</summary>
    public Hypermap(EthProvider provider)
        : this(provider.Contract(DefaultAddress))
    {
    }

    /// <summary>Its usual address.</summary>
    public static EthAddress DefaultAddress => EthAddress.Parse("0x000000000044c6b8cb4d8f0f889a3e47664eaeda");

    private ProcessContext Process => contract.Provider.Client.Process;

    private static AbiEvent<(EthHash, EthHash, EthHash, byte[])> Mint =>
        field ??= new("Mint", Abi.Tuple(Abi.Bytes32.Indexed, Abi.Bytes32.Indexed, Abi.Bytes.IndexedHash, Abi.Bytes));

    private static AbiEvent<(EthHash, EthHash, EthHash, byte[], byte[])> Note => field ??= WithData("Note");

    private static AbiEvent<(EthHash, EthHash, EthHash, byte[], byte[])> Fact => field ??= WithData("Fact");

    /// <summary>The hash by which an entry such as <c>~ip.alice.os</c> is known. Nothing is normalised or checked.</summary>
    public static EthHash Namehash(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        var (labels, hash) = (name.Split('.'), default(EthHash));
        for (var i = labels.Length - 1; i >= 0; i--)
            hash = EthHash.Keccak([.. hash.ToArray(), .. EthHash.Keccak(labels[i]).ToArray()]);
        return hash;
    }

    /// <summary>
    /// What a single label is, or null if it is not valid: lower-case letters, digits and <c>-</c>, after an optional <c>~</c> or <c>!</c>.
    /// </summary>
    public static HypermapKind? KindOf(string label)
    {
        ArgumentNullException.ThrowIfNull(label);
        var kind = label is ['~', ..] ? HypermapKind.Note : label is ['!', ..] ? HypermapKind.Fact : HypermapKind.Name;
        var name = kind == HypermapKind.Name ? label : label[1..];
        return name.Length > 0 && name.All(c => c is (>= 'a' and <= 'z') or (>= '0' and <= '9') or '-') ? kind : null;
    }

    /// <summary>
    /// Reads the log of a mint, a note or a fact. Gives null for any other, and for one whose label is not valid for its kind.
    /// </summary>
    public static HypermapChange? Decode(EthLog log)
    {
        ArgumentNullException.ThrowIfNull(log);
        return Mint.TryDecode(log, out var mint) ? Checked(HypermapKind.Name, (mint.Item1, mint.Item2, mint.Item3, mint.Item4, []))
            : Note.TryDecode(log, out var note) ? Checked(HypermapKind.Note, note)
            : Fact.TryDecode(log, out var fact) ? Checked(HypermapKind.Fact, fact)
            : null;

        static HypermapChange? Checked(HypermapKind kind, (EthHash Parent, EthHash Hash, EthHash _, byte[] Label, byte[] Data) entry) =>
            Encoding.UTF8.GetString(entry.Label) is var label && KindOf(label) == kind
                ? new(kind, entry.Parent, entry.Hash, label, entry.Data)
                : null;
    }

    /// <summary>Looks an entry up. For one that does not exist, both addresses are zero and the data is empty.</summary>
    public ContractCall<HypermapEntry> Get(string name) => Get(Namehash(name));

    /// <inheritdoc cref="Get(string)"/>
    public ContractCall<HypermapEntry> Get(EthHash namehash) => contract.Function("get", Abi.Bytes32.Of(namehash))
        .ReturnsAll(
            Abi.Tuple(Abi.Address, Abi.Address, Abi.Bytes).Map(static entry => new HypermapEntry(entry.Item1, entry.Item2, entry.Item3)));

    /// <summary>
    /// The hash of the name that a token-bound account belongs to, as that account tells it. Confirm it with <see cref="Get(EthHash)"/>.
    /// </summary>
    public ContractCall<EthHash> GetNamehash(EthAddress account) =>
        contract
            .Provider.Contract(account)
            .Function("token")
            .ReturnsAll(Abi.Tuple(Abi.UInt256, Abi.Address, Abi.Bytes32).Map(static token => token.Item3));

    /// <summary>
    /// A filter for the logs of new names, of notes, or of facts. Set its <see cref="LogFilter.FromBlock"/> for past ones.
    /// </summary>
    /// <param name="kind">Which of the three.</param>
    /// <param name="labels">Labels such as <c>~ip</c>, of which the entry must have one. With none, all match.</param>
    public LogFilter Filter(HypermapKind kind, params IEnumerable<string> labels) => new()
    {
        Addresses = [contract.Address],
        Topics =
        [
            [kind == HypermapKind.Name ? Mint.Topic : kind == HypermapKind.Note ? Note.Topic : Fact.Topic], [], [],
            [.. labels.Select(label => EthHash.Keccak(Label(label, kind)))],
        ],
    };

    /// <summary>The call by which a name's owner sets a note on it.</summary>
    /// <param name="account">The name's token-bound account.</param>
    /// <param name="label">Such as <c>~ip</c>.</param>
    /// <param name="data">The note.</param>
    public ContractCall SetNote(EthAddress account, string label, byte[] data) =>
        Through(account, "note", Abi.Bytes.Of(Label(label, HypermapKind.Note)), Abi.Bytes.Of(data));

    /// <summary>The call by which a name's owner states a fact on it, for good.</summary>
    /// <param name="account">The name's token-bound account.</param>
    /// <param name="label">Such as <c>!born</c>.</param>
    /// <param name="data">The fact.</param>
    public ContractCall SetFact(EthAddress account, string label, byte[] data) =>
        Through(account, "fact", Abi.Bytes.Of(Label(label, HypermapKind.Fact)), Abi.Bytes.Of(data));

    /// <summary>The call by which a name's owner makes a name under it.</summary>
    /// <param name="account">The parent's token-bound account.</param>
    /// <param name="label">The new label.</param>
    /// <param name="owner">Who gets the new name.</param>
    /// <param name="implementation">The code of the new name's account.</param>
    /// <param name="initialization">A call for that account to start with.</param>
    public ContractCall MintName(
        EthAddress account,
        string label,
        EthAddress owner,
        EthAddress implementation,
        byte[]? initialization = null) =>
        Through(
        account,
        "mint",
        Abi.Address.Of(owner),
        Abi.Bytes.Of(Label(label, HypermapKind.Name)),
        Abi.Bytes.Of(initialization ?? []),
        Abi.Address.Of(implementation));

    /// <summary>The call by which a name's owner fixes, for good, the code of the accounts of all new names under it.</summary>
    /// <param name="account">The name's token-bound account.</param>
    /// <param name="implementation">That code's address.</param>
    public ContractCall SetGene(EthAddress account, EthAddress implementation) => Through(account, "gene", Abi.Address.Of(implementation));

    private static AbiEvent<(EthHash, EthHash, EthHash, byte[], byte[])> WithData(string name) =>
        new(name, Abi.Tuple(Abi.Bytes32.Indexed, Abi.Bytes32.Indexed, Abi.Bytes.IndexedHash, Abi.Bytes, Abi.Bytes));

    private static byte[] Label(string label, HypermapKind kind) => KindOf(label) == kind
        ? Encoding.UTF8.GetBytes(label)
        : throw new ArgumentException(
            $"'{label}' is not the label of a {kind}: use lower-case letters, digits and '-', after '~' for a note or '!' for a fact.",
            nameof(label));

    /// <summary>Hypermap takes a write only from the name's own account, which its owner commands (ETH-39).</summary>
    private ContractCall<byte[]> Through(EthAddress account, string function, params AbiValue[] arguments) =>
        new TokenBoundAccount(contract.Provider.Contract(account)).Execute(contract.Function(function, arguments));
}

/// <summary>The kinds of entry in <see cref="Hypermap"/>.</summary>
public enum HypermapKind
{
    /// <summary>A name, which has an owner and an account.</summary>
    Name,

    /// <summary>Data that can change. Its label starts with <c>~</c>.</summary>
    Note,

    /// <summary>Data that cannot. Its label starts with <c>!</c>.</summary>
    Fact,
}

/// <summary>What <see cref="Hypermap"/> holds for a hash.</summary>
/// <param name="Account">The name's token-bound account.</param>
/// <param name="Owner">The name's owner.</param>
/// <param name="Data">A note's or a fact's value. Empty means none.</param>
public sealed record HypermapEntry(EthAddress Account, EthAddress Owner, byte[] Data);

/// <summary>A name was made, or a note or a fact was set.</summary>
/// <param name="Kind">Which of these.</param>
/// <param name="Parent">The hash of the name that it is under.</param>
/// <param name="Hash">Its own hash.</param>
/// <param name="Label">Its label, such as <c>alice</c> or <c>~ip</c>.</param>
/// <param name="Data">A note's or a fact's value.</param>
public sealed record HypermapChange(HypermapKind Kind, EthHash Parent, EthHash Hash, string Label, byte[] Data);
