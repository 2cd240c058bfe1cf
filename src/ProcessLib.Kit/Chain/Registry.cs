using System.Text;
using ProcessLib.Eth;

namespace ProcessLib.Kit;

/// <summary>A chain's name registry, as pkit reads and writes it.</summary>
internal sealed class Registry(ProcessContext process, EthProvider chain)
{
    /// <summary>HyperAccount, the usual code of a name's account.</summary>
    public static EthAddress AccountCode { get; } = EthAddress.Parse("0x0000000000EDAd72076CBe7b9Cfa3751D5a85C97");

    public ProcessContext Process => process;

    public EthProvider Chain => chain;

    public Hypermap Map { get; } = new(chain);

    /// <summary>Does work with the registry of the first provider's chain, in a process of a node that lasts only as long.</summary>
    /// <exception cref="KitException">The provider failed, is of another chain, or that has no registry.</exception>
    public static async Task<T> UseAsync<T>(EthOptions eth, Func<Registry, Task<T>> work, CancellationToken stopping)
    {
        var chainId = eth.Providers[0].ChainId;
        var options = new NodeOptions { Name = "pkit.dev", Eth = eth with { ExtraMethods = ["eth_chainId"] } };
        await using var node = await Node.StartAsync(options.WithChain(new() { ChainId = chainId }), stopping);
        var outcome = new TaskCompletionSource<Task<T>>(TaskCreationOptions.RunContinuationsAsynchronously);
        var program = ProcessProgram.InProcess(async process =>
        {
            var working = CheckAndRunAsync(new Registry(process, process.Eth.Chain(chainId)));
            await ((Task)working).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            outcome.SetResult(working);
        });
        node.StartProcess(new("pkit:pkit:sys", program)
        {
            IsPublic = true,
            Capabilities = [.. node.GetProcesses().Keys.Select(id => Capability.Messaging(id.At(node.Name)))],
        });
        try
        {
            return await await outcome.Task.WaitAsync(stopping);
        }
        catch (Exception e) when (e is EthException or TransactionException or SendException)
        {
            throw new KitException($"{e.Message} Check the provider and the account's funds, and run the same command again.", e);
        }

        async Task<T> CheckAndRunAsync(Registry registry)
        {
            if (await registry.Chain.GetChainIdAsync(stopping) is var real && real != chainId)
                throw new KitException(
                    $"The provider is for chain {real}, not {chainId}. If that is the one you want, write --rpc {real}=URL.");
            return (await registry.Chain.GetCodeAsync(Hypermap.DefaultAddress, default, stopping)).Length > 0
                ? await work(registry)
                : throw new KitException($"Chain {chainId} has no name registry. Use Base, or start a local chain with pkit chain.");
        }
    }

    /// <summary>Reads a name's entry, which is null if it has not been minted, and some of its notes.</summary>
    public async Task<(HypermapEntry? Entry, byte[][] Notes)> ReadAsync(string name, params string[] labels)
    {
        var (_, entry, notes) = await Multicall.ReadAsync(chain, name, labels);
        return (entry.Account == EthAddress.Zero ? null : entry, notes);
    }

    /// <summary>
    /// The call that writes notes on the name of an account, all or none (REG-1). The empty ones go first, because Hyperdrive's indexer
    /// takes the last note to say what kind of node it is (REG-6).
    /// </summary>
    public ContractCall WriteNotes(EthAddress account, string[] labels, byte[][] notes)
    {
        var registry = chain.Contract(Hypermap.DefaultAddress);
        var calls = labels.Zip(notes)
            .OrderBy(note => note.Second.Length > 0)
            .Select(note => registry.Function("note", Bytes(note.First), Abi.Bytes.Of(note.Second)));
        const byte DelegateCall = 1;
        return chain.Contract(account).Function(
            "execute",
            Abi.Address.Of(Multicall.Address),
            Abi.UInt256.Of(0),
            Abi.Bytes.Of(Multicall.Aggregate(chain, calls).Transaction.Data!),
            Abi.UInt8.Of(DelegateCall));
    }

    /// <summary>
    /// The call that mints a name with its notes. The parent's owner commands its account (REG-4); anyone else can only ask it (CHN-3).
    /// </summary>
    public ContractCall Mint(HypermapEntry parent, string label, EthAddress owner, string[] labels, byte[][] notes)
    {
        var (written, data) = (labels.Where((_, index) => notes[index].Length > 0), notes.Where(note => note.Length > 0));
        var batch = WriteNotes(default, [.. written], [.. data]).Transaction.Data!;
        return parent.Owner == owner
            ? Map.MintName(parent.Account, label, owner, AccountCode, batch)
            : chain.Contract(parent.Account)
                .Function("mint", Abi.Address.Of(owner), Bytes(label), Abi.Bytes.Of(batch), Abi.Address.Of(AccountCode));
    }

    /// <summary>The call that some parents want before a mint, so that nobody can see the label and take it first (REG-3).</summary>
    public ContractCall Commit(HypermapEntry parent, string label, EthAddress sender) =>
        chain.Contract(parent.Account).Function("commit", Abi.Bytes32.Of(EthHash.Keccak(Abi.Encode(Bytes(label), Abi.Address.Of(sender)))));

    /// <summary>Whether the call would go through in the next block.</summary>
    public async Task<bool> WouldSucceedAsync(TransactionRequest call, EthAddress from)
    {
        try
        {
            await chain.CallAsync(call with { From = from }, BlockId.Pending);
            return true;
        }
        catch (EthException e) when (e.RevertData is not null || e.Message.Contains("revert", StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }
    }

    private static AbiValue Bytes(string text) => Abi.Bytes.Of(Encoding.UTF8.GetBytes(text));
}
