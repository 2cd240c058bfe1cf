using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Channels;

/// <summary>Turns <c>app.spec.json</c> into <c>AppEnvironment</c>, which has the spec and a property for each channel.</summary>
internal static class AppSpecFile
{
    private const string Channels = ChannelGeneration.Channels;
    private const string Client = "global::ProcessLib.ChannelExtensions.get_Channels(global::ProcessLib.ProcessContext.Current)";

    private static readonly string[] TakenNames =
    [
        "AppEnvironment",
        "Spec",
        "Connect",
        "ConnectAsync",
        "With",
        "Equals",
        "GetHashCode",
        "GetType",
        "ToString",
    ];

    public static DeclaredSource Emit(string app, SpecValue spec, IEnumerable<InterfaceFile> interfaces, string rootNamespace)
    {
        spec.ExpectObject("depends", "provides");
        var needs = ReadNeeds(spec.Optional("depends"));
        var provides = (spec.Optional("provides")?.Items() ?? []).Select(service => service.Name()).OfType<string>().Distinct().ToList();
        var scope = new NameScope(TakenNames);
        var channels = needs.Select(need => (need.Name, Doc: $"The channel to the service <c>{need.Service}</c>."))
            .Append((Name: "startup", Doc: "Gives a Connect for each new client."))
            .Select(channel => (channel.Name, channel.Doc, Property: scope.Take(ChannelGeneration.Pascal(channel.Name), "Channel")))
            .ToList();

        var code = new CodeWriter();
        using (code.Block("namespace " + rootNamespace))
        {
            code.Line($"/// <summary>The channels that the app <c>{app}</c> starts with.</summary>");
            using var type = code.Block("internal sealed class AppEnvironment");
            using (code.Block($"private AppEnvironment({Channels}ChannelEnvironment environment)"))
                channels.ForEach(channel => code.Line($"{channel.Property} = environment.Take({CodeWriter.Literal(channel.Name)});"));
            foreach (var channel in channels)
            {
                code.Line($"/// <summary>{channel.Doc}</summary>");
                code.Line($"public {Channels}MessageChannel {channel.Property} {{ get; }}");
            }

            code.Line("/// <summary>What app.spec.json says, with the messages of the package's interface files.</summary>");
            code.Line($"public static {Channels}AppSpec Spec => new({CodeWriter.Literal(app)})");
            code.Line("{");
            code.Line($"    Depends = [{string.Join(", ", needs.Select(need => $"new({CodeWriter.Literal(need.Name)}, {CodeWriter.Literal(need.Service)})"))}],");
            code.Line($"    Provides = [{string.Join(", ", provides.Select(CodeWriter.Literal))}],");
            code.Line($"    Messages = [{string.Join(", ", interfaces.Select(file => ".. " + file.Messages))}],");
            code.Line("};");
            code.Line("/// <summary>Offers the app's services, and waits for those that it needs. By default the spec is <see cref=\"Spec\"/>.</summary>");
            code.Line($"public static AppEnvironment Connect({Channels}AppSpec spec = null) => new({Client}.Connect(spec ?? Spec));");
            code.Line("/// <inheritdoc cref=\"Connect\"/>");
            code.Line(
                $"public static async global::System.Threading.Tasks.Task<AppEnvironment> ConnectAsync({Channels}AppSpec spec = null,");
            code.Line($"    global::System.Threading.CancellationToken cancellationToken = default) => new(await {Client}.ConnectAsync(spec ?? Spec, cancellationToken));");
        }

        // It leaves no fingerprint in the assembly, so each project has its own.
        return new("AppEnvironment.json.g.cs", code.ToString(), "AppEnvironment");
    }

    private static List<(string Name, string Service)> ReadNeeds(SpecValue? list)
    {
        var needs = new List<(string Name, string Service)>();
        foreach (var need in list?.Items() ?? [])
        {
            // A device's other fields would only add noise.
            if ((need.Optional("type") is { } type && type.OneOf("service") is null) || !need.ExpectObject("name", "type", "interface"))
                continue;
            var nameField = need.Required("name", "\"echo\"");
            var (name, service) = (nameField?.Identifier(), need.Required("interface", "\"echo\"")?.Name());
            if (name is not null
                && needs
                    .Select(other => other.Name)
                    .Append("startup")
                    .Any(other => ChannelGeneration.Pascal(other) == ChannelGeneration.Pascal(name)))
                nameField!.Report($"The name '{name}' is taken. Give this dependency another.");
            else if (name is not null && service is not null)
                needs.Add((name, service));
        }

        return needs;
    }
}
