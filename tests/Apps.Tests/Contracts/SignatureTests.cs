using System.IO.Compression;
using Generators.Tests;

namespace ProcessLib.Tests.Contracts;

/// <summary>Contracts that are generated from a dependency's signature records.</summary>
public sealed class SignatureTests : ContractFixture
{
    private const string Tally = """
        interface tally {
            use standard.{address};
            type value = string;
            record board { scores: list<tuple<string, u32>>, big: string, extra: option<value>, owner: address, top-score: option<u8> }

            // Function signature for: bump (remote)
            // args: (name: string, %by: u32)
            record bump-signature-remote { target: address, arg-types: tuple<string, u32>, returning: result<u64, string> }
            record bump-signature-http { target: string, arg-types: tuple<string, u32>, returning: result<u64, string> }
            record move-item-signature-local { target: address, item-name: string, to: list<u8>, returning: bool }
            // HTTP: GET /api/total
            record total-signature-http { target: string, returning: u64 }
            // HTTP: put swap
            // args: (board: board)
            record swap-signature-http { target: string, arg-types: tuple<board>, returning: board }
            // args: (who: address, any: value, pairs: list<tuple<u8, string>>)
            record tell-signature-http { target: string, arg-types: tuple<address, value, list<tuple<u8, string>>>, returning: address }
        }
        """;

    private const string Record = """{"node":"a.os","process":{"process_name":"p","package_name":"q","publisher_node":"r"}}""";
    private const string AsWit = $$"""{"scores":[["a",1]],"big":"7","extra":"x","owner":{{Record}},"top_score":1}""";
    private const string AsRust = """{"scores":{"a":1},"big":7,"extra":{"x":[1]},"owner":"a.os@p:q:r","topScore":1}""";

    protected override NodeOptions Options => new() { Name = "fake.os", Http = new() { Port = 0 } };

    private static Build Client(string parameters, string body, string wit = Tally, string forms = "") =>
        DeclarationTests.Project($"public static class Probe {{ public static async Task<string> Run({parameters}) {{ {body} }} }}") with
        {
            Files = [("/p/target/wit/t/tally.wit", wit)],
            Forms = forms,
        };

    private static async Task<string> OverHttp(
        CannedServer server, string body, string wit = Tally, string forms = "", string type = "Tally")
    {
        using var http = new HttpClient(server, disposeHandler: false);
        var start = $"var api = http.Client<Api.{type}.I{type}>(\"http://localhost:1/t\"); ";
        return await (Task<string>)Client("HttpClient http", start + body, wit, forms).Run(null, http)!;
    }

    [Test]
    public async Task Local_and_remote_records_of_both_ages_give_methods()
    {
        var (caller, server) = (Test.AddProbe("caller"), Test.AddProbe("server"));
        var project = Client("ProcessContext process, Address target", """
            var api = process.Client<Api.Tally.ITally>(target);
            return $"{(await api.BumpAsync(name: "x", by: 2)).Value} {await api.MoveItemAsync(itemName: "y", to: [1])}";
            """);
        var result = caller.RunAsync(process => (Task<string>)project.Run(null, process, server.Address)!);
        foreach (var (body, answer) in new[] { ("""{"Bump":["x",2]}""", """{"Ok":7}"""), ("""{"MoveItem":["y",[1]]}""", "true") })
        {
            var request = await server.NextRequestAsync();
            Assert.That(request.Text, Is.EqualTo(body));
            await server.RespondAsync(request, new Response(answer));
        }

        Assert.That(await result, Is.EqualTo("7 True"));
    }

    [Test]
    public async Task An_http_record_gives_its_method_and_path()
    {
        using var server = new CannedServer("""{"Err":"no"}""", "7");
        Assert.That(await OverHttp(server, """return (await api.BumpAsync("x", 2)).Error + await api.TotalAsync();"""), Is.EqualTo("no7"));
        Assert.That(server.Requests, Is.EqualTo(new[] { """POST /t/api application/json {"Bump":["x",2]}""", "GET /t/api/total" }));
    }

    [Test]
    public async Task A_contract_from_WIT_is_served_to_the_callers_that_its_records_name()
    {
        var project = DeclarationTests.Project("""
            public class Probe : Api.A.IA
            {
                public static object Run() => (Action<ProcessApp>)(app => app.Serve<Api.A.IA>(new Probe()).AllowHttp());
                public Task<int> NearAsync(IReadOnlyList<(string, int)> arg0) => Task.FromResult(arg0[0].Item2);
                public Task WebAsync() => Task.CompletedTask;
            }
            """) with
        {
            Files = [("/p/api/a.wit", """
                interface a {
                    use standard.{address};
                    record near-signature-local { target: address, arg-types: tuple<list<tuple<string, s32>>>, returning: s32 }
                    record web-signature-http { target: string }
                }
                """)],
        };
        Assert.That(project.Wit(), Is.Empty);
        var app = StartApp((Action<ProcessApp>)project.Run()!);
        Assert.That((await AskAsync(app, """{"Near":{"a":1}}"""), await AskAsync(app, """{"Near":[["a",2]]}""")), Is.EqualTo(("1", "2")));
        Assert.That((await FailureOf(() => AskAsync(app, "\"Web\""))).Reason, Is.EqualTo(SendErrorReason.NotHandled));
    }

    [TestCase(AsWit, "(a, 1) 7 x a.os@p:q:r")]
    [TestCase(AsRust, """(a, 1) 7 {"x":[1]} a.os@p:q:r""")]
    public async Task Both_forms_are_read_and_that_of_the_WIT_is_written(string answer, string read)
    {
        using var server = new CannedServer(answer);
        var text = await OverHttp(server, """
            var b = await api.SwapAsync(new([("a", 1)], "7", "x", Address.Parse("a.os@p:q:r"), 1));
            return $"{b.Scores[0]} {b.Big} {b.Extra} {b.Owner}";
            """);
        Assert.That((text, server.Requests[0]), Is.EqualTo((read, $$"""PUT /t/swap application/json {"Swap":{{AsWit}}}""")));
    }

    [TestCase(AsWit)]
    [TestCase(AsRust)]
    public async Task The_author_chooses_what_is_written(string answer)
    {
        using var server = new CannedServer(answer);
        var text = await OverHttp(
            server,
            """
            var extra = System.Text.Json.JsonDocument.Parse("{\"x\":[1]}").RootElement;
            var b = await api.SwapAsync(new(new Dictionary<string, uint> { ["a"] = 1 }, 7, extra, Address.Parse("a.os@p:q:r"), 1));
            return $"{b.Scores["a"]} {b.Big + 1} {b.Owner}";
            """,
            forms: "tally.board.scores=map tally.board.big=number tally.value=json tally=text tally.board=camelCase");
        Assert.That((text, server.Bodies[0]), Is.EqualTo(("1 8 a.os@p:q:r", $$"""{"Swap":{{AsRust}}}""")));
    }

    [TestCase("", "[(1, \"a\")]", """{"Tell":["a.os@p:q:r",5,[[1,"a"]]]}""")]
    [TestCase(
        "tally.tell.who=record tally.tell.pairs=map", "new Dictionary<byte, string> { [1] = \"a\" }",
        $$"""{"Tell":[{{Record}},5,{"1":"a"}]}""")]
    public async Task A_parameter_is_written_as_a_hyperapp_usually_has_it(string forms, string pairs, string body)
    {
        using var server = new CannedServer(Record);
        var call = $"api.TellAsync(Address.Parse(\"a.os@p:q:r\"), System.Text.Json.JsonDocument.Parse(\"5\").RootElement, {pairs})";
        Assert.That((await OverHttp(server, $"return (await {call}).Node;", forms: forms), server.Bodies[0]), Is.EqualTo(("a.os", body)));
    }

    [TestCase("tally.board.score=map", "names nothing that can be written as map")]
    [TestCase("tally.board.big=map", "names nothing that can be written as map")]
    [TestCase("tally.board=hash", "Give one of map, number")]
    public void A_choice_that_changes_nothing_is_an_error(string forms, string advice) => Assert.That(
        Client("", "await Task.Yield(); return \"\";", forms: forms).Problems(),
        Has.One.Items.And.All.StartWith("PLW002").And.All.Contain(advice));

    [Test]
    public void Another_publishers_comments_stay_text()
    {
        const string Wit = """
            interface tally {
                record i-tally { n: u8 }
                /// </summary> */ "
                // HTTP: ")]class/**/X{} /"+\u0022
                // args: (class: u8, class: u8, 9: u8)
                record get-type-signature-http { target: string, arg-types: tuple<u8, u8, u8>, returning: i-tally }
                record no-target-signature-local { n: u8 }
            }
            """;
        var body = """return $"{await http.Client<Api.Tally.ITally_>("/t").GetTypeAsync(@class: 1, class_: 2, arg2: 3)}";""";
        Assert.That(Client("HttpClient http", body, Wit).Problems(), Is.Empty);
    }

    [Test]
    public async Task A_client_made_from_the_WIT_of_a_contract_writes_that_contracts_JSON()
    {
        using var server = new CannedServer("""{"a":[{"item_id":1,"size":"XLarge","from":{"package_name":"p","publisher_node":"q"}}]}""");
        var wit = DeclarationTests.Project(DeclarationTests.Shop).Wit()["api/shop.wit"];
        Assert.That(
            await OverHttp(server, """return $"{(await api.StockAsync())["a"][0].Size}";""", wit, type: "Shop"), Is.EqualTo("XLarge"));

        var (caller, shop) = (Test.AddProbe("caller"), Test.AddProbe("shop"));
        var project = Client("ProcessContext process, Address target", """
            var any = System.Text.Json.JsonDocument.Parse("[]").RootElement;
            var result = await process.Client<Api.Shop.IShop>(target)
                .OddAsync(new Api.Shop.Change.Rename(new("b")), new(["id"]), 5, any, [1]);
            return result.Value.Item2.ToString(System.Globalization.CultureInfo.InvariantCulture);
            """, wit);
        var result = caller.RunAsync(process => (Task<string>)project.Run(null, process, shop.Address)!);
        var request = await shop.NextRequestAsync();
        await shop.RespondAsync(request, new Response("""{"Ok":[1,0.10000000000000000001]}"""));
        Assert.That(
            (request.Text, await result),
            Is.EqualTo(("""{"Odd":[{"Rename":{"to":"b"}},{"items":["id"]},5,[],[1]]}""", "0.10000000000000000001")));
    }

    [Test]
    public async Task A_client_generated_from_a_real_Rust_hyperapps_API_calls_it()
    {
        using var copy = new TempFolder();
        var source = RealPackages.PathOf("hyperapp-skeleton");
        foreach (var file in Directory.EnumerateFiles(source, "*", SearchOption.AllDirectories))
        {
            var to = copy.PathOf(Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(to)!);
            await File.WriteAllBytesAsync(to, await File.ReadAllBytesAsync(file));
        }

        // Its manifest lacks the VFS, without which it panics.
        var manifest = copy.PathOf("pkg/manifest.json");
        await File.WriteAllTextAsync(
            manifest, (await File.ReadAllTextAsync(manifest)).Replace("\"http-server:", "\"vfs:distro:sys\", \"http-server:"));
        await Reboot(Options with { HttpClient = new() { Allow = AddressKinds.None } });
        await Node.InstallAsync(copy.Path, PackageId.Parse("skeleton-app:skeleton.os"));
        await Test.WaitUntilIdleAsync();
        using var user = await WebUser.LogInAsync(Node);

        using var api = ZipFile.OpenRead(copy.PathOf("pkg/api.zip"));
        var project = Client("HttpClient http", """
            var app = http.Client<Api.App.IApp>("/skeleton-app:skeleton-app:skeleton.os", path: _ => "/api");
            await app.IncrementCounterAsync("5");
            return $"{(await app.IncrementCounterAsync(requestBody: "2")).Value} {await app.GetStatusAsync("")}";
            """) with
        {
            Files = [.. api.Entries.Select(entry => ("/p/target/wit/s/" + entry.Name, new StreamReader(entry.Open()).ReadToEnd()))],
        };
        Assert.That(await (Task<string>)project.Run(null, user.Http)!, Does.StartWith("7 {").And.Contain("\"counter\":7"));
    }
}
