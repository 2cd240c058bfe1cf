using System.Numerics;
using Nethereum.ABI.FunctionEncoding.Attributes;
using Nethereum.Contracts;
using Nethereum.RPC.Eth.DTOs;
using Nethereum.Signer;
using Nethereum.Util;

namespace Libraries;

public static class NethereumCases
{
    private const string Account = "0x00000000000000000000000000000000000000a1";

    private static Transfer Sample => new() { To = Account, Amount = UnitConversion.Convert.ToWei(1.5m) };

    public static string Encoding_a_call() => Show(Sample.GetCallData());

    public static string Decoding_a_call() => Show(new Transfer().DecodeInput(Convert.ToHexString(Sample.GetCallData()).ToLowerInvariant()
        .Insert(0, "0x")).Amount);

    public static string Decoding_an_event()
    {
        var topic = "0x" + Sha3Keccack.Current.CalculateHash("Paid(address,uint256)");
        var log = new FilterLog { Topics = [topic, "0x" + Account[2..].PadLeft(64, '0')], Data = "0x" + "ff".PadLeft(64, '0') };
        var paid = log.DecodeEvent<Paid>().Event;
        return Show(paid.From, paid.Amount);
    }

    public static string Contract_from_its_abi()
    {
        const string abi = """
            [{"type":"function","name":"set","inputs":[{"name":"a","type":"string"},{"name":"b","type":"int8[]"}],"outputs":[]}]
            """;
        return new ContractBuilder(abi, Account).GetFunctionBuilder("set").GetData("é", new[] { 1, -1 });
    }

    public static string Signing_and_recovering()
    {
        var signer = new EthereumMessageSigner();
        var signature = signer.EncodeUTF8AndSign("hello", new EthECKey(Sha3Keccack.Current.CalculateHash("a key for tests")));
        return Show(signature, signer.EncodeUTF8AndEcRecover("hello", signature));
    }

    [Function("transfer", "bool")]
    public sealed class Transfer : FunctionMessage
    {
        [Parameter("address", "to", 1)]
        public string To { get; set; } = "";

        [Parameter("uint256", "amount", 2)]
        public BigInteger Amount { get; set; }
    }

    [Event("Paid")]
    public sealed class Paid : IEventDTO
    {
        [Parameter("address", "from", 1, true)]
        public string From { get; set; } = "";

        [Parameter("uint256", "amount", 2)]
        public BigInteger Amount { get; set; }
    }
}
