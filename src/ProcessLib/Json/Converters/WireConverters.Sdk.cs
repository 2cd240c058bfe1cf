namespace ProcessLib;

public static partial class WireConverters
{
    /// <summary>A string: <c>node@process:package:publisher</c>.</summary>
    public static WireConverter<Address> Address() => Make(
        static (ref r) => ProcessLib.Address.TryParse(r.ReadString(), out var address)
            ? address
            : throw r.Error("Expected an address, as in node@process:package:publisher"),
        static (w, v) => w.WriteString(v?.ToString()!));

    /// <summary>A string: <c>process:package:publisher</c>.</summary>
    public static WireConverter<ProcessId> ProcessId() => Make(
        static (ref r) => ProcessLib.ProcessId.TryParse(r.ReadString(), out var id)
            ? id
            : throw r.Error("Expected a process id, as in process:package:publisher"),
        static (w, v) => w.WriteString(v?.ToString()!));

    /// <summary>An object with <c>package_name</c> and <c>publisher_node</c>; as a dictionary's key, <c>package:publisher</c>.</summary>
    public static WireConverter<PackageId> PackageId()
    {
        var fields = Json.GetConverter<PackageIdFields>();
        return Make(
            (ref r) => r.IsInKey ? ProcessLib.PackageId.Parse(r.ReadString()) : fields.Read(ref r).ToId(),
            (w, v) =>
            {
                if (v is null || w.IsInKey)
                    w.WriteString(v?.ToString()!);
                else
                    fields.Write(w, new(v.Name, v.Publisher));
            });
    }

    /// <summary>An object with <c>issuer</c> and <c>params</c>, which is JSON in a string.</summary>
    public static WireConverter<Capability> Capability() =>
        Map(Json.GetConverter<CapabilityFields>(), static f => new Capability(f.Issuer, f.Params), static v => new(v.Issuer, v.Params));

    /// <summary>An object with <c>mime</c> and <c>bytes</c>.</summary>
    public static WireConverter<Blob> Blob() =>
        Map(Json.GetConverter<BlobFields>(), static f => new Blob(f.Bytes, f.Mime), static v => new(v.Mime, v.Bytes));

    /// <summary><c>"None"</c>, <c>"Restart"</c> or <c>{"Requests":[...]}</c>, as the kernel has it.</summary>
    public static WireConverter<OnExit> OnExit() => Map(Json.GetConverter<OnExitCases>(), static c => c.ToOnExit(), OnExitCases.Of);

    /// <summary>A type that is written as another.</summary>
    /// <param name="wire">The converter of that other type.</param>
    /// <param name="fromWire">
    /// Converts after reading. It may throw <see cref="FormatException"/> or <see cref="ArgumentException"/>.
    /// </param>
    /// <param name="toWire">Converts before writing.</param>
    public static WireConverter<T> Map<T, TWire>(WireConverter<TWire> wire, Func<TWire, T> fromWire, Func<T, TWire> toWire) =>
        Make((ref r) => fromWire(wire.Read(ref r)), (w, v) => wire.Write(w, toWire(v ?? throw w.UnexpectedNull())));
}
