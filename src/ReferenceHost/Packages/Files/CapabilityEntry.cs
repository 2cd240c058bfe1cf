using System.Text;
using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary>An item of <c>request_capabilities</c> or <c>grant_capabilities</c>.</summary>
/// <param name="Process">In a request, the issuer. In a grant, the recipient.</param>
/// <param name="Params">What it allows, as JSON text. The default is messaging.</param>
[WireConverter(typeof(CapabilityEntryConverter))]
public sealed record CapabilityEntry(ProcessId Process, string Params = Capability.MessagingParams)
{
    private const string Id = "a process id with three parts, such as \"vfs:distro:sys\"";

    internal Capability AsRequest(string node) => new(Process.At(node), Params);

    internal CapabilityGrant AsGrant() => new(Process, Params);

    internal static List<CapabilityEntry> ReadList(JsonField? field) =>
        field?.AsList("a list, such as [] or [\"vfs:distro:sys\"]", Read) ?? [];

    private static CapabilityEntry? Read(JsonField item)
    {
        if (item.Value.ValueKind != JsonValueKind.Object)
            return ReadId(item) is { } target ? new(target) : null;
        var process = ReadId(item.Required("process", "\"vfs:distro:sys\""));
        var given = item.Required("params", "\"messaging\"");
        return process is null || given is null
            ? null
            : new(process, Encoding.UTF8.GetString(JsonFile.Write(given.Value, indented: false)));
    }

    private static ProcessId? ReadId(JsonField? field)
    {
        if (field?.AsString(Id) is not { } text)
            return null;
        if (ProcessId.TryParse(text, out var id) && id.IsWellFormed && !text.Any(char.IsWhiteSpace))
            return id;
        field.Expected(Id);
        return null;
    }
}

/// <summary>Writes messaging as the bare id (PKG-2).</summary>
internal sealed class CapabilityEntryConverter : WireConverter<CapabilityEntry>
{
    public override CapabilityEntry Read(ref WireReader reader)
    {
        var item = reader.Read<JsonElement>();
        return item.ValueKind == JsonValueKind.String
            ? new(ProcessId.Parse(item.GetString()!))
            : new(ProcessId.Parse(item.GetProperty("process").GetString()!), item.GetProperty("params").GetRawText());
    }

    public override void Write(WireWriter writer, CapabilityEntry value)
    {
        if (value.Params == Capability.MessagingParams)
            writer.Write(value.Process);
        else
            writer.Write(new Detailed(value.Process, JsonElement.Parse(value.Params)));
    }

    [Wire]
    internal sealed record Detailed(ProcessId Process, JsonElement Params);
}
