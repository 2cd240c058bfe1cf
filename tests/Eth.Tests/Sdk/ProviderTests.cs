using System.Numerics;

namespace ProcessLib.Eth.Tests;

public sealed class ProviderTests : ChainFixture
{
    [Test]
    public async Task Every_method_is_typed([Values] bool overHttp)
    {
        await BootAsync(TimeProvider.System, overHttp ? Chain.HttpUrl : Chain.WebSocketUrl, "eth_feeHistory");
        var most = (BigInteger.One << 256) - 1;
        await Chain.RpcAsync("anvil_setBalance", Bob.ToString(), Hex.FromQuantity(most));
        await With((chain, wallet) =>
        {
            var counter = Deploy(wallet, "Counter");
            var receipt = wallet.Execute(counter.Function("setNumber", Abi.UInt256.Of(most)));
            Assert.That(
                (chain.GetChainId(), chain.GetBlockNumber(), chain.GetAccounts()[0], chain.GetBalance(Bob)),
                Is.EqualTo((31337UL, 2UL, Alice, most)));
            Assert.That(
                (
                    chain.GetTransactionCount(Alice),
                    chain.GetTransactionCount(Alice, 1),
                    chain.GetTransactionCount(Alice, BlockId.Earliest)),
                Is.EqualTo((2UL, 1UL, 0UL)));
            Assert.That((chain.GetCode(counter.Address).Length > 0, chain.GetCode(Alice).Length), Is.EqualTo((true, 0)));
            Assert.That(chain.GetStorageAt(counter.Address, 0, receipt.BlockHash).ToArray(), Is.All.EqualTo(0xFF));
            Assert.That(
                (chain.Call(counter.Function("number"), 1), chain.EstimateGas(new() { From = Alice, To = EthAddress.Zero })),
                Is.EqualTo((new byte[32], 21_000UL)));

            var (brief, full) = (chain.GetBlock()!, chain.GetBlock(receipt.BlockHash, withTransactions: true)!);
            Assert.That((brief.Number, brief.Hash, brief.ParentHash), Is.EqualTo((2UL, receipt.BlockHash, chain.GetBlock(1)!.Hash)));
            Assert.That(
                (brief.Transactions.Single(), full.Transactions[0].Details!.To),
                Is.EqualTo((new BlockTransaction(receipt.TransactionHash, null), counter.Address)));
            Assert.That(chain.GetTransaction(receipt.TransactionHash) is { Type: 2, Nonce: 1, BlockNumber: 2, Input.Length: 36 });
            Assert.That(chain.GetGasPrice(), Is.GreaterThan(BigInteger.Zero));
            Assert.That(
                new object?[] { chain.GetBlock(99), chain.GetTransaction(default), chain.GetTransactionReceipt(default) },
                Is.All.Null);

            Assert.That(
                chain.GetLogs(Changed.Filter(counter.Address) with { FromBlock = receipt.BlockHash }).Select(Changed.Decode),
                Is.EqualTo([(Alice, most)]));
            Assert.That(chain.GetFeeHistory(1, BlockId.Latest, [50]) is { OldestBlock: 2, BaseFeePerGas.Count: 2, Reward: [[_]] });
            Assert.That(chain.Request("eth_chainId", default).ToString(), Is.EqualTo("\"0x7a69\""));
        });
    }

    [Test]
    public Task Failures_name_their_cause() => App.RunAsync(async process =>
    {
        var chain = process.Eth.Chain(Anvil.ChainId);
        Assert.That(() => chain.GetFeeHistory(1, default, []), Throws.TypeOf<EthException>().With.Message.Contain("ExtraMethods"));
        Assert.That(
            () => process.Eth.Chain(5).GetGasPrice(),
            Throws.TypeOf<EthException>().With.Message.StartWith("eth_gasPrice on chain 5 failed: the node has no working provider"));
        Assert.That(() => chain.SendRawTransaction([1]), Throws.TypeOf<EthException>().With.Property("Error").TypeOf<EthError.RpcError>());
        Assert.That(
            () => new Erc20(chain.Contract(Bob)).Name().Read(),
            Throws.TypeOf<EthException>().With.Message.Contain("is that contract on this chain?"));
        Assert.That(await chain.GetBlockNumberAsync(), Is.Zero);
    });

    [Test]
    public async Task A_subscription_is_enumerated_and_ends_with_its_connection()
    {
        var counter = await PlaceCounterAsync();
        await WithAsync(async (chain, _) =>
        {
            using var logs = await chain.SubscribeLogsAsync(Changed.Filter(counter));
            using var blocks = await chain.SubscribeBlocksAsync();
            await MineAsync(counter, 1, 2);
            Assert.That((await blocks.FirstAsync()).Number, Is.EqualTo(1));
            var (seen, failure) = (new List<int>(), default(EthError));
            try
            {
                await foreach (var log in logs)
                {
                    seen.Add((int)Changed.Decode(log).Number);
                    if (seen.Count == 2)
                        Cable.Cut();
                }
            }
            catch (EthException e)
            {
                failure = e.Error;
            }

            Assert.That(seen, Is.EqualTo([1, 2]));
            Assert.That(failure, Is.TypeOf<EthError.SubscriptionClosed>());
        });
    }

    [Test]
    public async Task A_loop_of_ones_own_reads_updates()
    {
        var counter = await PlaceCounterAsync();
        await With((chain, _) => chain.Subscribe(3, Changed.Filter(counter)));
        await MineAsync(counter, 9);
        var update = await App.RunAsync(process => process.Eth.ReadUpdate(process.Receive())!.Value);
        Assert.That((update.Id, (int)Changed.Decode(update.Result.Read<EthLog>()).Number), Is.EqualTo((3UL, 9)));
        await With((chain, _) => Assert.That((chain.Unsubscribe(3), chain.Unsubscribe(3)), Is.EqualTo((true, false))));
    }

    [Test]
    public Task A_token_is_read_and_moved() => With((chain, wallet) =>
    {
        var contract = Deploy(wallet, "Token", Abi.String.Of("Test"), Abi.UInt256.Of(100));
        var token = new Erc20(contract);
        Assert.That(
            (token.Name().Read(), token.Symbol().Read(), token.Decimals().Read(), (int)token.TotalSupply().Read()),
            Is.EqualTo(("Test", "TOK", 6, 100)));
        Assert.That(
            Erc20.TransferEvent.Decode(wallet.Execute(token.Transfer(Bob, 30)).Logs.Single()),
            Is.EqualTo((Alice, Bob, new BigInteger(30))));
        Assert.That(Erc20.ApprovalEvent.Decode(wallet.Execute(token.Approve(Bob, 5)).Logs.Single()).Spender, Is.EqualTo(Bob));
        wallet.Execute(token.TransferFrom(Alice, EthAddress.Zero, 1));
        Assert.That(
            (
                (int)token.BalanceOf(Alice).Read(),
                (int)token.BalanceOf(Alice).Read(block: 1),
                (int)token.Allowance(Alice, Bob).Read()),
            Is.EqualTo((69, 100, 5)));
        Assert.That(
            chain.GetLogs(Erc20.TransferEvent.Filter(contract.Address, null, Abi.Address.Of(Bob)) with { FromBlock = 0 }),
            Has.Count.EqualTo(1));

        var refusal = Assert.Throws<EthException>(() => wallet.Execute(token.Transfer(Bob, 70)));
        Assert.That(
            new AbiError<(BigInteger, BigInteger)>("Short", Abi.Tuple(Abi.UInt256, Abi.UInt256)).TryDecode(
                refusal.RevertData,
                out var lack));
        Assert.That((lack, refusal.RevertReason), Is.EqualTo(((new BigInteger(69), new BigInteger(70)), (string?)null)));
        Assert.That(
            Assert.Throws<EthException>(() => wallet.Send(token.TransferFrom(Bob, Alice, 1))).RevertReason,
            Is.EqualTo("panic 0x11, an arithmetic overflow"));
    });

    [Test]
    public Task A_collection_is_read_and_moved() => With((_, wallet) =>
    {
        var things = new Erc721(Deploy(wallet, "Collection"));
        Assert.That(
            (things.Name().Read(), things.Symbol().Read(), things.TokenUri(7).Read(), things.OwnerOf(7).Read()),
            Is.EqualTo(("Things", "THG", "ipfs://seven", Alice))
        );
        Assert.That(
            Erc721.ApprovalEvent.Decode(wallet.Execute(things.Approve(Bob, 7)).Logs[0]).Approved,
            Is.EqualTo(things.GetApproved(7).Read()).And.EqualTo(Bob));
        Assert.That(
            Erc721.ApprovalForAllEvent.Decode(wallet.Execute(things.SetApprovalForAll(Bob, true)).Logs[0]).IsApproved
                && things.IsApprovedForAll(Alice, Bob).Read());
        var moved = wallet.Execute(things.SafeTransferFrom(Alice, Bob, 7)).Logs[0];
        Assert.That(
            (Erc721.TransferEvent.Decode(moved), (int)things.BalanceOf(Bob).Read()),
            Is.EqualTo(((Alice, Bob, new BigInteger(7)), 1)));
        Assert.That(Erc20.TransferEvent.TryDecode(moved, out var _), Is.False, "The two events share a topic.");
        wallet.Execute(things.TransferFrom(Bob, Alice, 7));
        Assert.That(things.OwnerOf(7).Read(), Is.EqualTo(Alice));
    });

    [Test]
    public Task Hypermap_is_written_read_and_filtered() => With((chain, wallet) =>
    {
        var contract = Deploy(wallet, "NameTree");
        var (map, account, os) = (new Hypermap(contract), contract.Address, Hypermap.Namehash("os"));
        wallet.Execute(map.MintName(account, "alice", Alice, Bob));
        wallet.Execute(map.SetNote(account, "~ip", [127, 0, 0, 1]));
        wallet.Execute(map.SetNote(account, "~port", [1]));
        wallet.Execute(map.SetFact(account, "!born", [2]));
        var forged = wallet.Execute(contract.Function(
            "execute",
            Abi.Address.Of(account),
            Abi.UInt256.Of(0),
            Abi.Bytes.Of(contract.Function("note", Abi.Bytes.Of("a.b"u8.ToArray()), Abi.Bytes.Of([])).Transaction.Data!),
            Abi.UInt8.Of(0)));

        Assert.That(map.Get("alice.os").Read() is { Data: [] } entry && entry.Owner == Alice && entry.Account == Bob);
        Assert.That((map.Get("~ip.os").Read().Data, map.GetNamehash(account).Read()), Is.EqualTo((new byte[] { 127, 0, 0, 1 }, os)));
        Assert.That(Hex.FromBytes(map.Get(os).Transaction.Data), Does.StartWith("0x8eaa6ac0"));
        Assert.That(Only(HypermapKind.Name) is { Label: "alice" } mint && mint.Parent == os && mint.Hash == Hypermap.Namehash("alice.os"));
        Assert.That(Only(HypermapKind.Note, "~ip", "~other") is { Kind: HypermapKind.Note, Data: [127, 0, 0, 1] });
        Assert.That(Only(HypermapKind.Fact) is { Label: "!born", Data: [2] });
        Assert.That(Hypermap.Decode(forged.Logs.Single()), Is.Null);
        Assert.That(
            Enum.GetValues<HypermapKind>().Select(kind => map.Filter(kind).Topics[0][0].ToString()[..18]),
            Is.EqualTo(["0xb59dae5eda691783", "0xe40d9f1ec78dfc3c", "0x6df41fff09a97e34"]));
        Assert.That(Hypermap.DefaultAddress.ToString(), Is.EqualTo("0x000000000044C6B8Cb4d8f0F889a3E47664EAeda"));

        HypermapChange? Only(HypermapKind kind, params string[] labels) =>
            Hypermap.Decode(chain.GetLogs(map.Filter(kind, labels) with { FromBlock = 0 }).Single());
    });
}
