using System.Numerics;
using Microsoft.Extensions.Time.Testing;

namespace ProcessLib.Eth.Tests;

public sealed class SigningTests : ChainFixture
{
    private static readonly EthKey Key = EthKey.Parse(Anvil.Key);

    private static TransactionRequest Gift => new() { To = Bob, Value = 1 };

    [Test]
    public async Task A_signed_transaction_is_what_cast_makes([Values] bool isLegacy)
    {
        var plain = new TransactionRequest { ChainId = Anvil.ChainId, To = Bob, Nonce = 0, Gas = 21_000 };
        plain = isLegacy
            ? plain with
            {
                GasPrice = EthUnits.Gwei(2),
            }
            : plain with
            {
                MaxFeePerGas = EthUnits.Gwei(2),
                MaxPriorityFeePerGas = 0,
            };

        // About one signature in 128 has an r or an s that starts with a zero byte, which must be left out.
        var length = Key.SignTransaction(plain with { Nonce = 256 }).Length;
        var odd = Enumerable
            .Range(257, 2000)
            .Select(nonce => plain with { Nonce = (ulong)nonce })
            .First(other => Key.SignTransaction(other).Length < length);
        TransactionRequest[] cases =
        [
            plain,
            odd,
            plain with
            {
                Value = (BigInteger.One << 256) - 1,
                Data = [0],
            },
            plain with
            {
                To = null,
                Data = Code("Counter"),
                Nonce = 127,
            },
        ];
        foreach (var transaction in cases)
        {
            string[] fees = isLegacy ? ["--legacy"] : ["--priority-gas-price", "0"];
            string[] target =
                transaction.To is null ? ["--create", Hex.FromBytes(transaction.Data)]
                : transaction.Data is null ? [$"{Bob}"]
                : [$"{Bob}", Hex.FromBytes(transaction.Data)];
            var expected = await CastAsync(
            [
                "mktx",
                "--rpc-url",
                Chain.HttpUrl,
                "--private-key",
                Anvil.Key,
                "--chain",
                "31337",
                "--nonce",
                $"{transaction.Nonce}",
                "--gas-limit",
                "21000",
                "--gas-price", "2000000000", "--value", $"{transaction.Value ?? 0}", .. fees, .. target,
            ]);
            Assert.That(Hex.FromBytes(Key.SignTransaction(transaction)), Is.EqualTo(expected));
        }
    }

    [Test]
    public async Task A_signed_message_is_what_cast_makes_and_gives_its_signer_back()
    {
        var signature = Key.SignMessage("héllo");
        Assert.That(Hex.FromBytes(signature), Is.EqualTo(await CastAsync("wallet", "sign", "--private-key", Anvil.Key, "héllo")));
        Assert.That(EthKey.RecoverSigner("héllo"u8, signature), Is.EqualTo(Alice));
        Assert.That(EthKey.RecoverSigner("hello"u8, signature), Is.Not.EqualTo(Alice));
        foreach (
            var bad in (byte[][])
                [
                    signature[1..],
                    new byte[65],
                    [.. signature[..64], 29],
                    [.. signature[..32], 0x80, .. signature[33..]],
                    [.. new byte[31], 5, .. signature[32..]],
                ])
            Assert.That(() => EthKey.RecoverSigner("héllo"u8, bad), Throws.TypeOf<FormatException>());
    }

    [Test]
    public void A_key_shows_in_no_text_and_signs_nothing_unclear()
    {
        var fresh = EthKey.Generate();
        Assert.That(new EthKey(fresh.Export()).Address, Is.EqualTo(fresh.Address).And.Not.EqualTo(EthKey.Generate().Address));
        Assert.That(Key.ToString(), Is.EqualTo($"the key of {Anvil.Account}"));
        foreach (var text in (string[])[Anvil.Key[..40], Anvil.Key + "z", new('0', 64), new('f', 64)])
            Assert.That(() => EthKey.Parse(text), Throws.TypeOf<FormatException>().With.Message.Not.Contain(text[4..12]));

        var good = Gift with { ChainId = 1, Nonce = 0, Gas = 21_000, GasPrice = 1 };
        TransactionRequest[] unclear =
        [
            good with
            {
                ChainId = null,
            },
            good with
            {
                From = Bob,
            },
            good with
            {
                To = null,
            },
            good with
            {
                MaxFeePerGas = 1,
            },
            good with
            {
                Value = -1,
            },
        ];
        foreach (var transaction in unclear)
            Assert.That(() => Key.SignTransaction(transaction), Throws.InstanceOf<ArgumentException>());
    }

    [Test]
    public async Task Within_one_second_nonces_differ_and_a_read_sees_a_mined_write()
    {
        // The clock stands still, so nothing leaves the cache by age.
        await BootAsync(new FakeTimeProvider(DateTimeOffset.UtcNow), Chain.WebSocketUrl);
        await Chain.RpcAsync("evm_setAutomine", false);
        await WithAsync(async (chain, wallet) =>
        {
            Assert.That((chain.GetBalance(Bob), chain.GetTransactionCount(Alice, BlockId.Pending)), Is.EqualTo((BigInteger.Zero, 0UL)));
            EthHash[] hashes =
            [
                wallet.Send(Gift),
                wallet.Send(Gift),
                .. await Task.WhenAll(wallet.SendAsync(Gift), new EthWallet(chain, Key).SendAsync(Gift)),
            ];
            Assert.That(hashes.Select(hash => chain.GetTransaction(hash)!.Nonce), Is.EqualTo([0, 1, 2, 3]));
            Assert.That((chain.GetBalance(Bob), chain.GetTransactionCount(Alice, BlockId.Pending)), Is.EqualTo((BigInteger.Zero, 4UL)));
            await Chain.RpcAsync("evm_mine");
            Assert.That((int)chain.GetBalance(Bob), Is.EqualTo(4));
        });
    }

    [Test]
    public Task A_refused_transaction_leaves_no_gap() => WithAsync(async (chain, wallet) =>
    {
        var (refused, next) = (wallet.SendAsync(Gift with { Value = EthUnits.Ether(1_000_000), Gas = 21_000 }), wallet.ExecuteAsync(Gift));
        Assert.That(chain.GetTransaction((await next).TransactionHash)!.Nonce, Is.Zero);
        Assert.That(refused.Exception!.InnerException, Is.TypeOf<EthException>().With.Message.Contain("funds"));
        Assert.That(() => wallet.Send(Gift with { ChainId = 1 }), Throws.ArgumentException);
    });

    [Test]
    public async Task After_the_chain_restarts_the_next_transaction_has_a_fresh_nonce()
    {
        // The clock stands still, so the wallet's own count does not expire.
        await BootAsync(new FakeTimeProvider(DateTimeOffset.UtcNow), Chain.WebSocketUrl);
        for (var i = 0; i < 2; i++)
            await With((_, wallet) => wallet.Send(Gift));
        await using var restarted = await Anvil.StartAsync("--timestamp", $"{DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 60}");
        await Test.Node.RunLineAsync($"add-rpcurl-provider {restarted.WebSocketUrl} --chain-id {Anvil.ChainId}");
        await Test.Node.RunLineAsync($"remove-provider {Anvil.ChainId} {Chain.WebSocketUrl}");
        await With((chain, wallet) => Assert.That(chain.GetTransaction(wallet.Send(Gift))!.Nonce, Is.Zero));
    }

    [Test]
    public async Task A_chain_without_base_fees_gets_legacy_transactions()
    {
        await using var old = await Anvil.StartAsync("--hardfork", "berlin");
        await BootAsync(TimeProvider.System, old.WebSocketUrl);
        await With(
            (chain, wallet) =>
                Assert.That(chain.GetTransaction(wallet.Execute(Gift).TransactionHash) is { Type: 0 or null, GasPrice.Sign: 1 }));
    }

    [Test]
    public Task A_transaction_that_fails_once_mined_says_why() => With((_, wallet) =>
    {
        var decrement = Deploy(wallet, "Counter").Function("decrement").Transaction;
        var failure = Assert.Throws<TransactionException>(() => wallet.Execute(decrement with { Gas = 100_000 }));
        Assert.That(
            (failure.Receipt!.Succeeded, ((EthException)failure.InnerException!).RevertReason),
            Is.EqualTo((false, "the count is zero")));
    });

    [Test]
    public async Task Waiting_for_a_receipt_counts_confirmations_and_outlasts_an_outage()
    {
        await WithAsync(async (chain, wallet) =>
        {
            var hash = wallet.Execute(Gift).TransactionHash;
            var late = Assert.Throws<TransactionException>(() =>
                chain.WaitForReceipt(hash, TimeSpan.FromMilliseconds(50), confirmations: 1));
            Assert.That((late.Hash, late.Receipt), Is.EqualTo((hash, (TransactionReceipt?)null)));

            Cable.Cut();
            var waiting = chain.WaitForReceiptAsync(hash, confirmations: 1);
            await Test.WaitForPrintAsync("of chain 31337 failed");
            await Chain.RpcAsync("evm_mine");
            Cable.Mend();
            Assert.That((await waiting).BlockNumber, Is.EqualTo(1));
        });
    }
}
