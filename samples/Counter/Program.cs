using Api.Contracts; // CounterContract, from contract/Counter.abi.json.
using Counter;
using ProcessLib;
using ProcessLib.Eth;

var app = ProcessApp.Create();
var state = app.State<CounterState>();
var chain = app.Process.Eth.Chain(31337);

// The first of Anvil's development keys. Everyone knows it, so never send it anything of value.
var wallet = new EthWallet(chain, EthKey.Parse("0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80"));

app.Handle(async Task<Result<string, string>> (CounterRequest request) =>
{
    if (request is not CounterRequest.Deploy && state.Value.Contract is null)
        return Result.Err("There is no contract yet. Send Deploy first.");
    try
    {
        var outcome = await HandleAsync(request);
        app.Process.Print(outcome);
        return Result.Ok(outcome);
    }
    catch (Exception e) when (e is EthException or TransactionException)
    {
        app.Process.Print(e.Message);
        return Result.Err(e.Message);
    }
});

app.OnStart(() =>
{
    if (state.Value.Contract is { } known)
        Follow(known, state.Value.LastSeen);
});
app.Run();

async Task<string> HandleAsync(CounterRequest request)
{
    if (request is CounterRequest.Deploy)
    {
        var receipt = await wallet.ExecuteAsync(CounterContract.Deployment());
        (state.Value.Contract, state.Value.LastSeen) = (receipt.ContractAddress, new LogPosition(receipt.BlockNumber, 0));
        Follow(receipt.ContractAddress!.Value, state.Value.LastSeen);
        return $"deployed at {receipt.ContractAddress}";
    }

    var counter = new CounterContract(chain.Contract(state.Value.Contract!.Value));
    return request switch
    {
        CounterRequest.SetNumber set => await MineAsync(counter.SetNumber(set.Value)),
        CounterRequest.Increment => await MineAsync(counter.Increment()),
        CounterRequest.Decrement => await MineAsync(counter.Decrement()),
        _ => $"current count: {await counter.Number().ReadAsync()}",
    };
}

async Task<string> MineAsync(ContractCall call) => $"transaction hash: {(await wallet.ExecuteAsync(call)).TransactionHash}";

// It reports anyone's changes, also those made while this process was not running.
void Follow(EthAddress contract, LogPosition? after) => app.RunInBackground(async stopping =>
{
    var changes = chain.FollowLogsAsync(CounterContract.ChangedEvent.Filter(contract), new() { After = after });
    await foreach (var log in changes.WithCancellation(stopping))
    {
        if (state.Value.Contract != contract)
            return;
        var (by, number) = CounterContract.ChangedEvent.Decode(log);
        app.Process.Print($"{by} {(log.Removed ? "did not, after all, change" : "changed")} the count to {number}");
        state.Value.LastSeen = log.Position;
    }
});
