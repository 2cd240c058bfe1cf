using CsCheck;
using ProcessLib.Generators.Wit;
using ProcessLib.TestSupport;

namespace Generators.Tests;

public sealed class WitBuildTests
{
    private const string Own = "/p/api/a-b.os-v0.wit";
    private const string Ping = "interface a { record ping { n: u8 } }";

    [TestCase("record r { a: u8 b: u8 }", "PLW001 2: Expected ',' or '}', but found 'b'.")]
    [TestCase(
        "record r { file_name: u8 }",
        "PLW001 2: 'file_name' is not a WIT name, which is ASCII words joined by hyphens. Write 'file-name'.")]
    [TestCase("record r { from: u8 }", "PLW001 2: 'from' is a keyword. As a name, write '%from'.")]
    [TestCase("struct r { }", "PLW001 2: Expected 'record', 'variant', 'enum', 'type', 'use' or a function, but found 'struct'.")]
    [TestCase("variant v { }", "PLW001 2: 'v' has no cases.")]
    [TestCase("type t = option<u8, u8>;", "PLW001 2: 'option' cannot take 2 types.")]
    [TestCase("type\u00a0t = u8;", "PLW001 2: Expected a name, but found the character U+00A0.")]
    [TestCase("/* open", "PLW001 2: This comment does not end.")]
    [TestCase("record r { a: address }", "PLW002 2: There is no type 'address' in 'a'. Add 'use standard.{address};'.")]
    [TestCase("record r { a: i32 }", "PLW002 2: There is no type 'i32' in 'a'. Write 's32'.")]
    [TestCase("use other.{x};", "PLW002 2: There is no interface 'other'. If a dependency defines it")]
    [TestCase("enum e { a, A }", "PLW002 2: 'A' is defined twice.")]
    [TestCase("enum e { a } type e = u8;", "PLW002 2: 'e' is defined twice.")]
    [TestCase("record r { a: list<s> } type s = r;", "PLW002 2: 'r' holds itself")]
    [TestCase("} world w { import missing;", "PLW002 2: There is no interface 'missing'.")]
    [TestCase("flags f { a } record r { f: f }", "PLW004 2: 'f' is flags, which has no JSON form")]
    [TestCase("resource h { constructor(a: u8); get: static func() -> own<h>; }", "PLW004 2: 'h' is a resource")]
    public void A_problem_has_its_line_and_its_fix(string item, string problem) =>
        Assert.That(Problems("", (Own, $"interface a {{\n{item}\n}}")), Has.Count.EqualTo(1).And.One.StartsWith(problem));

    [Test]
    public void A_path_with_a_colon_goes_in_the_text_where_MSBuild_keeps_it() => Assert.That(
        Problems("", ("/p/api/a:b.os-v0.wit", "interface a {\n  ?")),
        Has.Count.EqualTo(1).And.One.StartsWith("PLW001 1: /p/api/a:b.os-v0.wit(2,3): Expected"));

    [Test]
    public void A_function_is_warned_about_and_the_types_are_generated() => Assert.That(
        Problems("class C { public Api.A.Ping? Ping { get; set; } }",
            (Own, "interface a { record ping { n: u8 }\nsend: func(p: ping) -> result<_, string>; }")),
        Has.Count.EqualTo(1).And.One.StartsWith("PLW003 2: The function 'send' is not generated"));

    [Test]
    public void Dependencies_are_generated_once_and_the_own_file_wins()
    {
        const string Dependency = "package x:y@1.0.0-rc.1; @since(version = 1.0.0) interface b { enum e { x } } world w { import absent; }";
        Assert.That(
            Problems(
                "class C { public byte[] M() => Json.Serialize(new Api.A.Ping(Api.B.E.X)); }",
                (Own, "interface a { use x:y/b@1.0.0.{e}; record ping { e: e } }"),
                ("/p/target/wit/self/a:b.os-v0.wit", Ping),
                ("/p/target/wit/one/b.wit", Dependency),
                ("/p/target/wit/two/b.wit", Dependency),
                ("/p/target/wit/hyperware.wit", "interface standard { our: func(); }")),
            Is.Empty);
        Assert.That(
            Problems("", (Own, Ping), ("/p/target/wit/c.wit", "interface a { }")), Has.One.Contains("'a' is also defined in " + Own));
    }

    [Test]
    public void Projects_of_one_package_share_its_types()
    {
        var library =
            new Build("public static class Shared { public static Api.A.Ping Ping => new(7); }") { Name = "Shared", Files = [(Own, Ping)] };
        var app = new Build("public static class Probe { public static object Run() => Json.Serialize<Api.A.Ping>(Shared.Ping); }")
        {
            Files = [(Own, Ping)],
            References = [library.Image()],
        };
        Assert.That(app.Run(), Is.EqualTo("""{"n":7}"""u8.ToArray()));
    }

    [Test]
    public void A_comment_cannot_become_code() =>
        Assert.That(Problems("", (Own, "interface a {\n/// x\u2028#error a\u0085#error b\n/** \n#error c */ enum e { x } }")), Is.Empty);

    [Test]
    public void A_file_cannot_exhaust_the_compiler()
    {
        var deep = $"type t = {string.Concat(Enumerable.Repeat("list<", 100_000))}";
        var chain = string.Concat(Enumerable.Range(0, 100).Select(i => $"type t{i} = t{i + 1};")) + "type t100 = u8;";
        var doubling = string.Concat(Enumerable.Range(0, 60).Select(i => $"type t{i + 1} = tuple<t{i}, t{i}>;")) + "type t0 = u8;";
        Assert.That(Problems("", (Own, $"interface a {{ {deep} }}")), Has.One.Contains("nested more than"));
        Assert.That(Problems("", (Own, $"interface a {{ {chain} }}")), Has.One.Contains("ends a chain"));
        Assert.That(Problems("", (Own, $"interface a {{ {doubling} }}")), Has.One.Contains("too large"));
    }

    [Test]
    public void A_damaged_file_gives_a_diagnostic_or_code_that_compiles()
    {
        using var reader = new StreamReader(typeof(WitBuildTests).Assembly.GetManifestResourceStream("shop.wit")!);
        var words = System.Text.RegularExpressions.Regex.Split(reader.ReadToEnd(), @"(?<![\w%-])|(?![\w-])");
        string[] extras =
            ["%", "/*", "/**", "*/", "@", "\0", "é", "->", "_", "1.0", "func", "resource", "value", "clone", "shop", "api", "item1", "A-1"];
        var edit = Gen.Select(Gen.Int[0, words.Length - 1], Gen.OneOfConst([.. words, .. extras, .. extras, ""]));
        var random = Fuzz.Pcg(2024);
        var (accepted, refused) = (new List<string>(), 0);
        for (var i = 0; i < Fuzz.Rounds(3000); i++)
        {
            var edited = words.ToArray();
            foreach (var (at, word) in edit.Array[1, 3].Generate(random, null, out _))
                edited[at] = word;
            var text = string.Concat(edited);
            var result = WitGeneration.Run([new(Own, text)], $"Api{i}");
            Assert.That(result.Diagnostics.Select(d => d.Location.GetLineSpan().Path), Is.All.EqualTo(Own), text);
            if (result.Diagnostics.Count > 0)
                refused++;
            else
                accepted.Add(text);
        }

        Assert.That(refused, Is.GreaterThan(1000));
        Assert.That(accepted, Has.Count.GreaterThan(50));
        foreach (var text in accepted.DistinctBy(
            text => string.Concat(WitGeneration.Run([new(Own, text)], "Api").Sources.Select(s => s.Fingerprint))).Take(15))
            Assert.That(Problems("", (Own, text)), Is.Empty, text);
    }

    private static List<string> Problems(string source, params (string Path, string Text)[] files) =>
        new Build(source) { Files = files }.Problems();
}
