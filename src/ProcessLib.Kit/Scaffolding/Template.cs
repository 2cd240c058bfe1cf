using System.Text.RegularExpressions;

namespace ProcessLib.Kit;

/// <summary>
/// What <c>pkit new</c> makes: the files of <c>templates/common</c>, then those of <c>templates/NAME</c>, then with <c>--ui</c> those of
/// <c>templates/NAME.ui</c>. A later file replaces an earlier one. <see cref="Render"/> lists the <c>__words__</c> that are filled in.
/// </summary>
/// <param name="Name">Its folder, and its name for <c>--template</c>.</param>
/// <param name="Summary">A few words for the help.</param>
/// <param name="FirstLine">A terminal line that shows it working.</param>
internal sealed partial record Template(string Name, string Summary, string FirstLine)
{
    private const string Root = "templates/";
    private const string Process = "__package__:__package__:__publisher__";

    // Folders that mean something else in a package, and names that .NET has taken.
    private static readonly string[] Reserved =
    [
        "api",
        "pkg",
        "ui",
        "test",
        "tests",
        "target",
        "bin",
        "obj",
        "dist",
        "processlib",
        "system",
    ];

    /// <summary>The first is the default.</summary>
    public static IReadOnlyList<Template> All { get; } =
    [
        new("chat", "messages between nodes, with a script and a test; has --ui", "send:__package__:__publisher__ our Hello")
        {
            IsTested = true,
        },
        new("echo", "prints what it is sent", "m our@__package__:__package__:__publisher__ '[1, 2]' -a 5"),
        new("blank", "an app with no handlers yet", "top __package__:__package__:__publisher__"),
        new("fibonacci", "a typed API and a script", "number:__package__:__publisher__ 10"),
        new("service", "a server and its client, on channels", "m our@client:__package__:__publisher__ 42 -a 5"),
        new("file-transfer", "files between nodes, with workers, scripts and a test", "list-files:__package__:__publisher__ our")
        {
            IsTested = true,
        },
    ];

    /// <summary>Each has the files of <c>templates/NAME.javascript</c> in place of the C# ones.</summary>
    public static IReadOnlyList<Template> InJavaScript { get; } =
    [
        new("chat", "", $"m our@{Process} '{{\\\"History\\\": \\\"fake2.dev\\\"}}' -a 5") { IsJavaScript = true },
        new("echo", "", $"m our@{Process} '[1, 2]' -a 5") { IsJavaScript = true },
        new("fibonacci", "", $"m our@{Process} '{{\\\"Number\\\": 10}}' -a 5") { IsJavaScript = true },
    ];

    public bool IsJavaScript { get; init; }

    /// <summary>Whether it has a test package, for which <c>templates/tested</c> gives all but the code.</summary>
    public bool IsTested { get; init; }

    public bool HasUi => !IsJavaScript && Layer(Name + ".ui").Any();

    /// <summary>Fills the <c>__words__</c> of a path or a text. Any other word between double underscores stays.</summary>
    public static string Render(string text, PackageId id, string version) => Word().Replace(text, word => word.Groups[1].Value switch
    {
        "package" => id.Name,
        "publisher" => id.Publisher,
        "api" => $"{id.Name}_{id.Publisher}-v0", // kit has a colon there, with which Windows cannot check a repository out.
        "world" => WorldOf(id),
        "version" => version,
        "dot" => ".",
        _ => word.Value,
    });

    public void CheckName(PackageId id)
    {
        if (new DiskNames(windows: true).ToDisk(id.Name) != id.Name)
            throw new KitException($"Windows allows no folder named {id.Name}. Choose another name with --package, such as my-{id.Name}.");
        if (Reserved.Contains(id.Name) || Layers(withUi: false).Any(file => file.Path.StartsWith(id.Name + "/", StringComparison.Ordinal)))
            throw new KitException(
                $"A package made from {Name} has another use for the name {id.Name}. Choose another with --package, such as my-{id.Name}.");
    }

    /// <summary>Gives the text of each file of a new package, by its path there.</summary>
    /// <param name="id">The package's id.</param>
    /// <param name="withUi">Whether to add the UI's files.</param>
    /// <param name="version">The version of our packages that it is to reference.</param>
    public Dictionary<string, string> GetFiles(PackageId id, bool withUi, string version)
    {
        var sources = new Dictionary<string, string>();
        foreach (var (path, resource) in Layers(withUi))
            sources[path] = resource;
        var files = sources.ToDictionary(source => Render(source.Key, id, version), source => Render(Read(source.Value), id, version));
        var projects = files.Keys.Where(path => path.EndsWith(".csproj", StringComparison.Ordinal)).Order(StringComparer.Ordinal);
        var listed = string.Concat(projects.Select(path => $"  <Project Path=\"{path}\" />\n"));
        if (!IsJavaScript)
            files[id.Name + ".slnx"] = $"<Solution>\n{listed}</Solution>\n";
        return files;
    }

    // Each word of a WIT name begins with a letter.
    private static string WorldOf(PackageId id) => string.Join(
        '-',
        $"{id.Name}-{id.Publisher.Replace(".", "-dot-")}-v0"
            .Split('-', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => char.IsAsciiDigit(word[0]) ? "n" + word : word));

    private IEnumerable<(string Path, string Resource)> Layers(bool withUi) => IsJavaScript
        ? [
            .. Layer("common").Where(file => Path.GetExtension(file.Path) is not (".csproj" or ".props")),
            .. Layer(Name).Where(file => Path.GetExtension(file.Path) == ".wit"),
            .. Layer(Name + ".javascript"),
        ]
        : [.. Layer("common"), .. IsTested ? Layer("tested") : [], .. Layer(Name), .. withUi ? Layer(Name + ".ui") : []];

    private static IEnumerable<(string Path, string Resource)> Layer(string folder) =>
        from resource in typeof(Template).Assembly.GetManifestResourceNames()
        let path = resource.Replace('\\', '/')
        where path.StartsWith($"{Root}{folder}/", StringComparison.Ordinal)
        select (path[(Root.Length + folder.Length + 1)..], resource);

    private static string Read(string resource)
    {
        using var reader = new StreamReader(typeof(Template).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }

    [GeneratedRegex("__([a-z]+)__")]
    private static partial Regex Word();
}
