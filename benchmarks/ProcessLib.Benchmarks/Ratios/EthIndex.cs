using System.Text.Json.Nodes;
using ProcessLib.Eth;

namespace ProcessLib.Benchmarks;

/// <summary>
/// A component that follows past transfers into SQLite with an insert for each log, over the same with a transaction for each batch.
/// </summary>
internal class EthIndex(string name, bool flushes) : AnvilRatio(name)
{
    private const string Token = "0x00000000000000000000000000000000000b0b00";
    private const int Blocks = 10;

    // A follower distrusts an answer with a round number of logs, and would read it again.
    private const int LogsInBlock = 190;

    private int _runs;

    public EthIndex()
        : this("eth-index", flushes: false)
    {
    }

    protected override async Task<double> MeasureAsync(Anvil anvil, NodeOptions options)
    {
        // Counts down, and logs a transfer of each number from the caller to itself.
        var code = $"0x61{LogsInBlock:x4}5b805f5233337f{Erc20.TransferEvent.Topic.ToString()[2..]}60205fa3600190038060035700";
        await anvil.RpcAsync("anvil_setCode", Token, code);
        await anvil.RpcAsync("evm_setAutomine", false);
        for (var block = 0; block < Blocks; block++)
        {
            await anvil.RpcAsync("eth_sendTransaction", new JsonObject { ["from"] = Anvil.Account, ["to"] = Token, ["gas"] = "0x200000" });
            await anvil.RpcAsync("evm_mine");
        }

        await using var node = await Node.StartAsync(options with { FlushToDisk = flushes });
        var indexer = Address.Parse("our@indexer:benchmarks:test.os");
        node.StartProcess(new ProcessDefinition(indexer.Process, node.LoadComponent(Component("Indexer")))
        {
            IsPublic = true,
            Capabilities = [.. new[] { SystemProcesses.Eth, SystemProcesses.Sqlite }.Select(id => Capability.Messaging(id.At(node.Name)))],
        });
        return await TimeOverAsync(Side.Of("log by log", () => IndexAsync("false")), Side.Of("in batches", () => IndexAsync("true")));

        async Task IndexAsync(string inBatches)
        {
            // The second address differs each time, so that no answer comes from the node's cache.
            var job = $"[\"{Token}\",\"0x{++_runs:x40}\",{Blocks},{inBatches}]";
            if ((await node.CallAsync(new Request(indexer, job) { Timeout = Payload.Timeout })).Text != $"{Blocks * LogsInBlock}")
                throw new InvalidOperationException("The index lacks rows.");
        }
    }
}

/// <summary>The same on a node whose writes survive a power cut.</summary>
internal sealed class EthIndexFlushed() : EthIndex("eth-index-flushed", flushes: true);

internal sealed class EthIndexCompiled() : EthIndex("eth-index-compiled", flushes: false);
