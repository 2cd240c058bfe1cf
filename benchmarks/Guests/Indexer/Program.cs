using ProcessLib;
using ProcessLib.Eth;

// Stores a contract's transfers up to a block, log by log or batch by batch, and gives how many rows that made.
var app = ProcessApp.Create();
var (chain, db) = (app.Process.Eth.Chain(31337), app.Process.Sqlite.Open("index"));
db.Execute($"CREATE TABLE transfers (block INTEGER, place INTEGER, sender TEXT, receiver TEXT, amount TEXT)");
db.Execute($"CREATE TABLE progress (position TEXT); INSERT INTO progress VALUES (NULL)");

app.Handle(async ((EthAddress Token, EthAddress Decoy, ulong LastBlock, bool InBatches) job) =>
{
    db.Execute($"DELETE FROM transfers");
    var filter = Erc20.TransferEvent.Filter(null) with { Addresses = [job.Token, job.Decoy], FromBlock = 0, ToBlock = job.LastBlock };
    if (job.InBatches)
    {
        await foreach (var batch in chain.FollowBatchesAsync(filter))
        {
            db.Transact(tx =>
            {
                foreach (var log in batch.Logs)
                    tx.Execute(Insert(log));
                tx.Execute($"UPDATE progress SET position = {Json.Serialize(batch.Checkpoint)}");
            });
        }
    }
    else
    {
        await foreach (var log in chain.FollowLogsAsync(filter))
            db.Execute(Insert(log));
    }

    return db.QueryValue<int>($"SELECT count(*) FROM transfers");
});
app.Run();

static ProcessLib.Databases.Sql Insert(EthLog log)
{
    var (from, to, amount) = Erc20.TransferEvent.Decode(log);
    return $"INSERT INTO transfers VALUES ({log.BlockNumber}, {log.LogIndex}, {from}, {to}, {amount})";
}
