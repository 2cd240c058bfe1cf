using System.Numerics;
using Api.Contracts;

namespace ProcessLib.Eth.Tests;

/// <summary>The classes that the build makes from Contracts/*.abi.json, against the contracts of Typed.sol.</summary>
public sealed class GeneratedContractTests : ChainFixture
{
    private static ShopContract.OrderStruct Wanting(params ShopContract.Line[] lines) => new(Bob, lines, [[1, 2, 3, 4], [5, 6, 7, 8]]);

    [Test]
    public Task Functions_take_and_give_their_own_types() => With((_, wallet) =>
    {
        var shop = new ShopContract(Place(wallet, ShopContract.Deployment("Tea & co")));

        Assert.That(shop.Name().Read(), Is.EqualTo("Tea & co"));
        Assert.That(
            new[] { shop.Price(), shop.PriceUint256(0), shop.PriceUint128(0) }.Select(call => (int)call.Read()),
            Is.EqualTo([-1, -2, -3]));
        var (a, b, c, d, e, f, g, h) = shop.ToString_(@class: true).Read();
        Assert.That((a, b, c, d, e.ToArray()[31], (int)f, (int)g, h[0]), Is.EqualTo(((byte)1, 2u, 3ul, true, (byte)5, -6, 7, (byte)8)));
        Assert.That(shop.Order(Wanting(new("tea", 2), new("milk", 1))).Read(), Is.EqualTo(new ShopContract.OrderResult(0, new("tea", 2))));
    });

    [Test]
    public Task Events_and_errors_are_read_as_records() => With((chain, wallet) =>
    {
        var contract = Place(wallet, ShopContract.Deployment(""));
        var shop = new ShopContract(contract);
        var receipt = wallet.Execute(shop.Order(Wanting(new("tea", 2), new("milk", 1))).Paying(5));

        var filter = ShopContract.OrderedEvent.Filter(contract.Address, Abi.Address.Of(Bob), Abi.String.Of("tea")) with { FromBlock = 0 };
        var ordered = ShopContract.OrderedEvent.Decode(chain.GetLogs(filter).Single());
        Assert.That((ordered.Buyer, ordered.FirstItem), Is.EqualTo((Bob, EthHash.Keccak("tea"))));
        Assert.That(ordered.Order.Lines, Is.EqualTo(new ShopContract.Line[] { new("tea", 2), new("milk", 1) }));
        Assert.That(ordered.Order.Tags[1], Is.EqualTo(new byte[] { 5, 6, 7, 8 }));
        Assert.That(receipt.Logs.Select(log => ShopContract.ClosedEvent.TryDecode(log, out _)), Is.EqualTo([false, true]));

        var revert = Assert.Throws<EthException>(() => shop.Order(Wanting(new ShopContract.Line("tea", 10))).Read())!.RevertData;
        Assert.That(
            ShopContract.TooManyError.TryDecode(revert, out var tooMany) ? tooMany : null,
            Is.EqualTo(new ShopContract.TooManyData(10, 9)));
        Assert.That(ShopContract.EmptyError.TryDecode(revert, out _), Is.False);
        Assert.Throws<ArgumentException>(() => shop.Order(Wanting(new ShopContract.Line("tea", 65_536))));
    });

    [Test]
    public Task Erc1155_moves_and_counts_tokens_with_the_standard_signatures() => With((_, wallet) =>
    {
        var items = new Erc1155(Place(wallet, ItemsContract.Deployment()));
        ContractCall[] writes =
        [
            items.SafeTransferFrom(Alice, Bob, 1, 30),
            items.SafeBatchTransferFrom(Alice, Bob, [(1, 5), (2, 7)], [9]),
            items.SetApprovalForAll(Bob, true),
        ];
        var logs = Array.ConvertAll(writes, call => wallet.Execute(call).Logs.Single());
        var (one, several) = (items.BalanceOf(Bob, 1), items.BalanceOfBatch([(Alice, 2), (Bob, 2)]));
        var approved = items.IsApprovedForAll(Alice, Bob);

        Assert.That(Erc1155.TransferSingleEvent.Decode(logs[0]), Is.EqualTo((Alice, Alice, Bob, BigInteger.One, new BigInteger(30))));
        Assert.That(Erc1155.TransferBatchEvent.Decode(logs[1]).Amounts, Is.EqualTo(new BigInteger[] { 5, 7 }));
        Assert.That(Erc1155.ApprovalForAllEvent.Decode(logs[2]), Is.EqualTo((Alice, Bob, true)));
        Assert.That(((int)one.Read(), approved.Read(), items.Uri(1).Read()), Is.EqualTo((35, true, "ipfs://{id}")));
        Assert.That(several.Read(), Is.EqualTo(new BigInteger[] { 93, 7 }));

        // The standard publishes its interface's id, which is the exclusive or of these six selectors.
        var selectors = writes.Concat([one, several, approved]).Select(
            call => Convert.ToUInt32(Convert.ToHexString(call.Transaction.Data![..4]), 16));
        Assert.That(selectors.Aggregate((x, y) => x ^ y), Is.EqualTo(0xd9b67a26));
    });

    private static Contract Place(EthWallet wallet, TransactionRequest deployment) =>
        wallet.Provider.Contract(wallet.Execute(deployment).ContractAddress!.Value);
}
