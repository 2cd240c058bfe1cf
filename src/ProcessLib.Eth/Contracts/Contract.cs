using System.Numerics;

namespace ProcessLib.Eth;

/// <summary>A contract on a chain.</summary>
public sealed class Contract
{
    // Hashing is slow in a component. A program has few signatures, unless it takes them from outside.
    private const int MaxSelectors = 256;

    internal Contract(EthProvider provider, EthAddress address) => (Provider, Address) = (provider, address);

    /// <summary>Its chain.</summary>
    public EthProvider Provider { get; }

    /// <summary>Its address.</summary>
    public EthAddress Address { get; }

    /// <summary>The transaction that deploys a contract. Its receipt has the <see cref="TransactionReceipt.ContractAddress"/>.</summary>
    /// <param name="bytecode">The compiler's output.</param>
    /// <param name="arguments">The constructor's arguments.</param>
    public static TransactionRequest Deployment(ReadOnlySpan<byte> bytecode, params AbiValue[] arguments) =>
        new() { Data = [.. bytecode, .. Abi.Encode(arguments)] };

    /// <summary>
    /// Describes a call. Give it to a wallet, or say what it <see cref="ContractCall.Returns">returns</see> and read that.
    /// </summary>
    /// <param name="name">The function's name alone. The arguments' types complete its signature.</param>
    /// <param name="arguments">Such as <c>Abi.UInt256.Of(5)</c>.</param>
    /// <exception cref="ArgumentException">An argument is outside its type.</exception>
    public ContractCall Function(string name, params AbiValue[] arguments)
    {
        var signature = Abi.Signature(name, Abi.ListOf(arguments));
        var selectors = Provider.Client.Process.Feature(static _ => new Selectors());
        if (selectors.Count == MaxSelectors)
            selectors.Clear();
        if (!selectors.TryGetValue(signature, out var selector))
            selectors[signature] = selector = EthHash.Keccak(signature).ToArray()[..4];
        return new ContractCall(
            Provider,
            signature,
            new TransactionRequest { To = Address, Data = [.. selector, .. Abi.Encode(arguments)] });
    }

    private sealed class Selectors : Dictionary<string, byte[]>;
}

/// <summary>A call of a contract's function, with its arguments. It converts to the transaction that makes it.</summary>
public class ContractCall
{
    internal ContractCall(EthProvider provider, string signature, TransactionRequest transaction) =>
        (Provider, Signature, Transaction) = (provider, signature, transaction);

    /// <summary>Such as <c>transfer(address,uint256)</c>.</summary>
    public string Signature { get; }

    /// <summary>The transaction that makes the call. Change it with <c>with</c>, to set its gas, say.</summary>
    public TransactionRequest Transaction { get; }

    private protected EthProvider Provider { get; }

    /// <summary>Gives the <see cref="Transaction"/>.</summary>
    public static implicit operator TransactionRequest(ContractCall call) => call.Transaction;

    /// <summary>The same call, sending ether along.</summary>
    public ContractCall Paying(BigInteger wei) => new(Provider, Signature, Transaction with { Value = wei });

    /// <summary>Says that the function returns one value. A tuple here is a struct.</summary>
    public ContractCall<T> Returns<T>(AbiType<T> type) => ReturnsAll(Abi.Tuple(type));

    /// <summary>Says that the function returns several values: the members of <paramref name="tuple"/>.</summary>
    public ContractCall<T> ReturnsAll<T>(AbiType<T> tuple) => new(Provider, Signature, Transaction, tuple);
}

/// <summary>A call whose result can be read, which sends no transaction and costs nothing.</summary>
/// <typeparam name="T">What it returns.</typeparam>
public sealed class ContractCall<T> : ContractCall
{
    private readonly AbiType<T> _returns;

    internal ContractCall(EthProvider provider, string signature, TransactionRequest transaction, AbiType<T> returns)
        : base(provider, signature, transaction) => _returns = returns;

    /// <summary>Runs the call at a block, as an account, and gives what it returns.</summary>
    /// <exception cref="EthException">It reverted, or returned something else, or the provider failed.</exception>
    public T Read(BlockId block = default, EthAddress? from = null) => Read(block, from, CallMode.Blocking).Now();

    /// <inheritdoc cref="Read(BlockId, EthAddress?)"/>
    public Task<T> ReadAsync(BlockId block = default, EthAddress? from = null, CancellationToken cancellationToken = default) =>
        Read(block, from, CallMode.Async(cancellationToken)).AsTask();

    private async ValueTask<T> Read(BlockId block, EthAddress? from, CallMode mode)
    {
        var data = await Provider.Call(from is null ? Transaction : Transaction with { From = from }, block, mode);
        try
        {
            return _returns.Decode(data);
        }
        catch (FormatException e)
        {
            var cause = new FormatException(
                data.Length == 0
                    ? "Nothing was returned: is that contract on this chain?"
                    : $"It should return {_returns.Name}. {e.Message}",
                e);
            throw new EthException($"{Signature} of {Transaction.To}", Provider.ChainId, new EthError.RpcMalformedResponse(), cause);
        }
    }
}
