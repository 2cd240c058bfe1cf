using System.Buffers.Binary;
using System.Text;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Copies results into guest memory. Each method takes the bytes where its value starts.</summary>
internal sealed class AbiWriter(GuestMemory memory, WitGeneration generation)
{
    /// <summary>The result of <c>receive</c>, or without <paramref name="withContext"/> that of <c>send-and-await-response</c>.</summary>
    public void Outcome(uint pointer, Message message, bool withContext)
    {
        var errorSize = Layout.SendError(generation);
        var at = memory.At(pointer, 8 + errorSize + (withContext ? 16 : 0), 8);
        at[0] = message is SendError ? (byte)1 : (byte)0;
        at = at[8..];
        if (message is IncomingMessage incoming)
        {
            Address(at, incoming.Source);
            Message(at[Layout.Address..], incoming);
            return;
        }

        var error = (SendError)message;
        at[0] = error.Kind == SendErrorKind.Offline ? (byte)0 : (byte)1;
        if (generation.HasErrorTarget())
            Address(at[4..], error.Request.Target);
        var original = at[Layout.ErrorMessage(generation)..];
        original[0] = 0;
        Request(original[8..], error.Request);
        Blob(original[Layout.Message..], error.Request.Blob);
        if (withContext)
            OptionalBytes(at[errorSize..], error.Request.Context);
    }

    public void Spawned(Span<byte> at, ProcessId? child, SpawnError error)
    {
        if (Flag(at, child is null))
            at[4] = error == SpawnError.NameTaken ? (byte)0 : (byte)1;
        else
            ProcessId(at[4..], child!);
    }

    public void Address(Span<byte> at, Address address)
    {
        String(at, address.Node);
        ProcessId(at[Layout.List..], address.Process);
    }

    public void OptionalBytes(Span<byte> at, ReadOnlyMemory<byte>? bytes)
    {
        if (Flag(at, bytes.HasValue))
            Bytes(at[4..], bytes.GetValueOrDefault().Span);
    }

    public void Blob(Span<byte> at, Blob? blob)
    {
        if (!Flag(at, blob is not null))
            return;
        OptionalString(at[4..], blob!.Mime);
        Bytes(at[(4 + Layout.OptionalList)..], blob.Bytes.Span);
    }

    public void Capabilities(Span<byte> at, IReadOnlyList<Capability> capabilities)
    {
        var count = capabilities.Count;
        var items = List(at, count, Layout.Capability, 4);
        for (var i = 0; i < count; i++, items = items[Layout.Capability..])
        {
            Address(items, capabilities[i].Issuer);
            String(items[Layout.Address..], capabilities[i].Params);
        }
    }

    public void OnExit(Span<byte> at, OnExit onExit)
    {
        at[0] = onExit.Kind switch { OnExitKind.None => 0, OnExitKind.Restart => 1, _ => 2 };
        if (onExit.Kind != OnExitKind.Requests)
            return;
        var items = List(at[4..], onExit.Requests.Count, Layout.Call, 8);
        foreach (var request in onExit.Requests)
        {
            Address(items, request.Target);
            Request(items[Layout.Address..], request);
            Blob(items[(Layout.Address + Layout.Request)..], request.Blob);
            items = items[Layout.Call..];
        }
    }

    /// <summary>Allocates the items of a list, and points <paramref name="at"/> to them.</summary>
    public Span<byte> List(Span<byte> at, int count, int size = 1, uint alignment = 1)
    {
        var items = memory.Allocate(checked(count * size), alignment, out var pointer);
        BinaryPrimitives.WriteUInt64LittleEndian(at, pointer | ((ulong)count << 32));
        return items;
    }

    private static bool Flag(Span<byte> at, bool value)
    {
        at[0] = value ? (byte)1 : (byte)0;
        return value;
    }

    private void Message(Span<byte> at, IncomingMessage message)
    {
        var payload = at[8..];
        if (!Flag(at, message is IncomingResponse))
        {
            Request(
                payload, message.Inherit, ((IncomingRequest)message).TimeoutSeconds, message.Body, message.Metadata, message.Capabilities);
            return;
        }

        Flag(payload, message.Inherit);
        Content(payload[Layout.ResponseContent..], message.Body, message.Metadata, message.Capabilities);
        OptionalBytes(payload[Layout.Response..], ((IncomingResponse)message).Context);
    }

    private void Request(Span<byte> at, Request request) =>
        Request(at, request.Inherit, request.TimeoutSeconds, request.Body, request.Metadata, request.Capabilities);

    private void Request(
        Span<byte> at, bool inherit, ulong? timeout, ReadOnlyMemory<byte> body, string? metadata, IReadOnlyList<Capability> capabilities)
    {
        Flag(at, inherit);
        Flag(at[Layout.RequestTimeout..], timeout.HasValue);
        BinaryPrimitives.WriteUInt64LittleEndian(at[(Layout.RequestTimeout + 8)..], timeout.GetValueOrDefault());
        Content(at[Layout.RequestContent..], body, metadata, capabilities);
    }

    private void Content(Span<byte> at, ReadOnlyMemory<byte> body, string? metadata, IReadOnlyList<Capability> capabilities)
    {
        Bytes(at, body.Span);
        OptionalString(at[Layout.List..], metadata);
        Capabilities(at[(Layout.List + Layout.OptionalList)..], capabilities);
    }

    private void ProcessId(Span<byte> at, ProcessId id)
    {
        String(at, id.Name);
        String(at[Layout.List..], id.Package.Name);
        String(at[(2 * Layout.List)..], id.Package.Publisher);
    }

    private void OptionalString(Span<byte> at, string? text)
    {
        if (Flag(at, text is not null))
            String(at[4..], text!);
    }

    private void String(Span<byte> at, string text) => Encoding.UTF8.GetBytes(text, List(at, Encoding.UTF8.GetByteCount(text)));

    private void Bytes(Span<byte> at, ReadOnlySpan<byte> bytes) => bytes.CopyTo(List(at, bytes.Length));
}
