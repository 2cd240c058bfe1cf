using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Channels;

/// <summary>Declares the records, messages and calls of one <c>*.interface.json</c>.</summary>
internal sealed class InterfaceFile
{
    private const string Channels = ChannelGeneration.Channels;

    // A message that had one of these names would be ambiguous wherever both namespaces are imported.
    private static readonly string[] TakenNames =
    [
        "Abort", "Connect", "Data", "Error", "Open", "OpenReply", "ChannelClosed", "UnknownMessage", "Dependency", "Readiness",
        "Request", "Response", "Message", "Address", "Blob", "Capability", "Result", "Unit", "Json", "Script",
    ];

    private readonly string _name;
    private readonly string _title;
    private readonly HashSet<string> _names;
    private readonly FieldTypes _types = new();
    private readonly List<Declaration> _records = [];
    private readonly List<(Declaration Type, string WireName, string Marker)> _messages = [];
    private readonly List<CallMethods.Call> _calls = [];

    public InterfaceFile(string name, SpecValue spec, string rootNamespace)
    {
        (_name, _title) = (name, ChannelGeneration.Pascal(name));
        (Namespace, _names) = ($"{rootNamespace}.{_title}", [ListName]);
        spec.ExpectObject("messages", "records");
        ReadRecords(spec.Optional("records"));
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
            foreach (var (type, _, marker) in _messages)
                code.Line($"partial record {type.Name} : {Channels}{marker};");
            if (_calls.Count > 0)
                CallMethods.Emit(code, Namespace, _title, new NameScope(_names).Take(_title + "Calls"), _calls);
            code.Line($"/// <summary>The messages of the interface <c>{_name}</c>.</summary>");
            using var list = code.Block("public static class " + ListName);
            code.Line("/// <summary>Them all, for the messages of a spec in code.</summary>");
            code.Line($"public static global::System.Collections.Generic.IReadOnlyList<{Channels}MessageType> All =>");
            code.Line("[");
            foreach (var (type, wireName, _) in _messages)
                code.Line($"    {Channels}MessageType.Of<global::{Namespace}.{type.Name}>({CodeWriter.Literal($"{_name}.{wireName}")}),");
            code.Line("];");
        }

        var declared = DeclarationEmitter.Emit(Namespace, _records.Concat(_messages.Select(message => message.Type)));
        return declared with
        {
            FileName = Namespace + ".Messages.json.g.cs",
            Text = declared.Text + code.ToString().Substring(CodeWriter.Header.Length),
        };
    }

    // All are named first, so that a field can have the type of a later one.
    private void ReadRecords(SpecValue? list)
    {
        var records = new List<(SpecValue Record, SpecValue NameField, string Name, string TypeName)>();
        foreach (var record in (list?.Items() ?? []).Where(record => record.ExpectObject("name", "fields", "help")))
        {
            if (record.Required("name", "\"point\"") is not { } nameField || nameField.Identifier() is not { } name)
                continue;
            if (FieldTypes.IsBuiltIn(name))
            {
                nameField.Report($"\"{name}\" is a built-in type. Rename this record.");
            }
            else if (TakeName(name, "record", nameField) is { } typeName)
            {
                _types.AddRecord(name, $"global::{Namespace}.{typeName}");
                records.Add((record, nameField, name, typeName));
            }
        }

        foreach (var (record, _, name, typeName) in records)
        {
            var fields = ReadFields(record.Required("fields", "[]"), "record");
            _records.Add(new(DeclarationKind.Record, typeName, fields, record.Optional("help")?.Text() ?? $"The record {name}."));
        }

        var byCode = _records.ToDictionary(record => $"global::{Namespace}.{record.Name}");
        for (var i = 0; i < records.Count; i++)
        {
            // C# keeps the constructor that takes only the record itself for copying.
            var problem = HoldsItself(_records[i], byCode)
                ? "holds itself, so it could never end. Make a field on the way an option or a list."
                : _records[i].Members is { Count: 1 } only && only[0].Type!.Code == $"global::{Namespace}.{_records[i].Name}?"
                    ? "holds nothing but an option of itself. Give it another field."
                    : null;
            if (problem is null)
                continue;
            records[i].NameField.Report($"\"{records[i].Name}\" {problem}");
            _records[i] = _records[i] with { Members = [] };
        }
    }

    private static bool HoldsItself(Declaration record, Dictionary<string, Declaration> byCode)
    {
        var (seen, open) = (new HashSet<string>(), new Stack<Declaration>([record]));
        while (open.Count > 0)
        {
            foreach (var field in open.Pop().Members)
            {
                if (byCode.TryGetValue(field.Type!.Code, out var held) && seen.Add(held.Name))
                    open.Push(held);
            }
        }

        return seen.Contains(record.Name);
    }

    private List<Member> ReadFields(SpecValue? list, string owner = "message")
    {
        var fields = new List<Member>();
        foreach (var field in (list?.Items() ?? []).Where(field => field.ExpectObject("name", "type", "help", "capacity", "context")))
        {
            var nameField = field.Required("name", "\"value\"");
            var (name, type, help) = (
                nameField?.Identifier(),
                field.Required("type", "\"int32\"") is { } typeField ? _types.Read(typeField) : null,
                field.Optional("help")?.Text());
            if (name is not null && fields.Exists(other => other.Name == ChannelGeneration.Pascal(name)))
                nameField!.Report($"The {owner} has a field '{name}' already. Rename one.");
            else if (name is not null && type is not null)
                fields.Add(new(ChannelGeneration.Pascal(name), [name], type, help ?? ""));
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
        if (name is null || TakeName(name, "message", nameField!) is not { } typeName)
            return;
        var declared = new Declaration(DeclarationKind.Record, typeName, parameters, help ?? $"The message {name}.");
        if (type == "call" && TakeName(name + "_reply", "message", nameField!) is { } replyName)
        {
            var reply = new Declaration(DeclarationKind.Record, replyName, results, $"The reply to {name}.");
            _messages.Add((declared, name, $"IChannelCall<global::{Namespace}.{replyName}>"));
            _messages.Add((reply, name + "_reply", "IChannelMessage"));
            _calls.Add(new(ChannelGeneration.Pascal(name), declared, reply));
        }
        else
        {
            _messages.Add((declared, name, type == "error" ? "IChannelError" : "IChannelMessage"));
        }
    }

    private string? TakeName(string wireName, string kind, SpecValue at)
    {
        var name = ChannelGeneration.Pascal(wireName);
        name = TakenNames.Contains(name) ? _title + name : name;
        if (_names.Add(name))
            return name;
        at.Report($"The interface has a type {name} already. Rename this {kind}.");
        return null;
    }
}
