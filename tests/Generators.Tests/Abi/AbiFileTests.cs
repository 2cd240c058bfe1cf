using System.Text.Json.Nodes;
using ProcessLib.Eth;
using ProcessLib.TestSupport;

namespace Generators.Tests;

public class AbiFileTests
{
    private const string Abi = """
        [{"type":"constructor","inputs":[{"name":"bytecode","type":"uint8"}]},{"type":"receive"},
         {"type":"function","name":"_owner","inputs":[],"outputs":[{"name":"","type":"bool"}]},
         {"type":"function","name":"owner","inputs":[],"outputs":[{"name":"","type":"address"}]},
         {"type":"event","name":"Set","anonymous":false,"inputs":[{"name":"to","type":"tuple[2]","indexed":true,
           "internalType":"struct A.Spot[2]","components":[{"name":"spot","type":"int"},{"name":"_","type":"bytes"}]}]},
         {"type":"error","name":"No","inputs":[{"name":"equals","type":"string[]"},{"name":"_equals","type":"bytes7"}]}]
        """;

    [TestCase("Box.abi", "ABI", "new byte[] { 0x60, 0x80 }, 7")]
    [TestCase("box.abi.json", """{"_format":"hh-sol-artifact-1","abi":ABI,"bytecode":"0x6080"}""", "7")]
    [TestCase("Box.abi.json", """{"abi":ABI,"bytecode":{"object":"0x6080","linkReferences":{}},"metadata":{"url":"a\/b"}}""", "7")]
    [TestCase("Box.abi.json", """{"abi":ABI,"evm":{"bytecode":{"object":"6080"}}}""", "7")]
    [TestCase("Box.abi.json", """{"abi":ABI,"bytecode":"0x60__$unlinked$__"}""", "new byte[] { 0x60, 0x80 }, 7")]
    public void Each_form_of_file_gives_the_same_class(string file, string form, string arguments)
    {
        var build = With(form.Replace("ABI", Abi), file, $$"""
            public static class Probe
            {
                static ContractCall<EthAddress> Owner(BoxContract box) => box.Owner();
                public static string Run() => Hex.FromBytes(BoxContract.Deployment({{arguments}}).Data) + BoxContract.SetEvent.Signature;
            }
            """);

        Assert.That(build.Run(), Is.EqualTo($"0x6080{7:x64}Set((int256,bytes)[2])"));
    }

    [TestCase("[{", "PLE001 1: The JSON ends too soon")]
    [TestCase("{}", "PLE002 1: \"abi\" is missing")]
    [TestCase("[\n\"function f()\"]", "PLE002 2: Write an object here")]
    [TestCase("""[{"type":"method"}]""", "\"method\" is not known here")]
    [TestCase("""[{"name":"f()","inputs":[]}]""", "\"f()\" is no name in Solidity")]
    [TestCase("""[{"name":"f"}]""", "\"inputs\" is missing")]
    [TestCase("""[{"name":"f","inputs":[{"type":"uint7"}]}]""", "\"uint7\" is no type")]
    [TestCase("""[{"name":"f","inputs":[{"type":"bool[0]"}]}]""", "\"bool[0]\" is no type")]
    [TestCase("""[{"name":"f","inputs":[{"type":"tuple"}]}]""", "\"components\" is missing")]
    [TestCase("""[{"type":"event","name":"E","inputs":[{"type":"bool","indexed":"yes"}]}]""", "Write true or false")]
    [TestCase("""{"abi":[],"bytecode":"0x6"}""", "not pairs of hex digits")]
    public void A_fault_is_named_with_its_line(string json, string expected) =>
        Assert.That(With(json).Problems(), Has.One.Items.And.All.Contain(expected));

    [Test]
    public void What_has_no_code_fails_only_where_it_is_used()
    {
        const string Odd = """[{"type":"event","name":"E","anonymous":true,"inputs":[]},{"name":"f","inputs":[{"type":"function"}]}]""";
        const string Use = "class C { object M(BoxContract box) => (BoxContract.EEvent, box.F(1)); }";

        Assert.That(With(Odd).Problems(), Is.Empty);
        Assert.That(string.Concat(With(Odd, source: Use).Problems()), Does.Contain("anonymous").And.Contain("no C# type for function"));
    }

    [Test]
    public void Structs_may_nest_deeply()
    {
        var input = Enumerable.Range(0, 40).Aggregate(
            """{"type":"bool"}""",
            (inner, _) => $$"""{"type":"tuple","components":[{{inner}}]}""");

        Assert.That(With($$"""[{"name":"f","inputs":[{{input}}]}]""").Problems(), Is.Empty);
    }

    [Test]
    public void Two_files_of_one_name_are_refused_and_a_project_without_Ethereum_ignores_them()
    {
        var build = With("[]") with { Source = "", Files = [("a/Box.abi", "[]"), ("b/Box.abi.json", "[]")] };

        Assert.That(build.Problems(), Has.One.Items.And.All.Contain("a/Box.abi also gives BoxContract"));
        Assert.That((build with { Packages = [] }).Problems(), Is.Empty);
    }

    [Test]
    public void Any_file_gives_code_that_compiles_or_errors_of_its_own()
    {
        string[] texts =
        [
            "", "$", "_1", "class", "Set", "setEvent", "SetLog", "spot", "Spot", "noData", "owner", "OWNER", "boxContract", "deployment",
            "v", "contract", "getType", "a\\nb", "*/", "event", "error", "function", "constructor", "tuple", "uint", "string[1][]", "fixed",
            "struct Equals", "struct $", "struct Owner",
        ];
        string[] values = ["null", "1", "[]", "{}", "true", .. texts.Select(text => $"\"{text}\"")];
        var random = Fuzz.Random(21);
        for (var round = 0; round < Fuzz.Rounds(3); round++)
        {
            // Many files to a compilation, which is what takes the time.
            var files = Enumerable.Range(0, 100).Select(i => ($"Box{(i == 0 ? "" : i)}.abi", Changed())).ToArray();
            Assert.That((With("") with { Files = files }).Problems(), Has.All.StartWith("PLE002"));
        }

        string Changed()
        {
            var root = JsonNode.Parse(Abi)!;
            for (var changes = random.Next(1, 5); changes > 0; changes--)
                Fuzz.ChangeOne(root, random, values);
            return root.ToJsonString();
        }
    }

    private static Build With(string json, string file = "Box.abi", string? source = null) =>
        new(source is null ? "" : "using Api.Contracts; using ProcessLib.Eth; " + source)
        {
            Files = [(file, json)],
            Packages = [typeof(Contract).Assembly],
        };
}
