using CsCheck;

namespace ProcessLib.Vfs.Tests;

public sealed class PathTests
{
    private static readonly Gen<string> Name = Gen.OneOfConst(
            "a",
            "A",
            "a:p.os",
            ":",
            ".",
            "..",
            " ",
            "\\",
            "\0",
            "\n",
            "*",
            "?",
            "C:",
            "con",
            "NUL",
            "com1",
            "é",
            "\uF03A",
            "~",
            "%2e")
        .Array[0, 3].Select(string.Concat);

    [TestCase("/a:p.os/d/f", "/a:p.os/d/f")]
    [TestCase("a:p.os/d", "/a:p.os/d")]
    [TestCase("//\\\\a:p.os//d/./f/", "/a:p.os/d/f")]
    [TestCase("/a:p.os/d/../../b:q.os/e/f", "/b:q.os/e/f")]
    [TestCase("/A b:É/d/x:y", "/A b:É/d/x:y")]
    [TestCase("", null)]
    [TestCase("/a:p.os", null)]
    [TestCase("/a:p.os/d/..", null)]
    [TestCase("/../vfs/a:p.os/d", null)]
    [TestCase("/a/d", null)]
    [TestCase("/a:/d", null)]
    [TestCase("/a:b:c/d", null)]
    [TestCase("/a:p.os/d/x\0", null)]
    public void VFS_9_to_11_paths_are_normalised_as_text(string text, string? normal) =>
        Assert.That(DrivePath.Parse(text)?.Text, Is.EqualTo(normal));

    [Test]
    public void Whatever_parses_is_in_its_drive_as_the_system_reads_it()
    {
        var root = Path.GetFullPath(Path.Join(Path.GetTempPath(), "vfs"));
        var parsed = 0;
        Gen.Select(Gen.OneOfConst("", "/", "/a:p.os/", "/a:p.os/d/"), Name.Array[0, 6], (start, names) => start + string.Join('/', names))
            .ForEach(
            text =>
            {
                if (DrivePath.Parse(text) is not { } path)
                    return;
                parsed++;
                var disk = Path.Join([root, .. path.Names.Select(DiskNames.OfThisSystem.ToDisk)]);
                Assert.That(Path.GetFullPath(disk), Is.EqualTo(disk));
                Assert.That(
                    Path.GetRelativePath(root, disk).Split(Path.DirectorySeparatorChar).Select(DiskNames.OfThisSystem.FromDisk),
                    Is.EqualTo(path.Names));
                Assert.That(path.Text + "/", Does.StartWith(path.Drive + "/"));
                Assert.That(path.Package.Split(':'), Has.Length.EqualTo(2).And.None.Empty);
            },
            usualRounds: 20_000);
        Assert.That(parsed, Is.GreaterThan(2000));
    }

    [TestCase("app:pub.os", "app\uF03Apub.os")]
    [TestCase("nul.txt", "\uF06Eul.txt")]
    [TestCase("COM1", "\uF043OM1")]
    [TestCase("a.", "a\uF02E")]
    [TestCase("console.txt", "console.txt")]
    public void Windows_gets_a_name_that_it_reads_as_a_plain_file(string name, string disk) =>
        Assert.That(new DiskNames(windows: true).ToDisk(name), Is.EqualTo(disk));

    [Test]
    public void Names_for_Windows_are_legal_and_read_back()
    {
        var names = new DiskNames(windows: true);
        Name.Where(names.CanStore).ForEach(
            name =>
            {
                Assert.That(names.ToDisk(name), Does.Not.Match("""[<>:"/\\|?*\x00-\x1f]|[. ]$|^(?i:con|nul|com1) *(\.|$)"""));
                Assert.That(names.FromDisk(names.ToDisk(name)), Is.EqualTo(name));
            },
            usualRounds: 5000);
    }
}
