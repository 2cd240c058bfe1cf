using Generators.Tests;

namespace ProcessLib.Tests;

public sealed class GeneratorTests
{
    private const string Demo =
        """{"name":"demo","kind":"app/v0","spec":{"depends":[{"name":"echo","type":"service","interface":"echo"}],"provides":[]}}""";

    [Test]
    public void Help_becomes_documentation()
    {
        var docs = File.ReadAllText(Path.ChangeExtension(typeof(Ping).Assembly.Location, ".xml"));
        Assert.That(
            docs,
            Does.Contain("<summary>Asks for a number to be sent back.</summary>")
                .And.Contain("""<param name="Value">The same number.</param>"""));
    }

    [Test]
    public void Every_kind_of_message_and_field_compiles()
    {
        var file = Interface("""
            // Comments and trailing commas are fine.
            {"name":"open","type":"call","params":[{"name":"class","type":"uint16","help":"<b> & \n\u2028 */"}],"returns":[{"name":"conn","type":"channel","context":"x"}]},
            {"name":"tcp_send","type":"push","origin":"client","params":[{"name":"data","type":"bytes","capacity":2048},{"name":"tcp-send","type":"float64"}]},
            {"name":"failed","type":"error"},
            """);
        const string Source = """
            using Api; using Api.Net; using ProcessLib.Channels;
            class Use
            {
                IChannelMessage[] All(MessageChannel c) => [new NetOpen(Class: 1), new NetOpenReply(Conn: c), new TcpSend([1], TcpSendValue: 1.5), new Failed(), new Open(1, "")];
                MessageChannel[] Channels(AppEnvironment environment) => [environment.Echo, environment.Startup, AppEnvironment.Connect().Echo];
            }
            """;

        Assert.That(Project(Source, ("api/net.interface.json", file), ("app.spec.json", Demo)).Problems(), Is.Empty);
    }

    [Test]
    public void A_call_gives_its_one_result_or_its_reply_and_no_name_hides_another()
    {
        var file = Interface("""
            {"name":"dispose","type":"call"}, {"name":"net_calls","type":"push"},
            {"name":"a","type":"call"}, {"name":"a_async","type":"call"},
            {"name":"open","type":"call","params":[{"name":"channel","type":"channel"},{"name":"timeout","type":"option<int32>"},
              {"name":"await","type":"bool"},{"name":"class","type":" list < list<uint8> > "},{"name":"result","type":"option<request>"}],
             "returns":[{"name":"net_open_reply","type":"list<request>"}]},
            {"name":"two","type":"call","returns":[{"name":"x","type":"bool"},{"name":"y","type":"option<channel>"}]}
            ], "records": [{"name":"request","fields":[]}
            """);
        const string Source = """
            using Api.Net; using ProcessLib.Channels; using System.Threading.Tasks;
            class Use
            {
                async Task All(MessageChannel c)
                {
                    c.NetDispose();
                    await c.NetDisposeAsync(TimeSpan.Zero, default);
                    IReadOnlyList<NetRequest> one = await c.OpenAsync(channel: c, timeout: 1, @await: true, @class: [[1]], result: null);
                    TwoReply two = c.Two();
                    _ = new NetCalls();
                }
            }
            """;

        Assert.That(Project(Source, ("api/net.interface.json", file)).Problems(), Is.Empty);
    }

    [TestCase("int32[]", "\"int32[]\" is not known here. Write \"list<int32>\".")]
    [TestCase("list<string?>", "\"string?\" is not known here. Write \"option<string>\".")]
    [TestCase("list<Point>", "\"Point\" is not known here. Write one of \"int8\"")]
    [TestCase("map<string, int32>", "\"map<string, int32>\" is not known here")]
    [TestCase("list", "\"list\" needs a type between < and >")]
    [TestCase("option< >", "\"option< >\" needs a type between < and >")]
    [TestCase("list<list<bool>", "\"list<bool\" needs a type between < and >")]
    [TestCase("option<option<bool>>", "JSON has one null")]
    [TestCase("list<list<list<list<list<list<list<list<list<bool>>>>>>>>>", "Lists and options go at most 8 deep")]
    public void A_wrong_type_is_one_error_at_its_line(string type, string expected) => A_wrong_interface_is_one_error_at_its_line(
        $$"""
        {"name":"a","type":"push","params":[
        {"name":"v","type":"{{type}}"}]}], "records": [{"name":"point","fields":[]}
        """,
        "PLC002 3: " + expected);

    [TestCase("""{"name":"p"}""", "\"fields\" is missing")]
    [TestCase("""{"name":"string","fields":[]}""", "\"string\" is a built-in type")]
    [TestCase("""{"name":"p","fields":[]},{"name":"P","fields":[]}""", "The interface has a type P already. Rename this record.")]
    [TestCase("""{"name":"p","fields":[{"name":"x","type":"bool"},{"name":"x","type":"bool"}]}""", "The record has a field 'x' already")]
    [TestCase("""{"name":"p","fields":[{"name":"x","type":"q"}]},{"name":"q","fields":[{"name":"x","type":"q"}]}""", "\"q\" holds itself")]
    [TestCase("""{"name":"p","fields":[{"name":"x","type":"option<p>"}]}""", "\"p\" holds nothing but an option of itself")]
    public void A_wrong_record_is_one_error_at_its_line(string records, string expected) =>
        A_wrong_interface_is_one_error_at_its_line("], \"records\": [\n" + records, "PLC002 3: " + expected);

    [TestCase("""{"name":"a","type":"call" "params":[]}""", "PLC001 2: This is not JSON")]
    [TestCase(
        """{"name":"a","type":"call","params":[{"name":"v","type":"int"}]}""",
        "PLC002 2: \"int\" is not known here. Write one of \"int8\"")]
    [TestCase("""{"name":"a","type":"call","retruns":[]}""", "PLC002 2: \"retruns\" is no field here")]
    [TestCase("""{"name":"a"}""", "PLC002 2: \"type\" is missing")]
    [TestCase("""{"name":"1 a","type":"push"}""", "PLC002 2: \"1 a\" is no name")]
    [TestCase("""{"name":"1a","type":"push"}""", "PLC002 2: \"1a\" cannot be a name in C#")]
    [TestCase("""{"name":"a","type":"push","returns":[{"name":"v","type":"bool"}]}""", "PLC002 2: Only a call has a reply")]
    [TestCase(
        "{\"name\":\"a\",\"type\":\"call\"},\n{\"name\":\"a-reply\",\"type\":\"push\"}",
        "PLC002 3: The interface has a type AReply already")]
    [TestCase("""{"name":"a","type":"push","params":{}}""", "PLC002 2: Write a list here")]
    public void A_wrong_interface_is_one_error_at_its_line(string messages, string expected) =>
        Assert.That(
            Project("", ("api/net.interface.json", Interface(messages))).Problems(),
            Has.Count.EqualTo(1).And.All.StartsWith(expected));

    [TestCase("\"service\"", "\"device\"", "PLC002 1: \"device\" is not known here. Write \"service\".")]
    [TestCase("\"name\":\"echo\"", "\"name\":\"startup\"", "PLC002 1: The name 'startup' is taken")]
    [TestCase("demo", @"a\n\u001b", @"PLC002 1: ""a\u000a\u001b"" is no name")]
    [TestCase("app/v0", "app/v1", "PLC002 1: \"app/v1\" is not known here")]
    [TestCase("provides", "provide", "PLC002 1: \"provide\" is no field here")]
    [TestCase("]}}", "]}", "PLC001 1: The JSON ends too soon")]
    public void A_wrong_spec_is_one_error(string right, string wrong, string expected) =>
        Assert.That(
            Project("", ("app.spec.json", Demo.Replace(right, wrong))).Problems(),
            Has.Count.EqualTo(1).And.All.StartsWith(expected));

    [Test]
    public void Without_the_package_interfaces_are_skipped_and_a_spec_asks_for_it()
    {
        var build = Project("", ("api/net.interface.json", Interface("")), ("app.spec.json", Demo)) with { References = [] };
        Assert.That(build.Problems(), Has.Count.EqualTo(1).And.All.StartsWith("PLC003"));
    }

    private static string Interface(string messages) =>
        "{\"name\":\"net\",\"kind\":\"interface/v0\",\"spec\":{\"messages\":[\n" + messages + "]}}";

    private static Build Project(string source, params (string, string)[] files) =>
        new(source) { Files = files, References = [File.ReadAllBytes(typeof(AppSpec).Assembly.Location)] };
}
