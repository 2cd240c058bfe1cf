using System.Text;

namespace ProcessLib.Tests;

/// <summary>What the terminal tells of files, aliases and packages' scripts.</summary>
public class LookingAroundTests : PackageFixture
{
    private const string Folder = "/app:test.os/pkg/docs";

    [SetUp]
    public Task InstallFiles() => Install(Draft()
        .Script("upper", "\"root\":false,\"request_networking\":false,\"help\":\"upper TEXT\\nShouts.\"")
        .Script("mute", "\"root\":false,\"request_networking\":false,\"help\":5")
        .Write("pkg/docs/a b.txt", "é")
        .Write("pkg/docs/wide.txt", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("wide")])
        .Write("pkg/docs/old.txt", Encoding.Latin1.GetBytes("un café"))
        .Write("pkg/docs/art/zero.bin", [0, 97, 115, 109])
        .Write("pkg/docs/art/noise.bin", [0x89, 0xff, 0xfe, 0x41]));

    [Test]
    public async Task Ls_lists_each_level_and_gives_a_files_size()
    {
        Assert.That((await Type("ls")).Split('\n'), Is.SupersetOf(new[] { "app:test.os/", "terminal:sys/" }));
        Assert.That((await Type("ls app:test.os")).Split('\n'), Does.Contain("pkg/"));
        Assert.That(await Type($"ls {Folder}/"), Is.EqualTo("a b.txt\nart/\nold.txt\nwide.txt"));
        Assert.That(await Type($"ls '{Folder}/a b.txt'"), Is.EqualTo($"{Folder}/a b.txt: 2 bytes"));
        foreach (var wrong in (string[])[$"{Folder}/none", "/no:such", "/../.."])
            Assert.That(await TypeBad($"ls {wrong}"), Does.StartWith($"cannot list {wrong}."));
    }

    [Test]
    public async Task Cat_prints_text_in_any_encoding_and_nothing_of_a_binary_file()
    {
        Assert.That((await Type($"cat {Folder}/wide.txt"), await Type($"cat {Folder}/old.txt")), Is.EqualTo(("wide", "un caf\uFFFD")));
        foreach (var path in (string[])[$"{Folder}/art/zero.bin", $"{Folder}/art/noise.bin"])
            Assert.That(await TypeBad($"cat {path}"), Is.EqualTo($"{path} is a binary file of 4 bytes, and cat prints only text."));
    }

    [TestCase("ls app", "app:test.os/")]
    [TestCase("cat /app:test.os/p", "/app:test.os/pkg/")]
    [TestCase($"echo x | echo {Folder}/art/", $"{Folder}/art/noise.bin", $"{Folder}/art/zero.bin")]
    [TestCase($"cat {Folder}/old.txt/")]
    [TestCase("cat /../../")]
    [TestCase("cat /no:such/pkg/")]
    [TestCase("help app", "app:test.os")]
    public void Paths_and_packages_are_completed(string line, params string[] words) =>
        Assert.That(Node.GetCompletions(line), Is.EqualTo(words));

    [Test]
    public async Task Aliases_are_listed_and_a_users_own_ls_outlasts_a_reboot()
    {
        await Type("alias ls upper:app:test.os");
        await Reboot(Options);

        Assert.That((await Type("alias")).Split('\n'), Is.Ordered.Using((IComparer<string>)StringComparer.Ordinal)
            .And.SupersetOf(new[] { "cat cat:terminal:sys", "ls upper:app:test.os" }));
    }

    [Test]
    public async Task Help_describes_a_packages_scripts_by_package_id_or_alias()
    {
        const string Upper = "upper:app:test.os\n    upper TEXT\n    Shouts.";
        await Type("alias u upper:app:test.os");

        Assert.That(await Type("help"), Does.EndWith("\nFor the scripts of app:test.os, type: help app:test.os"));
        Assert.That(
            await Type("help app:test.os"),
            Is.EqualTo($"mute:app:test.os\n    Its entry in scripts.json has no \"help\".\n{Upper}"));
        Assert.That((await Type("help upper:app:test.os"), await Type("help u")), Is.EqualTo((Upper, Upper)));
        Assert.That(await TypeBad("help nope:app:test.os"), Does.Contain("app:test.os has: upper, mute"));
    }

    [Test]
    public async Task A_script_can_take_its_arguments_as_words([Values] bool awaits)
    {
        var script = Test.AddProcess("words", _ =>
        {
            if (awaits)
                Script.Run((string[] args) => Task.FromResult(string.Join('|', args)));
            else
                Script.Run((string[] args) => string.Join('|', args));
        });

        Assert.That(
            (await Test.CallAsync(script, """ a  'b c' '' it's '{"m": "it's"}' "d e" """)).Text,
            Is.EqualTo("a|b c||it's|{\"m\": \"it's\"}|\"d|e\""));
    }
}
