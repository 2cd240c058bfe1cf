using System.Buffers.Binary;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>The part of WASI 0.2 that the direct path serves: clocks, sleep, random numbers, stderr and exit.</summary>
internal static class DirectWasi
{
    // Stderr is the only stream, so every handle to it can be the same.
    private const uint StderrHandle = 1;

    public static HostFunction? Find(string from, string name) => (from.Split("@0.2.")[0], name) switch
    {
        ("wasi:clocks/wall-clock", "now") => new("i:", static (guest, values) => WriteTime(guest, values, guest.Store.Clock.Wall)),
        ("wasi:clocks/wall-clock", "resolution") => new("i:", static (guest, values) => WriteTime(guest, values, GuestClock.Resolution)),
        ("wasi:clocks/monotonic-clock", "now") => new(":I", static (guest, values) => values[0].U64 = guest.Store.Clock.Monotonic),
        ("wasi:clocks/monotonic-clock", "resolution") => new(":I", static (_, values) => values[0].U64 = GuestClock.Resolution),
        ("wasi:clocks/monotonic-clock", "subscribe-instant") =>
            new("I:i", static (guest, values) => values[0].U64 = guest.Store.Clock.Subscribe(values[0].U64)),
        ("wasi:clocks/monotonic-clock", "subscribe-duration") => new("I:i", SubscribeDuration),
        ("wasi:io/poll", "[method]pollable.block") =>
            new("i:", static (guest, values) => guest.Store.Clock.SleepUntil(Deadline(guest, values))),
        ("wasi:io/poll", "[method]pollable.ready") => new("i:i", Ready),
        ("wasi:random/random", "get-random-u64") => new(":I", static (guest, values) => values[0].U64 = guest.Store.Randomness.NextUInt64()),
        ("wasi:random/random", "get-random-bytes") => new("Ii:", RandomBytes),
        ("wasi:cli/stderr", "get-stderr") => new(":i", static (_, values) => values[0].U64 = StderrHandle),
        ("wasi:io/streams", "[method]output-stream.blocking-write-and-flush") => new("iiii:", Write),
        ("wasi:cli/exit", "exit") => new("i:", static (_, values) => throw new GuestExitException(values[0].U32)),
        _ => null,
    };

    public static HostFunction Drop(string? resource) => resource switch
    {
        "pollable" => new("i:", static (guest, values) => guest.Store.Clock.Drop(values[0].U32)),
        "output-stream" or "error" => new("i:", static (_, _) => { }),
        _ => throw new UnfitException($"it uses the resource `{resource}`"),
    };

    private static ulong Deadline(DirectInstance guest, Span<RawValue> values) => guest.Store.Clock.DeadlineOf(values[0].U32);

    private static void SubscribeDuration(DirectInstance guest, Span<RawValue> values) =>
        values[0].U64 = guest.Store.Clock.Subscribe(guest.Store.Clock.After(values[0].U64));

    private static void Ready(DirectInstance guest, Span<RawValue> values) =>
        values[0].U64 = Deadline(guest, values) <= guest.Store.Clock.Monotonic ? 1u : 0u;

    private static void WriteTime(DirectInstance guest, Span<RawValue> values, ulong nanoseconds)
    {
        var at = guest.Memory.At(values[0].U32, 16, 8);
        BinaryPrimitives.WriteUInt64LittleEndian(at, nanoseconds / GuestClock.Second);
        BinaryPrimitives.WriteUInt32LittleEndian(at[8..], (uint)(nanoseconds % GuestClock.Second));
    }

    private static void RandomBytes(DirectInstance guest, Span<RawValue> values)
    {
        var count = (int)Math.Min(values[0].U64, int.MaxValue);
        new CallBudget(guest.Store.Limits).Spend(count);
        guest.Store.Randomness.Fill(guest.Writer.List(guest.Memory.At(values[1].U32, Layout.List, 4), count));
    }

    private static void Write(DirectInstance guest, Span<RawValue> values)
    {
        if (values[0].U32 != StderrHandle)
            throw new GuestFaultException($"It used {values[0].U32} as a WASI stream, but holds no such handle.");
        guest.Store.Stderr.Write(guest.Memory.At(values[1].U32, values[2].U32));
        guest.Memory.At(values[3].U32, 12, 4)[0] = 0;
    }
}
