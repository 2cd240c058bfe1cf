using static ProcessLib.Tests.InstallTests;

namespace ProcessLib.Tests;

/// <summary>Names that a package may not have, though its files are otherwise in order.</summary>
public class LimitTests : PackageFixture
{
    private static readonly PackageId App = new("app", "test.os");

    [TestCase("manifest.json", "manifest.json")]
    [TestCase("ui/a.js", "ui/a.js")]
    [TestCase("ui/a.js", "./ui//a.js")]
    [TestCase("ui/a.js", @"ui\a.js")]
    public void A_zip_with_two_entries_of_one_name_is_refused(string first, string second)
    {
        (string, string)[] manifest = first == "manifest.json" ? [] : [("manifest.json", "[]")];

        Assert.That(Refusal(() => InstallZip([.. manifest, (first, "[]"), (second, "[ ]")])), Does.Contain($"two entries named '{first}'"));
    }

    [Test]
    public void So_is_an_api_zip() => Assert.That(
        Refusal(() => Install(Draft().Write("pkg/api.zip", Zip(("a.wit", "1"), ("a.wit", "2"))))),
        Does.Contain("api.zip").And.Contain("two entries named 'a.wit'"));

    [TestCase(300, 1, "a name of over 255 bytes")]
    [TestCase(1, 200, "over 128 folders deep")]
    [TestCase(250, 20, "over 4096 characters")]
    public void A_long_entry_names_its_limit(int length, int depth, string limit)
    {
        var path = string.Join('/', Enumerable.Repeat(new string('a', length), depth));

        Assert.That(Refusal(() => InstallZip(("manifest.json", "[]"), (path, ""))), Does.Contain(limit).And.Length.LessThan(300));
    }

    [Test]
    [Platform("Linux")]
    public void An_entry_that_is_too_long_only_under_the_home_says_so()
    {
        var path = string.Join('/', Enumerable.Repeat(new string('a', 254), 16));

        Assert.That(Refusal(() => InstallZip(("manifest.json", "[]"), (path, ""))), Does.Contain("longer path than this system allows"));
    }

    [TestCase("process", "255")]
    [TestCase("script", "250")]
    [TestCase("package", "251")]
    public void A_long_name_is_refused_with_its_limit(string what, string limit)
    {
        var name = new string('a', 5000);
        var draft = what switch
        {
            "process" => Draft().Process("main").Write("pkg/manifest.json", $$"""
                [{"process_name":"{{name}}","process_wasm_path":"/main.wasm","on_exit":"None","request_networking":false,
                  "request_capabilities":[],"grant_capabilities":[],"public":true}]
                """),
            "script" => Draft().Write(
                "pkg/scripts.json", $$$"""{"{{{name}}}.wasm":{"root":false,"public":false,"request_networking":false}}"""),
            _ => Draft(name[..250]),
        };

        Assert.That(Refusal(() => Install(draft)), Does.Contain($"at most {limit} characters"));
    }

    [Test]
    public async Task The_longest_names_install()
    {
        var name = new string('a', 250);

        await Install(Draft(name[..243]).Script(name).Process(name));

        Assert.That(ProcessesOf($"{name[..243]}:test.os"), Is.EqualTo(new[] { name }));
    }

    private Task InstallZip(params (string Name, string Text)[] files) => Node.InstallAsync(Package.FromZip(Zip(files), App));

    private string Refusal(Func<Task> install)
    {
        var message = Assert.ThrowsAsync<PackageException>(() => install())!.Message;
        Assert.That(Node.GetPackages(), Is.Empty);
        return message;
    }
}
