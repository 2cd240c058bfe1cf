using Generators.Tests;

namespace ProcessLib.Tests.Contracts;

/// <summary>What the build says of a contract, and the WIT that it writes.</summary>
public sealed class DeclarationTests
{
    internal const string Shop = """
        /// <summary>The whole world of <see cref="Item"/>s &amp; more.</summary>
        [Contract] public interface IShop
        {
            /// <summary>Adds
            /// one.</summary>
            Task<Result<Item, string>> AddAsync(string? title, uint type, CancellationToken token);
            [Http("GET", "/stock")] Dictionary<string, List<Item>> Stock();
            [Remote] void IOPing(Address from);
            [Local] Result<(int, decimal), Unit> Odd(
                Change change, Page<Id> page, Int128 big, System.Text.Json.JsonElement any, byte[] data);
        }
        [Wire] public sealed record Item(ulong ItemId, Size? Size, PackageId From);
        [Wire] public enum Size { Small, XLarge }
        [WireTuple] public sealed record Id(Guid Value);
        [Wire] public sealed record Page<T>(T[] Items);
        [Wire] public abstract record Change
        {
            public sealed record None : Change;
            [WireTuple] public sealed record Move(int X, int Y) : Change;
            public sealed record Rename(string To) : Change;
        }
        public static class Server { public static void Run(ProcessApp app, IShop shop) { var s = app.Serve<IShop>(shop); s.AllowHttp(); } }
        """;

    internal static Build Project(string source) =>
        new("using System.Threading; using System.Threading.Tasks; using System.Net.Http; " + source)
        {
            Packages = [typeof(ContractExtensions).Assembly],
        };

    [Test]
    public void The_WIT_has_the_lines_that_kit_reads()
    {
        Assert.That(Project(Shop).Problems(), Is.Empty);
        Assert.That(Project(Shop).Wit(), Is.EqualTo(new Dictionary<string, string>
        {
            ["api/shop.wit"] = """
                /// The whole world~of Items & more.
                interface shop {
                    use standard.{address, package-id};

                    enum size {
                        small,
                        x-large,
                    }

                    record item {
                        item-id: u64,
                        size: option<size>,
                        %from: package-id,
                    }

                    // form: map
                    type map-of-string-to-list-item = list<tuple<string, list<item>>>;

                    record change-rename {
                        to: string,
                    }

                    variant change {
                        none,
                        move(tuple<s32, s32>),
                        rename(change-rename),
                    }

                    type id = string;

                    record page-of-id {
                        items: list<id>,
                    }

                    // form: number
                    type big-integer = string;

                    // form: json
                    type value = string;

                    // form: decimal
                    type decimal = f64;

                    type tuple-s32-decimal = tuple<s32, decimal>;

                    /// Adds one.
                    // args: (title: option<string>, type-arg: u32)
                    record add-signature-local {
                        target: address,
                        arg-types: tuple<option<string>, u32>,
                        returning: result<item, string>,
                    }

                    /// Adds one.
                    // HTTP: POST /api
                    // args: (title: option<string>, type-arg: u32)
                    record add-signature-http {
                        target: string,
                        arg-types: tuple<option<string>, u32>,
                        returning: result<item, string>,
                    }

                    // HTTP: GET /stock
                    record stock-signature-http {
                        target: string,
                        returning: map-of-string-to-list-item,
                    }

                    // args: (from: string)
                    record i-o-ping-signature-remote {
                        target: address,
                        arg-types: tuple<string>,
                    }

                    // args: (change: change, page: page-of-id, big: big-integer, any: value, data-arg: list<u8>)
                    record odd-signature-local {
                        target: address,
                        arg-types: tuple<change, page-of-id, big-integer, value, list<u8>>,
                        returning: result<tuple-s32-decimal>,
                    }
                }

                """.ReplaceLineEndings("\n").Replace('~', '\u00A0'),
        }));
    }

    [Test]
    public void Only_what_is_served_has_WIT_and_it_may_come_from_a_library()
    {
        var library =
            (Project("[Contract(\"hello-world\")] public interface IA { int Get(string? name); }") with { Name = "Shared" }).Image();
        Build Using(string body) => Project($"class P {{ void M(ProcessApp app, IA a) => {body}; }}") with { References = [library] };
        Assert.That(Using("app.Process.Client<IA>(app.Process.Address)").Wit(), Is.Empty);
        var wit = Using("app.Serve<IA>(a).AllowRemote()").Wit()["api/hello-world.wit"];
        Assert.That(wit, Does.Contain("get-signature-local").And.Contain("get-signature-remote").And.Contain("tuple<option<string>>"));
        Assert.That(wit, Does.Not.Contain("-http").And.Not.Contain("world "));
    }

    [TestCase("int Count { get; }", "cannot be called by message")]
    [TestCase("T Get<T>();", "neither static nor generic")]
    [TestCase("void Get(out int n);", "passed by reference")]
    [TestCase("void Get(); Task GetAsync(int n);", "the same name in JSON")]
    [TestCase("void get_all();", "Name it in PascalCase")]
    [TestCase("void Put(DateTime at);", "Use DateTimeOffset")]
    [TestCase("Task<object> Get();", "In 'IA.Get()'")]
    [TestCase("void Put(HandlerContext context);", "app.Serve<IA>(context =>")]
    [TestCase("[Http(\"/items\")] void Put();", "then the path")]
    [TestCase("[Http(\"GET\", \"/a\")] int Get(int id);", "a GET has no body")]
    [TestCase("[Http(\"GET\")] int Get();", "only its path can name")]
    [TestCase("[Http(\"POST\", \"/a\\n}\")] void Put();", "without parameters")]
    [TestCase("[Http(\"POST\", \"/a/{id}\")] void Put();", "without parameters")]
    public void A_method_that_cannot_be_called_is_one_error(string member, string advice) => Assert.That(
        Project($"[Contract] interface IA {{ {member} }} class P {{ object M(ProcessContext p) => p.Client<IA>(p.Address); }}").Problems(),
        Has.One.Items.And.All.StartWith("PLI001").And.All.Contain(advice));

    [TestCase("[Contract] interface IA<T> { }", "not generic")]
    [TestCase("class Outer { [Contract] private interface IA { } }", "public or internal")]
    [TestCase("[Contract(\"../My App\")] interface IA { }", "cannot name the WIT interface")]
    [TestCase("[Contract] interface IStandard { }", "cannot name the WIT interface")]
    [TestCase("interface IA { } class P { void M(ProcessApp app, IA a) => app.Serve(a); }", "Mark it [Contract]")]
    [TestCase("[Contract] interface IA { } class P : IA { void M(ProcessApp app) => app.Serve(this); }", "as in Serve<IA>")]
    [TestCase("class P { T M<T>(ProcessContext p) where T : class => p.Client<T>(p.Address); }", "<[Contract] T>")]
    public void What_is_no_contract_is_one_error(string source, string advice) =>
        Assert.That(Project(source).Problems(), Has.One.Items.And.All.StartWith("PLI001").And.All.Contain(advice));

    [Test]
    public void A_generic_method_passes_a_contract_on()
    {
        using var server = new CannedServer("3");
        using var http = new HttpClient(server);
        var project = Project("""
            [Contract] interface IA { int Sum(int a, int b, int c, int d, int e, int f, int g, int h, int @class); }
            public static class Probe
            {
                static T Of<[Contract] T>(HttpClient http) where T : class => http.Client<T>("http://localhost:1/a");
                public static object Run(HttpClient http) => Of<IA>(http).Sum(1, 2, 3, 4, 5, 6, 7, 8, 9);
            }
            """);
        Assert.That((project.Run(null, http), server.Bodies[0]), Is.EqualTo((3, """{"Sum":[1,2,3,4,5,6,7,8,9]}""")));
    }

    [TestCase("[Wire] record T(List<T> Children);", "holds itself through 'Children'")]
    [TestCase("[Wire(Naming = WireNaming.CamelCase)] record T(int ItemId);", "[WireName(\"item_id\", \"itemId\")]")]
    [TestCase("[Wire] record T(int Type);", "[WireName(\"type_\", \"type\")]")]
    [TestCase("[Wire(Naming = WireNaming.SnakeCase)] enum T { BigOne }", "[WireName(\"BigOne\", \"big_one\")]")]
    [TestCase("[Wire] record T;", "has no fields")]
    [TestCase("[Wire] record T(Unit U);", "like no WIT type")]
    [TestCase("[WireUntagged] abstract record T { [WireTuple] public sealed record A(int N) : T; }", "Remove [WireUntagged]")]
    [TestCase(
        "[WireConverter(typeof(C))] record T; class C : WireConverter<T> " +
        "{ public override T Read(ref WireReader r) => new(); public override void Write(WireWriter w, T v) { } }", "hand-written")]
    public void A_type_with_no_WIT_form_is_reported_and_left_untyped(string type, string advice)
    {
        var project = Project(type + " [Contract] interface IA { T Get(T t); } class P { void M(ProcessApp app, IA a) => app.Serve(a); }");
        Assert.That(project.Problems(), Has.One.Items.And.All.StartWith("PLI003").And.All.Contain(advice));
        var wit = project.Wit()["api/a.wit"];
        Assert.That(wit, Does.Contain("type value = string;"));
        Assert.That((Project("") with { Files = [("/p/target/wit/x/a.wit", wit)] }).Problems(), Is.Empty);
    }

    [TestCase("/p/api/p.wit", "")]
    [TestCase("/p/api/p.wit", "class P { void M(ProcessApp app, IA a) => app.Serve(a); }")]
    [TestCase("/p/target/wit/q/q.wit", "class P { void M(ProcessApp app, IA a) => app.Serve(a); }")]
    public void A_contract_is_not_written_in_both_languages(string file, string use) => Assert.That(
        (Project("[Contract] interface IA { } " + use) with { Files = [(file, "interface a { }")] }).Problems(),
        Has.One.Items.And.All.StartWith("PLI002").And.All.Contain(file));

    [Test]
    public void Two_contracts_cannot_share_a_name() => Assert.That(
        Project("[Contract] interface IA { } [Contract] interface A { } " +
            "class P { void M(ProcessApp p, IA a, A b) { p.Serve(a); p.Serve(b); } }")
            .Problems(),
        Has.One.Items.And.All.StartWith("PLI002"));

    [TestCase("[Local] public void Put(string a) { }", "[Local] on 'A.Put(string)' is ignored")]
    [TestCase("void IA.Put([System.ComponentModel.DataAnnotations.Required] string a) { }", "Put them on that of 'IA.Put(string)'")]
    public void A_guard_on_the_implementation_is_reported(string method, string advice) => Assert.That(
        Project($"[Contract] interface IA {{ void Put(string a); }} class A : IA {{ {method} }}").Problems(),
        Has.One.Items.And.All.StartWith("PLI005").And.All.Contain(advice));

    [Test]
    public void An_HTTP_method_that_is_not_served_is_reported() => Assert.That(
        Project("[Contract] interface IA { [Http] void Put(); } class P { void M(ProcessApp app, IA a) => app.Serve(a); }").Problems(),
        Has.One.Items.And.All.StartWith("PLI004").And.All.Contain(".AllowHttp()"));
}
