namespace ProcessLib;

/// <summary>A process id as types from WIT have it: an object with its three parts, not a string.</summary>
public sealed class WitProcessIdConverter : WireConverter<ProcessId>
{
    /// <inheritdoc/>
    public override ProcessId Read(ref WireReader reader)
    {
        var fields = reader.Read<Fields>();
        return new(fields.ProcessName, fields.PackageName, fields.PublisherNode);
    }

    /// <inheritdoc/>
    public override void Write(WireWriter writer, ProcessId value) =>
        writer.Write(value is null ? throw writer.UnexpectedNull() : new Fields(value.Name, value.Package.Name, value.Package.Publisher));

    [Wire]
    internal sealed record Fields(string ProcessName, string PackageName, string PublisherNode);
}

/// <summary>An address as types from WIT have it: an object with <c>node</c> and <c>process</c>, not a string.</summary>
public sealed class WitAddressConverter : WireConverter<Address>
{
    /// <inheritdoc/>
    public override Address Read(ref WireReader reader)
    {
        var fields = reader.Read<Fields>();
        return new(fields.Node, fields.Process);
    }

    /// <inheritdoc/>
    public override void Write(WireWriter writer, Address value) =>
        writer.Write(value is null ? throw writer.UnexpectedNull() : new Fields(value.Node, value.Process));

    [Wire]
    internal sealed record Fields(string Node, [WireConverter(typeof(WitProcessIdConverter))] ProcessId Process);
}

/// <summary>A capability as types from WIT have it, with an object for its issuer.</summary>
public sealed class WitCapabilityConverter : WireConverter<Capability>
{
    /// <inheritdoc/>
    public override Capability Read(ref WireReader reader)
    {
        var fields = reader.Read<Fields>();
        return new(fields.Issuer, fields.Params);
    }

    /// <inheritdoc/>
    public override void Write(WireWriter writer, Capability value) =>
        writer.Write(value is null ? throw writer.UnexpectedNull() : new Fields(value.Issuer, value.Params));

    [Wire]
    internal sealed record Fields([WireConverter(typeof(WitAddressConverter))] Address Issuer, string Params);
}
