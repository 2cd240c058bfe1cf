using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class NewCommand : KitCommand
{
    private readonly Argument<string> _folder;
    private readonly Option<string> _package;
    private readonly Option<string> _publisher;
    private readonly Option<Template> _template;
    private readonly Option<bool> _ui;
    private readonly Option<string> _language;

    public NewCommand()
        : base("new", "n", "Make a package from a template")
    {
        _folder = this.Argument<string>("DIR", "A new or empty folder").AsPath();
        _package = this.Option<string>("--package", "-a", "The package's name [default: the folder's]", "NAME");
        _publisher = this.Option<string>("--publisher", "-u", "The node that publishes it", "NODE").Default("template.os");
        var summaries = string.Join('\n', Template.All.Select(template => $"{template.Name}: {template.Summary}"));
        _template = this.Option<Template>("--template", "-t", $"What to start from [default: {Template.All[0].Name}]\n{summaries}", "NAME")
            .ParsedBy(
                name => Template.All.FirstOrDefault(template => template.Name == name),
                "one of " + string.Join(", ", Template.All.Select(template => template.Name)));
        _ui = this.Option<bool>("--ui", null, "Add a web UI, if the template has one");
        _language = this.Option<string>("--language", "-l", "csharp, or javascript for chat, echo and fibonacci [default: csharp]", "NAME")
            .ParsedBy(name => name is "csharp" or "javascript" or "python" or "rust" ? name : null, "csharp or javascript");
    }

    public override IReadOnlyList<string> Examples => ["pkit new my-app", "pkit new \"My Work/fib\" -t fibonacci -a demo -u alice.os"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var typed = line.GetRequiredValue(_folder);
        var folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(typed));
        var id = IdOf(line.GetValue(_package) ?? Path.GetFileName(folder), line.GetRequiredValue(_publisher));
        var (template, withUi) = (InLanguage(line.GetValue(_template) ?? Template.All[0], line.GetValue(_language)), line.GetValue(_ui));
        if (withUi && !template.HasUi)
            throw new KitException(
                $"The template {template.Name} has no UI{(template.IsJavaScript ? " in JavaScript" : "")}. Leave out --ui, " +
                "or choose another.");
        template.CheckName(id);

        // A fresh repository counts as empty.
        if (File.Exists(folder)
            || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any(path => Path.GetFileName(path) != ".git")))
            throw new KitException($"{folder} is there already, and pkit writes over nothing. Choose a new or empty folder.");

        var feed = template.IsJavaScript ? null : await UserFeed.UpdateAsync(kit, stopping);
        foreach (var (path, text) in template.GetFiles(id, withUi, feed?.Version ?? ""))
            Files.Update(Path.Combine(folder, path), text);
        if (feed is not null)
            await PrepareForDotnetAsync(folder, feed, kit, stopping);
        kit.Screen.Print($"Made {id} in {folder}. Try it:");
        kit.Screen.Print(
            $"  pkit run {(typed.Contains(' ') ? $"\"{typed}\"" : typed)} -c \"{Template.Render(template.FirstLine, id, "")}\"");
        return 0;
    }

    private static Template InLanguage(Template template, string? language) => language switch
    {
        "javascript" => Template.InJavaScript.FirstOrDefault(other => other.Name == template.Name) ?? throw new KitException(
            $"{template.Name} is only in C#. JavaScript has {string.Join(", ", Template.InJavaScript.Select(other => other.Name))}."),
        "rust" => throw NotOurs("Rust", "Hyperware's kit: `kit new`, and then `kit build`"),
        "python" => throw NotOurs("Python", "componentize-py, for the world process-v1"),
        _ => template,
    };

    private static KitException NotOurs(string language, string tool) =>
        new($"pkit builds no {language}. Use {tool}. pkit keeps, runs and installs any component that is in a package's pkg folder.");

    private static async Task PrepareForDotnetAsync(string folder, UserFeed feed, KitContext kit, CancellationToken stopping)
    {
        // Now, and not at the first pkit build, so that a plain `dotnet build` and a test node find the package whole.
        foreach (var pkg in Directory.GetDirectories(folder, "pkg", SearchOption.AllDirectories))
            CapabilityStep.Complete(Path.GetDirectoryName(pkg)!, []);

        // Evicting lets an editor, or a plain `dotnet build`, get the current packages too.
        if (await Surroundings.FindProblemAsync(folder, stopping) is { } problem)
            kit.Screen.Say("warning: " + problem);
        else
            await feed.EvictStaleCopiesAsync(folder, stopping);
    }

    private static PackageId IdOf(string name, string publisher)
    {
        if (!Names.IsPackage(name) || name[0] == '-')
            throw new KitException(
                $"'{name}' cannot name a package: Hyperware takes only lower-case letters, digits and '-'. Use {Names.Mend(name.Replace('.', '-'), "my-app")}, as the folder or with --package."
            );
        return Names.IsNode(publisher)
            ? new PackageId(name, publisher)
            : throw new KitException(
                $"'{publisher}' cannot name a publisher: Hyperware takes only lower-case letters, digits, '-' and '.'. Use {Names.Mend(publisher, "template.os")}."
            );
    }
}
