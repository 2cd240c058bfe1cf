namespace ProcessLib.Eth.Tests;

public sealed class HyperdriveTests : ChainFixture
{
    [Test]
    public async Task A_handler_that_awaits_a_block_answers_although_the_update_takes_the_prompt()
    {
        var eth = new EthOptions { Providers = [ProviderConfig.ForUrl(Anvil.ChainId, Chain.WebSocketUrl)] };
        await using var test = await TestNode.StartAsync(TimeProvider.System, new NodeOptions { Eth = eth }.LikeHyperdrive());
        var app = test.AddProcess("waiter", process =>
        {
            var app = ProcessApp.Create();
            app.HandleRaw(async _ =>
            {
                using var blocks = await process.Eth.Chain(Anvil.ChainId).SubscribeBlocksAsync();
                process.Print("subscribed");
                await foreach (var block in blocks)
                    return new Response($"block {block.Number}");
                return null;
            });
            app.Run();
        });
        var answer = test.CallAsync(app, "next");
        await test.WaitForPrintAsync("subscribed");
        await Chain.RpcAsync("evm_mine");

        Assert.That((await answer).Text, Is.EqualTo("block 1"));
    }
}
