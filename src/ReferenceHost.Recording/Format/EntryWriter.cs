using System.Buffers;
using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>Encodes one entry at a time, with just what a component can see of each value. <see cref="EntryReader"/> mirrors it.</summary>
/// <param name="maxBytes">An entry that would be longer is dropped.</param>
internal sealed class EntryWriter(long maxBytes)
{
    private readonly byte[] _small = new byte[4096];
    private byte[]? _large;
    private int _length;

    public bool IsTooLong { get; private set; }

    /// <summary>It is good until the next <see cref="Begin"/>.</summary>
    public Entry Entry => new(Buffer.AsMemory(0, _length));

    private byte[] Buffer => _large ?? _small;

    public EntryWriter Begin(EntryKind kind)
    {
        Use(null);
        (_small[0], _length, IsTooLong) = ((byte)kind, 1, false);
        return this;
    }

    public EntryWriter Number(ulong number)
    {
        const int MostBytes = 10;
        if (!TryMakeRoom(MostBytes))
            return this;
        var buffer = Buffer;
        for (; number >= 0x80; number >>= 7)
            buffer[_length++] = (byte)(number | 0x80);
        buffer[_length++] = (byte)number;
        return this;
    }

    public EntryWriter Number(long number) => Number((ulong)number);

    public EntryWriter Flag(bool value) => Number(value ? 1 : 0);

    public EntryWriter Bytes(ReadOnlySpan<byte> bytes)
    {
        if (Number(bytes.Length).TryMakeRoom(bytes.Length))
        {
            bytes.CopyTo(Buffer.AsSpan(_length));
            _length += bytes.Length;
        }

        return this;
    }

    public EntryWriter Text(string text)
    {
        // Most are the short names of an address, whose length needs no counting.
        if (text.Length < 0x80 && TryMakeRoom(1 + text.Length)
            && Ascii.FromUtf16(text, Buffer.AsSpan(_length + 1), out _) == OperationStatus.Done)
        {
            Buffer[_length] = (byte)text.Length;
            _length += 1 + text.Length;
            return this;
        }

        var length = Encoding.UTF8.GetByteCount(text);
        if (Number(length).TryMakeRoom(length))
            _length += Encoding.UTF8.GetBytes(text, Buffer.AsSpan(_length));
        return this;
    }

    public EntryWriter OptionalBytes(ReadOnlyMemory<byte>? bytes) => bytes is { } some ? Flag(true).Bytes(some.Span) : Flag(false);

    public EntryWriter OptionalText(string? text) => text is null ? Flag(false) : Flag(true).Text(text);

    public EntryWriter Address(Address address) => Text(address.Node).ProcessId(address.Process);

    public EntryWriter Blob(Blob? blob) => blob is null ? Flag(false) : Flag(true).OptionalText(blob.Mime).Bytes(blob.Bytes.Span);

    public EntryWriter Capabilities(IReadOnlyList<Capability> capabilities) =>
        List(capabilities, static (writer, capability) => writer.Address(capability.Issuer).Text(capability.Params));

    /// <summary>Only the requests of <c>send-request</c> have a context.</summary>
    public EntryWriter Request(Request request, bool hasContext = false) => Address(request.Target)
        .Content(request.Body, request.Blob, request.Metadata, request.Capabilities, request.Inherit)
        .Timeout(request.TimeoutSeconds)
        .OptionalBytes(hasContext ? request.Context : null);

    public EntryWriter Response(Response response) =>
        Content(response.Body, response.Blob, response.Metadata, response.Capabilities, response.Inherit);

    public EntryWriter Message(long timestamp, Message message) => message switch
    {
        IncomingRequest request => Number(timestamp).Incoming(MessageKind.Request, request).Timeout(request.TimeoutSeconds),
        IncomingResponse response => Number(timestamp).Incoming(MessageKind.Response, response).OptionalBytes(response.Context),
        _ => Number(timestamp).Error((SendError)message),
    };

    public EntryWriter OnExit(OnExit onExit) =>
        Number((int)onExit.Kind).List(onExit.Requests, static (writer, request) => writer.Request(request));

    public EntryWriter Spawn(SpawnOptions options) => Text(options.WasmPath)
        .OptionalText(options.Name)
        .OnExit(options.OnExit)
        .Capabilities(options.Capabilities)
        .List(options.Grants, static (writer, grant) => writer.ProcessId(grant.Recipient).Text(grant.Params))
        .Flag(options.IsPublic);

    public EntryWriter Spawned(ProcessId? child, SpawnError error) =>
        child is null ? Flag(false).Flag(error == SpawnError.NameTaken) : Flag(true).ProcessId(child);

    private EntryWriter ProcessId(ProcessId id) => Text(id.Name).Text(id.Package.Name).Text(id.Package.Publisher);

    private EntryWriter Timeout(ulong? seconds) => seconds is { } some ? Flag(true).Number(some) : Flag(false);

    private EntryWriter Content(ReadOnlyMemory<byte> body, Blob? blob, string? metadata, IReadOnlyList<Capability> given, bool inherit) =>
        Bytes(body.Span).Blob(blob).OptionalText(metadata).Capabilities(given).Flag(inherit);

    private EntryWriter Incoming(MessageKind kind, IncomingMessage message) => Number((int)kind)
        .Address(message.Source)
        .Content(message.Body, message.Blob, message.Metadata, message.Capabilities, message.Inherit);

    private EntryWriter Error(SendError error) =>
        Number((int)MessageKind.SendError).Flag(error.Kind == SendErrorKind.Offline).Request(error.Request, hasContext: true);

    private EntryWriter List<T>(IReadOnlyList<T> items, Action<EntryWriter, T> write)
    {
        Number(items.Count);
        for (var i = 0; i < items.Count; i++)
            write(this, items[i]);
        return this;
    }

    private bool TryMakeRoom(long more)
    {
        if (IsTooLong |= _length + more > maxBytes)
            return false;
        if (_length + more > Buffer.Length)
        {
            var larger = ArrayPool<byte>.Shared.Rent((int)Math.Min(maxBytes, _length + Math.Max(more + _small.Length, _length)));
            Buffer.AsSpan(0, _length).CopyTo(larger);
            Use(larger);
        }

        return true;
    }

    private void Use(byte[]? large)
    {
        if (_large is not null)
            ArrayPool<byte>.Shared.Return(_large);
        _large = large;
    }
}
