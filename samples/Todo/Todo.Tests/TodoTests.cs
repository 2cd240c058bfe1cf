using System.Reflection;
using Api.Todo;
using NUnit.Framework;
using ProcessLib;
using ProcessLib.ReferenceHost;
using ProcessLib.Testing;

namespace Todo.Tests;

/// <summary>Each test installs the real package on a node of its own, so the component, the manifest and SQLite are all tested.</summary>
[TestFixture(false)]
[TestFixture(true)]
public sealed class TodoTests(bool likeHyperdrive)
{
    private static readonly string PackageDir =
        typeof(TodoTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(data => data.Key == "PackageDir").Value!;

    private static readonly Address App = Address.Parse("our@todo:todo:template.os");

    private TestNode _test = null!;

    [SetUp]
    public async Task Install()
    {
        _test = await TestNode.StartAsync(likeHyperdrive ? new NodeOptions().LikeHyperdrive() : null);
        await _test.Node.InstallAsync(PackageDir);
    }

    [TearDown]
    public async Task Stop() => await _test.DisposeAsync();

    [Test]
    public async Task ItemsAreAddedCompletedAndRemoved()
    {
        var (milk, bread) = ((await AddAsync("milk")).Value, (await AddAsync("bread")).Value);
        await CallAsync<Result<Item, string>>(new TodoRequest.Complete(bread.Id));
        Assert.That(await GetAllAsync(), Is.EqualTo(new[] { milk, bread with { Done = true } }));

        Assert.That(await CallAsync<bool>(new TodoRequest.Remove(milk.Id)), Is.True);
        Assert.That(await CallAsync<bool>(new TodoRequest.Remove(milk.Id)), Is.False);
        Assert.That((await GetAllAsync()).Single().Title, Is.EqualTo("bread"));
    }

    [Test]
    public async Task ItemsOutliveAReinstall()
    {
        var item = (await AddAsync("'); DROP TABLE items; -- 🥛")).Value;
        await _test.Node.InstallAsync(PackageDir);
        Assert.That((await GetAllAsync()).Single(), Is.EqualTo(item));
    }

    // Literal JSON pins what a Rust process or a web page would send and get.
    [TestCase("""{"Add":" milk "}""", """{"Ok":{"id":1,"title":"milk","done":false}}""")]
    [TestCase("""{"Add":" "}""", """{"Err":"An item needs a title."}""")]
    [TestCase("""{"Complete":9007199254740993}""", """{"Err":"There is no item 9007199254740993."}""")]
    public async Task TheWireFormatHolds(string request, string response) =>
        Assert.That((await _test.CallAsync(App, request)).Text, Is.EqualTo(response));

    [Test]
    public async Task ABadRequestIsReportedAndTheAppGoesOn()
    {
        await _test.Node.SendAsync(new Request(App, """{"Add":7}"""));
        Assert.That((await _test.WaitForPrintAsync("Ignored a request")).Text, Does.Contain("Expected a string"));
        Assert.That(await GetAllAsync(), Is.Empty);
    }

    [Test]
    public async Task AnAdditionIsLogged()
    {
        await AddAsync("milk");

        // A probe is a process that the test drives. One in the app's package may open the package's drives.
        var probe = _test.AddProbe("reader:todo:template.os");
        var log = await probe.RunAsync(process => process.Vfs.CreateDrive("log").File("todo.log").ReadAllText());
        Assert.That(log, Does.Contain("""
            "level":"INFO","fields":{"message":"Added item 1: milk","Id":1,"Title":"milk"}
            """));
    }

    private Task<Result<Item, string>> AddAsync(string title) => CallAsync<Result<Item, string>>(new TodoRequest.Add(title));

    private Task<List<Item>> GetAllAsync() => CallAsync<List<Item>>(new TodoRequest.GetAll());

    private async Task<T> CallAsync<[WireType] T>(TodoRequest request) =>
        (await _test.CallAsync(new Request(App, Json.Serialize(request)))).ReadJson<T>();
}
