using System.Text;

namespace ProcessLib.Guest;

/// <summary>
/// Lays arguments out for the host, in memory from <see cref="Glue.Allocate"/>. Each method fills a place that starts as zeros,
/// and leaves what is absent alone.
/// </summary>
internal static unsafe class AbiWriter
{
    /// <summary>
    /// What an empty collection expression gives. Comparing with it is much cheaper than asking an interface for its count.
    /// </summary>
    public static readonly IReadOnlyList<Capability> NoCapabilities = [];

    /// <summary>Writes all but the body, which a caller that sends one request pins rather than copies.</summary>
    public static void RequestHead(AbiRequest* place, Request request)
    {
        place->Inherit = request.Inherit;
        if (request.TimeoutSeconds is { } seconds)
        {
            place->ExpectsResponse = true;
            place->TimeoutSeconds = seconds;
        }

        if (request.Metadata is not null)
            OptionalText(&place->Metadata, request.Metadata);
        if (request.Capabilities != NoCapabilities)
            place->Capabilities = Capabilities(request.Capabilities);
    }

    /// <summary>Writes all but the bytes, and gives those.</summary>
    public static ReadOnlySpan<byte> BlobHead(AbiOptionalBlob* place, Blob blob)
    {
        var bytes = blob.Bytes.Span;
        place->IsSome = true;
        place->Bytes.Length = bytes.Length;
        OptionalText(&place->Mime, blob.Mime);
        return bytes;
    }

    public static AbiSlice Requests(IReadOnlyList<Request> requests)
    {
        var list = List(requests.Count, sizeof(AbiSend));
        for (var i = 0; i < list.Length; i++)
        {
            var send = (AbiSend*)list.Start + i;
            Request(&send->Target, &send->Request, &send->Blob, requests[i]);
            Context(&send->Context, requests[i]);
        }

        return list;
    }

    public static void Context(AbiOptionalSlice* place, Request request)
    {
        if (request.Context is { } context)
        {
            place->IsSome = true;
            place->Value = Bytes(context.Span);
        }
    }

    public static AbiOnExit OnExit(OnExit onExit)
    {
        var list = List(onExit.Requests.Count, sizeof(AbiCall));
        for (var i = 0; i < list.Length; i++)
        {
            var call = (AbiCall*)list.Start + i;
            Request(&call->Target, &call->Request, &call->Blob, onExit.Requests[i]);
        }

        return new AbiOnExit { Kind = (byte)onExit.Kind, Requests = list };
    }

    public static AbiSlice Capabilities(IReadOnlyList<Capability> capabilities)
    {
        var list = List(capabilities.Count, sizeof(AbiCapability));
        for (var i = 0; i < list.Length; i++)
            ((AbiCapability*)list.Start)[i] = new AbiCapability
            {
                Issuer = Address(capabilities[i].Issuer),
                Params = Text(capabilities[i].Params),
            };
        return list;
    }

    public static AbiSlice Grants(IReadOnlyList<CapabilityGrant> grants)
    {
        var list = List(grants.Count, sizeof(AbiGrant));
        for (var i = 0; i < list.Length; i++)
            ((AbiGrant*)list.Start)[i] = new AbiGrant { Recipient = ProcessId(grants[i].Recipient), Params = Text(grants[i].Params) };
        return list;
    }

    public static AbiAddress Address(Address address) => new() { Node = Text(address.Node), Process = ProcessId(address.Process) };

    public static void OptionalText(AbiOptionalSlice* place, string? text)
    {
        if (text is not null)
        {
            place->IsSome = true;
            place->Value = ReferenceEquals(text, ErrorResponse.Mark) ? Bytes(ErrorResponse.MarkBytes) : Text(text);
        }
    }

    /// <summary>Half a surrogate pair becomes U+FFFD, since the host would trap on it.</summary>
    public static AbiSlice Text(string text)
    {
        // Room for the worst case saves a pass over the text, and is cheap while that is short.
        var room = text.Length <= 1024 ? text.Length * 3 : Encoding.UTF8.GetByteCount(text);
        var start = Glue.Allocate(room);
        fixed (char* characters = text)
            return new AbiSlice { Start = start, Length = Encoding.UTF8.GetBytes(characters, text.Length, start, room) };
    }

    private static void Request(AbiAddress* target, AbiRequest* place, AbiOptionalBlob* blob, Request request)
    {
        *target = Address(request.Target);
        RequestHead(place, request);
        place->Body = Bytes(request.Body.Span);
        if (request.Blob is not null)
            blob->Bytes = Bytes(BlobHead(blob, request.Blob));
    }

    private static AbiProcessId ProcessId(ProcessId id) =>
        new() { Name = Text(id.Name), Package = Text(id.Package.Name), Publisher = Text(id.Package.Publisher) };

    private static AbiSlice Bytes(ReadOnlySpan<byte> bytes)
    {
        var start = Glue.Allocate(bytes.Length);
        bytes.CopyTo(new Span<byte>(start, bytes.Length));
        return new AbiSlice { Start = start, Length = bytes.Length };
    }

    private static AbiSlice List(int count, int itemSize)
    {
        var size = checked(count * itemSize);
        var start = Glue.Allocate(size);
        new Span<byte>(start, size).Clear();
        return new AbiSlice { Start = start, Length = count };
    }
}
