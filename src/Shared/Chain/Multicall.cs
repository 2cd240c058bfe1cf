using ProcessLib.Eth;

namespace ProcessLib.ReferenceHost;

/// <summary>Multicall3, which makes several calls as one: all of them at the same block, or none.</summary>
internal static class Multicall
{
    public static EthAddress Address { get; } = EthAddress.Parse("0xcA11bde05977b3631167028862bE2a173976CA11");

    public static ContractCall Aggregate(EthProvider chain, IEnumerable<ContractCall> calls) => chain.Contract(Address).Function(
        "aggregate",
        Abi.Array(Abi.Tuple(Abi.Address, Abi.Bytes)).Of([.. calls.Select(call => (call.Transaction.To!.Value, call.Transaction.Data!))]));

    /// <summary>Reads a name's entry and some of its notes, and says at which block.</summary>
    /// <exception cref="EthException">The provider failed, or the chain has no registry.</exception>
    public static async Task<(ulong Block, HypermapEntry Entry, byte[][] Notes)> ReadAsync(EthProvider chain, string name, string[] labels)
    {
        var entry = Abi.Tuple(Abi.Address, Abi.Address, Abi.Bytes);
        var gets = labels.Select(label => $"{label}.{name}").Prepend(name).Select(new Hypermap(chain).Get);
        var answers = Abi.Tuple(Abi.UInt64, Abi.Array(Abi.Bytes)).Map(answer => answer.Item2.Count == labels.Length + 1
            ? (Block: answer.Item1, Entries: answer.Item2.Select(result => entry.Decode(result)).ToList())
            : throw new FormatException("It has the wrong number of results."));
        var (block, entries) = await Aggregate(chain, gets).ReturnsAll(answers).ReadAsync();
        return (block, new(entries[0].Item1, entries[0].Item2, []), [.. entries.Skip(1).Select(note => note.Item3)]);
    }
}
