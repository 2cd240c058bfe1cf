using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Copies values out of guest memory. Each method takes the bytes where its value starts, and trusts none of them.</summary>
internal sealed class AbiReader(GuestMemory memory, NodeLimits limits, WitGeneration generation, Func<Blob?> lastBlob)
{
    private const int LargeBlob = 64 << 10;

    private CallBudget _budget = new(limits);

    // Most requests go where the last one went, and an address that is used again keeps its hash.
    private Address? _lastAddress;

    public delegate T ItemReader<T>(AbiReader reader, ReadOnlySpan<byte> at);

    public void BeginCall() => _budget = new CallBudget(limits);

    public byte[] Bytes(ReadOnlySpan<byte> at) => Copy(Span(at));

    public string String(ReadOnlySpan<byte> at) => Decode(Span(at));

    public string? OptionalString(ReadOnlySpan<byte> at) => IsSome(at) ? String(at[4..]) : null;

    public Blob? Blob(ReadOnlySpan<byte> at, BlobLoan.Holder holder = BlobLoan.Holder.Anyone)
    {
        if (!IsSome(at))
            return null;

        // Guests often pass on the blob that they got, as when they serve a file. A new large array costs many times a comparison,
        // and blobs never change, so such a one is shared, as `inherit` would share it.
        var bytes = Span(at[(4 + Layout.OptionalList)..]);
        var received = bytes.Length >= LargeBlob ? lastBlob() : null;
        if (received is not null && bytes.SequenceEqual(received.Bytes.Span))
            return new Blob(BlobLoan.Share(received)!.Bytes, OptionalString(at[4..]));
        var blob = BlobLoan.Allocate(bytes.Length, OptionalString(at[4..]), holder, out var copy);
        bytes.CopyTo(copy);
        return blob;
    }

    public Capability[] Capabilities(ReadOnlySpan<byte> at) =>
        List(at, Layout.Capability, 4, static (reader, item) =>
            new Capability(reader.Address(item), reader.String(item[Layout.Address..])));

    public CapabilityGrant[] Grants(ReadOnlySpan<byte> at) => generation.HasGrantParams()
        ? List(at, Layout.ProcessId + Layout.List, 4, static (reader, item) =>
            new CapabilityGrant(reader.ProcessId(item), reader.String(item[Layout.ProcessId..])))
        : List(at, Layout.ProcessId, 4, static (reader, item) => new CapabilityGrant(reader.ProcessId(item)));

    public OnExit OnExit(ReadOnlySpan<byte> at) => Tag(at, cases: 3) switch
    {
        0 => ProcessLib.OnExit.None,
        1 => ProcessLib.OnExit.Restart,
        _ => ProcessLib.OnExit.Send(List(at[4..], Layout.Call, 8, static (reader, item) => reader.Request(item, hasContext: false))),
    };

    /// <summary>Reads a <see cref="Layout.Send"/>, or without a context a <see cref="Layout.Call"/>.</summary>
    public Request Request(ReadOnlySpan<byte> at, bool hasContext, bool isAwaited = false)
    {
        var request = at[Layout.Address..];
        var timeout = request[Layout.RequestTimeout..];
        var content = request[Layout.RequestContent..];
        var rest = request[Layout.Request..];
        var target = Address(at);

        // Only the VFS says when it is done with a blob.
        var blobHolder = isAwaited && target.Process == SystemProcesses.Vfs ? BlobLoan.Holder.CallerAndService : BlobLoan.Holder.Anyone;
        return new Request(target, Bytes(content))
        {
            Inherit = request[0] != 0,
            TimeoutSeconds = IsSome(timeout) ? BinaryPrimitives.ReadUInt64LittleEndian(timeout[8..]) : null,
            Metadata = OptionalString(content[Layout.List..]),
            Capabilities = Capabilities(content[(Layout.List + Layout.OptionalList)..]),
            Context = hasContext && IsSome(rest) ? Bytes(rest[4..]) : default(ReadOnlyMemory<byte>?),
            Blob = Blob(hasContext ? rest[Layout.OptionalList..] : rest, blobHolder),
        };
    }

    /// <summary>Reads a response and the blob that follows it.</summary>
    public Response Response(ReadOnlySpan<byte> at)
    {
        var content = at[Layout.ResponseContent..];
        return new Response(Bytes(content))
        {
            Inherit = at[0] != 0,
            Metadata = OptionalString(content[Layout.List..]),
            Capabilities = Capabilities(content[(Layout.List + Layout.OptionalList)..]),
            Blob = Blob(at[Layout.Response..]),
        };
    }

    public T[] List<T>(ReadOnlySpan<byte> at, int size, uint alignment, ItemReader<T> read)
    {
        var count = U32(at[4..]);
        var items = memory.At(U32(at), (long)count * size, alignment);
        if (count == 0)
            return [];
        _budget.Spend((long)count * CallBudget.ItemBytes);
        var values = new T[count];
        for (var i = 0; i < values.Length; i++)
            values[i] = read(this, items.Slice(i * size, size));
        return values;
    }

    private static byte[] Copy(ReadOnlySpan<byte> source)
    {
        var bytes = source.IsEmpty ? [] : GC.AllocateUninitializedArray<byte>(source.Length);
        source.CopyTo(bytes);
        return bytes;
    }

    private static uint U32(ReadOnlySpan<byte> at) => BinaryPrimitives.ReadUInt32LittleEndian(at);

    private static bool IsSome(ReadOnlySpan<byte> at) => Tag(at, cases: 2) == 1;

    private static byte Tag(ReadOnlySpan<byte> at, int cases) =>
        at[0] < cases ? at[0] : throw new GuestFaultException("It passed an invalid discriminant for an option or a variant.");

    private static string Decode(ReadOnlySpan<byte> text) =>
        Utf8.IsValid(text) ? Encoding.UTF8.GetString(text) : throw new GuestFaultException("It passed a string that is invalid UTF-8.");

    private ReadOnlySpan<byte> Span(ReadOnlySpan<byte> at)
    {
        var bytes = memory.At(U32(at), U32(at[4..]));
        _budget.Spend(bytes.Length);
        return bytes;
    }

    private ProcessId ProcessId(ReadOnlySpan<byte> at) => ProcessId(Span(at), Span(at[Layout.List..]), Span(at[(2 * Layout.List)..]));

    private static ProcessId ProcessId(ReadOnlySpan<byte> name, ReadOnlySpan<byte> package, ReadOnlySpan<byte> publisher) =>
        new(Decode(name), new PackageId(Decode(package), Decode(publisher), default(Unchecked)), default(Unchecked));

    private Address Address(ReadOnlySpan<byte> at)
    {
        var node = Span(at);
        var name = Span(at[Layout.List..]);
        var package = Span(at[(2 * Layout.List)..]);
        var publisher = Span(at[(3 * Layout.List)..]);
        return _lastAddress is { Process: var id } last && Ascii.Equals(name, id.Name) && Ascii.Equals(node, last.Node)
            && Ascii.Equals(package, id.Package.Name) && Ascii.Equals(publisher, id.Package.Publisher)
            ? last
            : _lastAddress = new Address(Decode(node), ProcessId(name, package, publisher), default(Unchecked));
    }
}
