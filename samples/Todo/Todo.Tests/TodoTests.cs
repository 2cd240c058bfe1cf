using System.Net;
using System.Reflection;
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
    private ITodo _todo = null!;

    [SetUp]
    public async Task Install()
    {
        _test = await TestNode.StartAsync(likeHyperdrive ? new NodeOptions().LikeHyperdrive() : null);
        await _test.Node.InstallAsync(PackageDir);
        _todo = _test.Node.Client<ITodo>(App, _test.Patience);
    }

    [TearDown]
    public async Task Stop() => await _test.DisposeAsync();

    [Test]
    public void ItemsAreAddedCompletedAndRemoved()
    {
        var (milk, bread) = (_todo.Add("milk"), _todo.Add("bread"));
        var doneAt = _todo.Complete(bread.Id).Value.DoneAt;
        Assert.That(doneAt, Is.Not.Null);
        Assert.That(_todo.GetAll(), Is.EqualTo(new[] { milk, bread with { Done = true, DoneAt = doneAt } }));
        Assert.That(_todo.Reopen(bread.Id).Value, Is.EqualTo(bread));

        Assert.That(_todo.Remove(milk.Id), Is.True);
        Assert.That(_todo.Remove(milk.Id), Is.False);
        Assert.That(_todo.GetAll().Single().Title, Is.EqualTo("bread"));
    }

    [Test]
    public async Task ItemsOutliveAReinstall()
    {
        var item = _todo.Add("'); DROP TABLE items; -- 🥛");
        await _test.Node.InstallAsync(PackageDir);
        Assert.That(_todo.GetAll().Single(), Is.EqualTo(item));
    }

    [Test]
    public async Task ItemsThatTheFirstVersionStoredAreRead()
    {
        await using var test = await TestNode.StartAsync();
        await test.AddProbe("first:todo:template.os").RunAsync(process =>
        {
            var db = process.Sqlite.Open("todo");
            db.Execute($"CREATE TABLE items (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL, done INTEGER NOT NULL)");
            db.Execute($"INSERT INTO items VALUES (7, 'milk', TRUE)");
        });
        await test.Node.InstallAsync(PackageDir);
        var todo = test.Node.Client<ITodo>(App, test.Patience);
        Assert.That(todo.GetAll(), Is.EqualTo(new[] { new Item(7, "milk", true) }));

        // This needs the column that step 2 adds.
        Assert.That(todo.Complete(todo.Add("bread").Id).Value, Has.Property("Id").EqualTo(8).And.Property("DoneAt").Not.Null);
    }

    // Literal JSON pins what a Rust process or a web page would send and get.
    [TestCase("""{"Add":" milk "}""", """{"id":1,"title":"milk","done":false}""")]
    [TestCase("""{"Complete":9007199254740993}""", """{"Err":"There is no item 9007199254740993."}""")]
    [TestCase("\"GetAll\"", "[]")]
    public async Task TheWireFormatHolds(string request, string response) =>
        Assert.That((await _test.CallAsync(App, request)).Text, Is.EqualTo(response));

    [Test]
    public async Task AnItemNeedsATitle()
    {
        Assert.That(() => _todo.Add(" "), Throws.TypeOf<SendException>().With.Message.Contains("An item needs a title."));

        var response = await _test.CreateHttpClient(App).PostAsync("/api", new StringContent("""{"Add":" "}"""));
        Assert.That(response.StatusCode, Is.EqualTo(HttpStatusCode.BadRequest));
        Assert.That(await response.Content.ReadAsStringAsync(), Does.Contain("""{"title":["An item needs a title."]}"""));
        Assert.That(_todo.GetAll(), Is.Empty);
    }

    [Test]
    public async Task APageHearsOfEachChange()
    {
        var page = await _test.ConnectWebSocketAsync(App);
        Assert.That(await page.NextJsonAsync<List<Item>>(), Is.Empty);

        var milk = _todo.Add("milk");
        Assert.That(await page.NextJsonAsync<List<Item>>(), Is.EqualTo(new[] { milk }));
    }

    [Test]
    public async Task ABadRequestIsReportedAndTheAppGoesOn()
    {
        await _test.Node.SendAsync(new Request(App, """{"Add":7}"""));
        Assert.That((await _test.WaitForPrintAsync("Ignored a request")).Text, Does.Contain("Expected a string"));
        Assert.That(_todo.GetAll(), Is.Empty);
    }

    [Test]
    public async Task AnAdditionIsLogged()
    {
        _todo.Add("milk");

        // A probe is a process that the test drives. One in the app's package may open the package's drives.
        var probe = _test.AddProbe("reader:todo:template.os");
        var log = await probe.RunAsync(process => process.Vfs.CreateDrive("log").File("todo.log").ReadAllText());
        Assert.That(log, Does.Contain("""
            "level":"INFO","fields":{"message":"Added item 1: milk","Id":1,"Title":"milk"}
            """));
    }
}
