using System.Net.Http.Json;

namespace ProcessLib.Kit.Tests;

internal sealed class RealNodeTests() : NetworkCommandFixture(isReal: false)
{
    private const string Name = "alice.os";

    [Test]
    public async Task It_has_its_own_password_no_endpoint_and_no_store_and_keeps_its_data()
    {
        await RunAsync(Register(Name, Direct()));
        await using (var node = Start(Boot(Name)))
        {
            using var user = new WebUser(new Uri(await node.ExpectUrlAsync()));
            async Task<int> LogInAsync(string password) =>
                (await user.SendAsync("POST", "/login", await JsonContent.Create(new { password }).ReadAsStringAsync())).Status;

            Assert.That(
                (await user.SendAsync("POST", "/rpc:distro:sys/message", """{"process":"kernel:distro:sys"}""")).Status,
                Is.AnyOf(403, 404));
            Assert.That((await LogInAsync("secret") == 200, await LogInAsync(Password) == 200), Is.EqualTo((false, true)));
            await node.TypeAsync("apps:app-store:sys", "no scripts manifest in package app-store:sys");
            await node.TypeAsync("alias e echo:terminal:sys", "alias set");
        }

        Assert.That(
            await FailAsync("boot-fake-node", "-p", "0", "-o", Path.GetDirectoryName(KeysOf(Name))!),
            Does.Contain("has a node's keyfile"));
        await Start(Boot(Name)).TypeAsync("e still here", "still here");
        Assert.That(await File.ReadAllTextAsync(PathOf($"pkit/homes/{Name}/{FileLog.FileName}")), Does.Not.Contain(Password));
    }

    [Test]
    public async Task It_does_not_start_unless_the_chain_lists_its_key_and_a_way_to_it()
    {
        Assert.That(await FailAsync(Boot(Name)), Does.Contain("There is no keyfile"));
        Directory.CreateDirectory(Path.GetDirectoryName(KeysOf(Name))!);
        var keys = new Keyfile(Name);
        keys.Save(KeysOf(Name), Password);

        Assert.That(await FailAsync(["boot-real-node", Name, .. WithPassword]), Does.Contain("Say which chain"));
        Assert.That(await FailAsync(Boot(Name)), Does.Contain("Chain 31337 has no alice.os"));
        await NoteAsync(Name, ("~net-key", new byte[32]));
        Assert.That(await FailAsync(Boot(Name)), Does.Contain("The chain lists another key"));
        await NoteAsync(Name, ("~net-key", Convert.FromHexString(keys.PublicKey[2..])));
        Assert.That(await FailAsync(Boot(Name)), Does.Contain("neither an address nor a router"));
    }

    [Test]
    public async Task A_backup_from_Hyperdrive_boots_with_the_routers_that_the_chain_lists()
    {
        var keys = new Keyfile(Name, ["stale.os"]);
        keys.Save(PathOf("saved"), Password);
        var backup = Write("alice.os.keyfile", Convert.ToBase64String(await File.ReadAllBytesAsync(PathOf("saved"))));
        await NoteAsync("router.os");
        await NoteAsync(
            Name,
            ("~net-key", Convert.FromHexString(keys.PublicKey[2..])),
            ("~routers", Eth.Hypermap.Namehash("router.os").ToArray()));

        var node = Start(["boot-real-node", "--keyfile", backup, "-p", "0", .. OnChain]);

        await node.TypeAsync(Password, "warning: the keyfile's routers are not those on chain");
        Assert.That(
            await node.ExpectAsync(" is running at "),
            Does.Contain("through routers router.os, with its home in " + Path.GetDirectoryName(KeysOf(Name))));
    }
}
