using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Channels;

/// <summary>Declares the messages of one <c>*.interface.json</c>.</summary>
internal sealed class InterfaceFile
{
    private const string Channels = ChannelGeneration.Channels;

    // A message that had one of these names would be ambiguous wherever both namespaces are imported.
    private static readonly string[] TakenNames =
    [
        "Abort", "Connect", "Data", "Error", "Open", "OpenReply", "ChannelClosed", "UnknownMessage", "Dependency", "Readiness",
        "Request", "Response", "Message", "Address", "Blob", "Capability", "Result", "Unit", "Json", "Script",
    ];

    private static readonly Dictionary<string, string> Types = new()
    {
        ["int8"] = "sbyte",
        ["int16"] = "short",
        ["int32"] = "int",
        ["int64"] = "long",
        ["uint8"] = "byte",
        ["uint16"] = "ushort",
        ["uint32"] = "uint",
        ["uint64"] = "ulong",
        ["float32"] = "float",
        ["float64"] = "double",
        ["bool"] = "bool",
        ["string"] = "string",
        ["bytes"] = "byte[]",
        ["channel"] = Channels + "MessageChannel",
    };

    private readonly string _name;
    private readonly string _title;
    private readonly HashSet<string> _names;
    private readonly List<(Declaration Type, string WireName)> _messages = [];

    public InterfaceFile(string name, SpecValue spec, string rootNamespace)
    {
        (_name, _title) = (name, ChannelGeneration.Pascal(name));
        (Namespace, _names) = ($"{rootNamespace}.{_title}", [ListName]);
        spec.ExpectObject("messages");
        foreach (var message in spec.Required("messages", "[]")?.Items() ?? [])
            ReadMessage(message);
    }

    public string Namespace { get; }

    /// <summary>The C# expression that lists its message types.</summary>
    public string Messages => $"global::{Namespace}.{ListName}.All";

    private string ListName => _title + "Messages";

    public DeclaredSource Emit()
    {
        var code = new CodeWriter();
        using (code.Block("namespace " + Namespace))
        {
            foreach (var (type, _) in _messages)
                code.Line($"partial record {type.Name} : {Channels}IChannelMessage;");
            code.Line($"/// <summary>The messages of the interface <c>{_name}</c>.</summary>");
            using var list = code.Block("public static class " + ListName);
            code.Line("/// <summary>Them all, for the messages of a spec in code.</summary>");
            code.Line($"public static global::System.Collections.Generic.IReadOnlyList<{Channels}MessageType> All =>");
            code.Line("[");
            foreach (var (type, wireName) in _messages)
                code.Line($"    {Channels}MessageType.Of<global::{Namespace}.{type.Name}>({CodeWriter.Literal($"{_name}.{wireName}")}),");
            code.Line("];");
        }

        var declared = DeclarationEmitter.Emit(Namespace, _messages.Select(message => message.Type));
        return declared with
        {
            FileName = Namespace + ".Messages.json.g.cs",
            Text = declared.Text + code.ToString().Substring(CodeWriter.Header.Length),
        };
    }

    private static List<Member> ReadFields(SpecValue? list)
    {
        var fields = new List<Member>();
        foreach (var field in (list?.Items() ?? []).Where(field => field.ExpectObject("name", "type", "help", "capacity", "context")))
        {
            var nameField = field.Required("name", "\"value\"");
            var (name, type, help) = (
                nameField?.Identifier(),
                field.Required("type", "\"int32\"")?.OneOf([.. Types.Keys]),
                field.Optional("help")?.Text());
            if (name is not null && fields.Exists(other => other.Name == ChannelGeneration.Pascal(name)))
                nameField!.Report($"The message has a field '{name}' already. Rename one.");
            else if (name is not null && type is not null)
                fields.Add(new(ChannelGeneration.Pascal(name), [name], TypeUse.Of(Types[type]), help ?? ""));
        }

        return fields;
    }

    private void ReadMessage(SpecValue message)
    {
        if (!message.ExpectObject("name", "type", "params", "returns", "help", "context", "origin"))
            return;
        var nameField = message.Required("name", "\"ping\"");
        var (name, type, help) = (
            nameField?.Identifier(),
            message.Required("type", "\"call\"")?.OneOf("call", "push", "error"),
            message.Optional("help")?.Text());
        var (parameters, results) = (ReadFields(message.Optional("params")), ReadFields(message.Optional("returns")));
        if (type is "push" or "error" && results.Count > 0)
            message.Optional("returns")!.Report("Only a call has a reply. Write \"type\": \"call\", or remove \"returns\".");
        if (name is not null && Add(name, parameters, help ?? $"The message {name}.", nameField!) && type == "call")
            Add(name + "_reply", results, $"The reply to {name}.", nameField!);
    }

    private bool Add(string wireName, List<Member> fields, string doc, SpecValue at)
    {
        var name = ChannelGeneration.Pascal(wireName);
        name = TakenNames.Contains(name) ? _title + name : name;
        var isNew = _names.Add(name);
        if (isNew)
            _messages.Add((new(DeclarationKind.Record, name, fields, doc), wireName));
        else
            at.Report($"The interface has a type {name} already. Rename this message.");
        return isNew;
    }
}
