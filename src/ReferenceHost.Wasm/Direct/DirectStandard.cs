using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// The functions of <c>standard</c> as core functions. By the canonical ABI, up to 16 arguments come flat and more come behind one
/// pointer, and a result of more than one word goes where a last argument points.
/// </summary>
internal static class DirectStandard
{
    public static HostFunction? Find(string name) => name switch
    {
        "print-to-terminal" => new("iii:", Print),
        "our" => new("i:", static (guest, values) => guest.Writer.Address(Result(guest, values, Layout.Address), guest.Host.Our())),
        "get-on-exit" =>
            new("i:", static (guest, values) => guest.Writer.OnExit(Result(guest, values, Layout.OnExit), guest.Host.GetOnExit())),
        "set-on-exit" =>
            new("iii:", static (guest, values) => guest.Host.SetOnExit(guest.Reader.OnExit(Pack(values, stackalloc uint[3], tags: 1)))),
        "get-state" => new("i:", GetState),
        "set-state" => new("ii:", static (guest, values) => guest.Host.SetState(guest.Reader.Bytes(Pack(values, stackalloc uint[2])))),
        "clear-state" => new(":", static (guest, _) => guest.Host.ClearState()),
        "spawn" => new("iiiiiiiiiiiiii:", Spawn),
        "save-capabilities" => new("ii:", static (guest, values) => guest.Host.SaveCapabilities(Capabilities(guest, values))),
        "drop-capabilities" => new("ii:", static (guest, values) => guest.Host.DropCapabilities(Capabilities(guest, values))),
        "our-capabilities" => new("i:", static (guest, values) =>
            guest.Writer.Capabilities(Result(guest, values, Layout.List), guest.Host.OurCapabilities())),
        "receive" => new("i:", static (guest, values) => guest.Writer.Outcome(values[0].U32, guest.Receive(), withContext: true)),
        "has-blob" => new(":i", static (guest, values) => values[0].U64 = guest.Host.HasBlob() ? 1u : 0u),
        "get-blob" =>
            new("i:", static (guest, values) => guest.Writer.Blob(Result(guest, values, Layout.OptionalBlob), guest.Host.GetBlob())),
        "last-blob" =>
            new("i:", static (guest, values) => guest.Writer.Blob(Result(guest, values, Layout.OptionalBlob), guest.Host.LastBlob())),
        "send-request" => new("i:", SendRequest),
        "send-requests" => new("ii:", SendRequests),
        "send-response" => new("iiiiiiiiiiiiii:", SendResponse),
        "send-and-await-response" => new("ii:", SendAndAwaitResponse),
        _ => null,
    };

    private static Span<byte> Result(DirectInstance guest, Span<RawValue> values, int size) => guest.Memory.At(values[^1].U32, size, 4);

    /// <summary>
    /// Lays flat i32 arguments side by side, which is also their layout in memory. A tag or bool is one byte there, so those, marked by
    /// the bits of <paramref name="tags"/>, are capped and not cut.
    /// </summary>
    private static ReadOnlySpan<byte> Pack(scoped Span<RawValue> values, Span<uint> words, int tags = 0)
    {
        for (var i = 0; i < words.Length; i++)
            words[i] = (tags & (1 << i)) == 0 ? values[i].U32 : Math.Min(values[i].U32, byte.MaxValue);
        return MemoryMarshal.AsBytes(words);
    }

    private static Capability[] Capabilities(DirectInstance guest, Span<RawValue> values) =>
        guest.Reader.Capabilities(Pack(values, stackalloc uint[2]));

    private static void Print(DirectInstance guest, Span<RawValue> values) =>
        guest.Host.PrintToTerminal((byte)values[0].U32, guest.Reader.String(Pack(values[1..], stackalloc uint[2])));

    private static void GetState(DirectInstance guest, Span<RawValue> values) =>
        guest.Writer.OptionalBytes(Result(guest, values, Layout.OptionalList), guest.Host.GetState() ?? default(ReadOnlyMemory<byte>?));

    private static void Spawn(DirectInstance guest, Span<RawValue> values)
    {
        var reader = guest.Reader;
        var at = Pack(values, stackalloc uint[12], tags: 1 | (1 << 5));
        var options = new SpawnOptions(reader.String(at[12..]))
        {
            Name = reader.OptionalString(at),
            OnExit = reader.OnExit(at[20..]),
            Capabilities = reader.Capabilities(at[32..]),
            Grants = reader.Grants(at[40..]),
            IsPublic = values[12].U32 != 0,
        };
        var result = Result(guest, values, 4 + Layout.ProcessId);
        guest.Writer.Spawned(result, guest.Host.Spawn(options, out var error), error);
    }

    private static void SendRequest(DirectInstance guest, Span<RawValue> values) =>
        guest.Host.SendRequest(guest.Reader.Request(guest.Memory.At(values[0].U32, Layout.Send, 8), hasContext: true));

    private static void SendRequests(DirectInstance guest, Span<RawValue> values) => guest.Host.SendRequests(
        guest.Reader.List(Pack(values, stackalloc uint[2]), Layout.Send, 8, static (reader, item) =>
            reader.Request(item, hasContext: true)));

    // The tags are inherit, and those of the metadata, the blob and its type.
    private static void SendResponse(DirectInstance guest, Span<RawValue> values) =>
        guest.Host.SendResponse(guest.Reader.Response(Pack(values, stackalloc uint[14], tags: 1 | (1 << 3) | (1 << 8) | (1 << 9))));

    private static void SendAndAwaitResponse(DirectInstance guest, Span<RawValue> values)
    {
        var request = guest.Reader.Request(guest.Memory.At(values[0].U32, Layout.Call, 8), hasContext: false, isAwaited: true);
        guest.Writer.Outcome(values[1].U32, guest.Host.SendAndAwaitResponse(request), withContext: false);
    }
}
