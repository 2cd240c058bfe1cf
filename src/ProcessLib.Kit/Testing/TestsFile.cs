using Tomlyn;
using Tomlyn.Model;

namespace ProcessLib.Kit;

/// <summary>
/// A <c>tests.toml</c> (TST-1), with its paths made full. It needs fewer keys than kit does, and ignores those for a chain or for Rust.
/// </summary>
internal sealed record TestsFile(string Folder, bool KeepsHomes, bool AlwaysPrints, IReadOnlyList<TestSuite> Suites)
{
    public const string Name = "tests.toml";

    /// <param name="path">The file, its folder, or the folder that has that as <c>test</c>.</param>
    public static TestsFile Load(string path)
    {
        var file = new[] { path, Path.Combine(path, Name), Path.Combine(path, "test", Name) }.FirstOrDefault(File.Exists)
            ?? throw new KitException(
                $"{Path.GetFullPath(path)} is no file, and has no {Name} or test/{Name}. Give a package's folder, or its {Name}.");
        var folder = Path.GetDirectoryName(Path.GetFullPath(file))!;
        var problems = new List<string>();
        var read = new TomlFields(Parse(file), "", problems).ReadAll(top =>
        {
            var tests = new TestsFile(
                folder,
                top.Flag("persist_home") ?? false,
                top.Flag("always_print_node_output") ?? false,
                top.Tables("tests", "[[tests]]", suite => ReadSuite(suite, folder)));
            top.Ignore("runtime", "runtime_build_release");
            if (tests.Suites.Count == 0 && problems.Count == 0)
                top.Report("tests", "there are none. Add a [[tests]] table.");
            return tests;
        });
        return problems.Count == 0 ? read : throw new KitException(string.Join('\n', problems.Select(problem => $"{file}: {problem}")));
    }

    private static TomlTable Parse(string file)
    {
        var text = File.ReadAllText(file).Replace("\r\n", "\n").Replace('\r', '\n');
        if (text.IndexOf('\uFFFD') is >= 0 and var at)
            throw new KitException($"{file}: line {text.AsSpan(0, at).Count('\n') + 1} is not UTF-8. Save the file as UTF-8.");
        try
        {
            return TomlSerializer.Deserialize<TomlTable>(text, new TomlSerializerOptions { SourceName = Path.GetFileName(file) }) ?? [];
        }
        catch (TomlException e)
        {
            throw new KitException($"{file} is not TOML: {e.Message.Split('\n')[0].TrimEnd()}", e);
        }
    }

    private static TestSuite ReadSuite(TomlFields fields, string folder)
    {
        var suite = new TestSuite(
            Packages("dependency_package_paths"),
            fields.Tables("setup_packages", "[{ path = \"..\", run = true }]", ReadSetup),
            fields.Texts("setup_scripts"),
            Packages("test_package_paths"),
            fields.Texts("test_scripts"),
            (ulong)(fields.Number("timeout_secs", 1, uint.MaxValue) ?? 60),
            ReadFeatures(fields),
            fields.Tables("nodes", "[[tests.nodes]]", node => ReadNode(node, folder)));
        fields.Ignore("fakechain_router", "hyperapp");
        if (suite.Nodes.Count == 0)
            fields.Report("nodes", "there are none. Add a [[tests.nodes]] table with a fake_node_name.");
        if (suite.Tests.Count + suite.TestScripts.Count == 0)
            fields.Report(
                "test_package_paths",
                "there is nothing to run. List a test package's folder here, or a command in test_scripts.");
        if (!suite.Features.All(feature => feature.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_')))
            fields.Report("features", "a feature's name has only letters, digits, '-' and '_'.");
        RequireDistinct("test_package_paths", "folder name", suite.Tests.Select(Path.GetFileName));
        RequireDistinct("nodes", "name", suite.Nodes.Select(node => node.Name));
        RequireDistinct("nodes", "home", suite.Nodes.Select(node => node.Home));
        RequireDistinct("nodes", "port", suite.Nodes.Select(node => node.Port == 0 ? null : $"{node.Port}"));
        return suite;

        List<string> Packages(string key) => fields.Texts(key).ConvertAll(path => Existing(fields, key, path));

        SetupPackage ReadSetup(TomlFields setup)
        {
            if (!setup.Has("path"))
                setup.Report("path", "it is missing. Give the package's folder.");
            return new(Existing(setup, "path", setup.Text("path") ?? "."), setup.Flag("run") ?? true);
        }

        string Existing(TomlFields table, string key, string path)
        {
            var full = FullPath(folder, path);
            if (!Directory.Exists(full))
                table.Report(key, $"there is no folder {full}. Paths are relative to this file.");
            return full;
        }

        void RequireDistinct(string key, string what, IEnumerable<string?> values)
        {
            foreach (
                var same in values.Where(value => !string.IsNullOrEmpty(value)).GroupBy(value => value).Where(group => group.Count() > 1))
                fields.Report(key, $"two have the {what} {same.Key}. Give each its own.");
        }
    }

    // kit takes a list, and its --features one text with commas.
    private static string[] ReadFeatures(TomlFields fields)
    {
        var given = fields.IsText("features") ? [fields.Text("features") ?? ""] : fields.Texts("features");
        return fields.Has("features") ? string.Join(',', given).Split([',', ' '], StringSplitOptions.RemoveEmptyEntries) : ["test"];
    }

    private static SuiteNode ReadNode(TomlFields fields, string folder)
    {
        var name = fields.Text("fake_node_name");
        if (!fields.Has("fake_node_name"))
            fields.Report("fake_node_name", "it is missing. Name the node, as in \"first.os\".");
        else if (name is not null && !Names.IsNode(name))
            fields.Report("fake_node_name", "it takes lower-case letters, digits, '-' and '.', as in \"first.os\".");
        var node = new SuiteNode(
            name is null ? "" : Names.OfFakeNode(name),
            (int)(fields.Number("port", 0, ushort.MaxValue) ?? 0),
            fields.Text("home") is { } home ? FullPath(folder, home) : null,
            fields.Text("password") ?? HttpOptions.DefaultPassword,
            (int)(fields.Number("runtime_verbosity", 0, 3) ?? 0));
        fields.Ignore("rpc");
        return node;
    }

    // No path has a NUL, and one that is given is then reported as missing.
    private static string FullPath(string folder, string path) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(path.Replace('\\', '/').Replace('\0', '?'), folder));
}

/// <summary>One <c>[[tests]]</c> table, which gets nodes of its own. The first of them runs the tests.</summary>
internal sealed record TestSuite(
    IReadOnlyList<string> Dependencies,
    IReadOnlyList<SetupPackage> Setups,
    IReadOnlyList<string> SetupScripts,
    IReadOnlyList<string> Tests,
    IReadOnlyList<string> TestScripts,
    ulong TimeoutSeconds,
    IReadOnlyList<string> Features,
    IReadOnlyList<SuiteNode> Nodes);

internal sealed record SetupPackage(string Folder, bool IsInstalled);

internal sealed record SuiteNode(string Name, int Port, string? Home, string Password, int Verbosity);
