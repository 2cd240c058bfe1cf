using System.Numerics;
using ProcessLib.Eth;

namespace Counter;

/// <summary>The interface of contract/Counter.sol.</summary>
internal sealed class CounterContract(Contract contract)
{
    public static AbiEvent<(EthAddress By, BigInteger Number)> Changed { get; } =
        new("Changed", Abi.Tuple(Abi.Address.Indexed, Abi.UInt256));

    public static TransactionRequest Deployment()
    {
        using var code = new StreamReader(typeof(CounterContract).Assembly.GetManifestResourceStream("Counter.hex")!);
        return Contract.Deployment(Hex.ToBytes(code.ReadToEnd().Trim()));
    }

    public ContractCall<BigInteger> Number() => contract.Function("number").Returns(Abi.UInt256);

    public ContractCall SetNumber(BigInteger value) => contract.Function("setNumber", Abi.UInt256.Of(value));

    public ContractCall Increment() => contract.Function("increment");

    public ContractCall Decrement() => contract.Function("decrement");
}
