using System.Buffers.Binary;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// The functions of WASI preview 1 that take descriptors or disk space. Wasmtime does their work, and these count it against the limits.
/// </summary>
internal static class DirectFiles
{
    private const uint Success = 0;
    private const uint OverQuota = 19;
    private const uint PreopenedDescriptor = 3;
    private const uint CreateFlag = 1;

    private const string Open = "path_open";
    private const string CreateDirectory = "path_create_directory";
    private const string SetSize = "fd_filestat_set_size";
    private const string Describe = "fd_filestat_get";

    /// <summary>Wasmtime's functions that the host calls, with their signatures, in the order of <see cref="Caller"/>'s imports.</summary>
    public static IReadOnlyList<(string Name, string Signature)> Wrapped { get; } =
        [
            (Open, "iiiiiIIii:i"),
            (CreateDirectory, "iii:i"),
            (SetSize, "iI:i"),
            (Describe, "ii:i"),
            ("fd_write", "iiii:i"),
            ("fd_pwrite", "iiiIi:i"),
        ];

    public static HostFunction? Find(string name) => Wrapped.FirstOrDefault(function => function.Name == name).Signature is { } signature
        ? name switch
        {
            Describe => null,
            Open => new(signature, OpenFile),
            CreateDirectory => new(signature, static (guest, values) => Create(guest, CreateDirectory, values)),
            _ => new(signature, (guest, values) => Grow(guest, name, values)),
        }
        : null;

    /// <summary>
    /// Wasmtime's functions find the guest's memory among their caller's exports, so the host calls them through this module.
    /// </summary>
    public static CoreModule Caller()
    {
        static string Parameters(string signature, Func<char, int, string> spell) =>
            string.Join(' ', signature.Split(':')[0].Select(spell));
        static string TypeOf(string signature) => $"(param {Parameters(signature, (kind, _) => kind == 'i' ? "i32" : "i64")}) (result i32)";
        var imports = Wrapped.Select(each => $"""(func ${each.Name} (import "wasi" "{each.Name}") {TypeOf(each.Signature)})""");
        var exports = Wrapped.Select(each =>
            $"""(func (export "{each.Name}") {TypeOf(each.Signature)} (call ${each.Name} {Parameters(each.Signature, (_, i) => $"(local.get {i})")}))""");
        return new(Wasmtime.Module.ConvertText(
            $"""(module (memory (export "memory") (import "guest" "memory") 0) {string.Concat(imports)} {string.Concat(exports)})"""));
    }

    // Each open file takes one of the host's descriptors. Wasmtime reuses the numbers of closed ones, so a high number means many are open.
    private static void OpenFile(DirectInstance guest, Span<RawValue> values)
    {
        var (result, limit) = (values[8].U32, guest.Store.Limits.MaxOpenTempFiles);
        if ((values[4].U32 & CreateFlag) != 0)
            Create(guest, Open, values);
        else
            guest.CallWasi(Open, values);
        if (values[0].U32 == Success && BinaryPrimitives.ReadUInt32LittleEndian(guest.Memory.At(result, 4)) > PreopenedDescriptor + limit)
            throw new GuestFaultException(
                $"It has more than {limit} files open (NodeLimits.MaxOpenTempFiles). It must close those that it has used.");
    }

    private static void Create(DirectInstance guest, string function, Span<RawValue> values)
    {
        if (guest.Store.TryClaimDisk(NodeLimits.DiskEntryBytes))
            guest.CallWasi(function, values);
        else
            values[0].U64 = OverQuota;
    }

    // Only Wasmtime knows the cursor, and whether the descriptor is a file at all. So the growth is measured, and undone if it is too much.
    private static void Grow(DirectInstance guest, string function, Span<RawValue> values)
    {
        var descriptor = values[0];
        var before = SizeOf(guest, descriptor);
        guest.CallWasi(function, values);
        if (SizeOf(guest, descriptor) - before is not (> 0 and var growth) || guest.Store.TryClaimDisk(growth))
            return;
        guest.CallWasi(SetSize, [descriptor, new RawValue { U64 = (ulong)before }]);
        values[0].U64 = OverQuota;
    }

    private static long SizeOf(DirectInstance guest, RawValue descriptor)
    {
        const int DescriptionBytes = 64, SizeOffset = 32;

        // The answer must go in the guest's memory, so the start of that is borrowed.
        var description = guest.Memory.At(0, DescriptionBytes);
        Span<byte> saved = stackalloc byte[DescriptionBytes];
        description.CopyTo(saved);
        Span<RawValue> values = [descriptor, default];
        guest.CallWasi(Describe, values);
        var size = values[0].U32 == Success ? BinaryPrimitives.ReadInt64LittleEndian(description[SizeOffset..]) : 0;
        saved.CopyTo(description);
        return size;
    }
}
