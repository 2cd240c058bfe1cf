using ProcessLib.Databases;

namespace ProcessLib.Durability.Tests;

/// <summary>The snapshots that a rollback goes back to.</summary>
public sealed class SnapshotTests : DataFixture
{
    private const string RolledBack = "state old; kv old; sql old; file new";

    [Test]
    public async Task Restoring_brings_states_and_databases_back_and_removes_newer_ones()
    {
        var (owner, neighbour) = (Owner(), Test.AddProbe("main:other:acme.os"));
        await Tell(owner, "write old");
        Node.Data.Snapshot(Id, "s");
        var before = Node.GetStatus()[Id].DiskBytes;
        await Tell(owner, "write new");
        await Tell(neighbour, "write theirs");
        var child = Test.AddProbe($"child:{Id}");
        await child.RunAsync(process =>
        {
            process.SetStateBytes(new byte[100_000]);
            process.KeyValue.Open<string, int>("newer").Set("a", 1);
            return 0;
        });

        Assert.That(Node.Data.Restore(Id, "s"), Is.True);
        Assert.That(Node.GetStatus()[Id].DiskBytes, Is.EqualTo(before));
        Assert.That(await Tell(owner, "read"), Is.EqualTo(RolledBack));
        Assert.That(await Tell(neighbour, "read"), Is.EqualTo(Customer.Holding("theirs")));
        Assert.That(await child.RunAsync(process => process.GetStateBytes()), Is.Null);
        Assert.That(await child.RunAsync(process => process.KeyValue.Open<string, int>("newer").GetOrDefault("a")), Is.Zero);

        await Tell(owner, "write later");
        Assert.That(Node.Data.Restore(Id, "s"), Is.False);
        Assert.That(await Tell(owner, "read"), Is.EqualTo(Customer.Holding("later")));
        Assert.That(Directory.GetFileSystemEntries(Path.Join(Node.Home, "data-staging")), Is.Empty);
    }

    [Test]
    public async Task A_package_with_no_data_goes_back_to_none()
    {
        Node.Data.Snapshot(Id, "s");
        var owner = Owner();
        await Tell(owner, "write new");
        Node.Data.Restore(Id, "s");
        Assert.That(await Tell(owner, "read"), Is.EqualTo("state -; kv -; sql -; file new"));
    }

    [Test]
    public async Task An_open_transaction_is_in_no_snapshot_and_does_not_outlast_the_restore()
    {
        var owner = Owner();
        await Tell(owner, "write old");
        foreach (var sql in (string[])["SAVEPOINT mine", "INSERT INTO texts VALUES ('uncommitted')"])
            Assert.That((await owner.CallAsync(Write(sql))).Text, Is.EqualTo("\"Ok\""));
        Node.Data.Snapshot(Id, "s");
        Node.Data.Restore(Id, "s");
        Assert.That(await Tell(owner, "read"), Is.EqualTo(Customer.Holding("old")));
        Assert.That((await owner.CallAsync(Write("RELEASE mine"))).Text, Does.Contain("no such savepoint"));
    }

    [Test]
    public async Task A_process_gets_its_capabilities_to_the_databases_back()
    {
        await InstallWith("old");
        var held = await Node.AskAsync("capabilities");
        Node.Data.Snapshot(Id, "s");
        await Node.UninstallAsync(Id);
        Node.Data.Restore(Id, "s");
        await Reboot(Options);
        await Node.InstallAsync(Customer.PackageOf());
        Assert.That(await Node.AskAsync("capabilities"), Is.EqualTo(held).And.Contain("db_key"));
    }

    [Test]
    public async Task Another_packages_write_waits_until_the_snapshot_is_discarded_and_so_is_not_undone()
    {
        var (owner, guest) = (Owner(), Test.AddProbe("main:other:acme.os"));
        await Tell(owner, "write old");
        Node.Grant(guest.Address.Process, await owner.RunAsync(process => process.GetCapabilities()));

        Node.Data.Snapshot(Id, "s");
        var writing = guest.CallAsync(Write("INSERT INTO texts VALUES ('theirs')"));
        await Test.WaitUntilIdleAsync();
        Assert.That(writing.IsCompleted, Is.False);
        Node.Data.Restore(Id, "s");
        Node.Data.Discard(Id, "s");
        Assert.That((await writing).Text, Is.EqualTo("\"Ok\""));
        Assert.That(await Tell(owner, "read"), Does.Contain("sql theirs"));
    }

    [Test]
    public async Task Endless_statements_that_were_left_queued_neither_stall_a_restore_nor_land_after_it()
    {
        var owner = Owner();
        await Tell(owner, "write old");
        Node.Data.Snapshot(Id, "s");
        await Tell(owner, "write new");
        const string Endless = "INSERT INTO texts WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n";
        await owner.RunAsync(process =>
        {
            foreach (var sql in Enumerable.Repeat(Endless, 20).Append("INSERT INTO texts VALUES ('late')"))
                process.Send(Write(sql) with { Timeout = null });
            return 0;
        });
        await Task.Run(() => Node.Data.Restore(Id, "s")).WaitAsync(Test.Patience);
        Assert.That(await Tell(owner, "read"), Is.EqualTo(RolledBack));
    }

    [Test]
    public async Task A_boot_finishes_a_restore_that_was_killed_at_any_step()
    {
        await InstallWith("old");
        Node.Data.Snapshot(Id, "s");
        await Node.AskAsync("write new");
        List<string> crashes = [];
        Node.Data.AfterStep = () => crashes.Add(Crash());
        Node.Data.Restore(Id, "s");
        Assert.That(crashes, Has.Count.GreaterThan(4));
        foreach (var home in crashes)
        {
            await using var node = await Node.StartAsync(Customer.OptionsFor(home));
            Assert.That(await node.AskAsync("read"), Is.EqualTo(RolledBack));
            Assert.That(node.Data.Restore(Id, "s"), Is.False);
        }
    }

    [Test]
    public async Task After_a_restore_that_fails_halfway_nothing_is_written_that_finishing_it_would_undo()
    {
        var owner = Owner();
        await Tell(owner, "write old");
        Node.Data.Snapshot(Id, "s");
        await Tell(owner, "write new");
        Node.Data.AfterStep = () => throw new IOException("The disk failed.");
        Assert.Throws<IOException>(() => Node.Data.Restore(Id, "s"));
        Node.Data.Discard(Id, "s");
        Assert.That(await Tell(owner, "read"), Does.Contain("half replaced"));
        await Reboot(Options);
        Assert.That(await Tell(Owner(), "read"), Is.EqualTo(RolledBack));
    }

    [Test]
    public async Task Statements_on_many_databases_at_once_cannot_each_take_all_of_a_budget()
    {
        const long Most = 4 << 20;
        var writers = Enumerable.Range(0, 6).Select(i => Test.AddProbe($"w{i}:{Id}")).ToList();
        await Node.SetBudgetAsync(Id, new Budget { MaxDiskBytes = Most });
        var databases = await Task.WhenAll(
            writers.Select(writer => writer.RunAsync(process => process.Sqlite.Open(process.Address.Process.Name))));
        var outcomes = await Task.WhenAll(writers.Select((writer, i) => writer.RunAsync(_ =>
        {
            try
            {
                databases[i].Execute(
                    $"CREATE TABLE t AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 250000) SELECT i FROM n");
                return true;
            }
            catch (DatabaseException)
            {
                return false;
            }
        })));
        Assert.That(outcomes.Count(fitted => fitted), Is.EqualTo(1));
        Assert.That(Node.GetStatus()[Id].DiskBytes, Is.LessThanOrEqualTo(Most));
    }

    private Request Write(string sql) => Ask(
        Local("sqlite:distro:sys"),
        $$$$"""
        {"package_id":{"package_name":"shop","publisher_node":"acme.os"},"db":"rows",
         "action":{"Write":{"statement":"{{{{sql}}}}","tx_id":null}}}
        """);
}
