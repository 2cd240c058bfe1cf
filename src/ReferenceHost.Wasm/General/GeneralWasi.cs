using static ProcessLib.ReferenceHost.Wasm.GeneralResources;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>The functions of WASI 0.2 that replace Wasmtime's on the general path.</summary>
/// <remarks>
/// Nothing wakes a guest that waits on one of Wasmtime's pollables, and each of its streams is a task on another thread. So those
/// resources are ours, and with them every function that names one. Only clocks make a guest wait: stdin is empty, output is always
/// ready, and there are no files or sockets.
/// </remarks>
internal static class GeneralWasi
{
    private const uint Stdout = 1;
    private const uint Stderr = 2;
    private const int MaxStreams = 10_000;
    private const int WriteBudget = 4096;

    public static IEnumerable<(string From, string Name, HostResource Type)> Resources =>
    [
        ("wasi:io/poll", "pollable", HostResource.Pollable),
        ("wasi:io/streams", "input-stream", HostResource.InputStream),
        ("wasi:io/streams", "output-stream", HostResource.OutputStream),
    ];

    /// <summary>Each entry's names, apart by spaces, share its function.</summary>
    public static IEnumerable<(string From, string Prefix, string Names, GeneralFunction Function)> Functions =>
    [
        ("wasi:clocks/wall-clock", "", "now", static (store, _) => Time(store.Clock.Wall)),
        ("wasi:clocks/wall-clock", "", "resolution", static (_, _) => Time(GuestClock.Resolution)),
        ("wasi:clocks/monotonic-clock", "", "now", static (store, _) => Value.U64(store.Clock.Monotonic)),
        ("wasi:clocks/monotonic-clock", "", "resolution", static (_, _) => Value.U64(GuestClock.Resolution)),
        ("wasi:clocks/monotonic-clock", "", "subscribe-instant", static (store, given) => Pollable(store, At(given, 0).AsU64)),
        ("wasi:clocks/monotonic-clock", "", "subscribe-duration", static (store, given) =>
            Pollable(store, store.Clock.After(At(given, 0).AsU64))),
        ("wasi:io/poll", "[method]pollable.", "ready", static (store, given) =>
            Value.Bool(Deadline(store, At(given, 0)) <= store.Clock.Monotonic)),
        ("wasi:io/poll", "[method]pollable.", "block", Block),
        ("wasi:io/poll", "", "poll", Poll),
        ("wasi:random/random", "", "get-random-u64", RandomNumber),
        ("wasi:random/random", "", "get-random-bytes", RandomBytes),
        ("wasi:random/insecure", "", "get-insecure-random-u64", RandomNumber),
        ("wasi:random/insecure", "", "get-insecure-random-bytes", RandomBytes),
        ("wasi:random/insecure-seed", "", "insecure-seed", static (store, _) =>
            Value.Tuple(Value.U64(store.Randomness.NextUInt64()), Value.U64(store.Randomness.NextUInt64()))),
        ("wasi:cli/stdin", "", "get-stdin", static (store, _) => Stream(store, HostResource.InputStream, 0)),
        ("wasi:cli/stdout", "", "get-stdout", static (store, _) => Stream(store, HostResource.OutputStream, Stdout)),
        ("wasi:cli/stderr", "", "get-stderr", static (store, _) => Stream(store, HostResource.OutputStream, Stderr)),
        ("wasi:cli/exit", "", "exit", static (_, given) => throw new GuestExitException(At(given, 0).IsOk ? 0u : 1u)),
        ("wasi:io/streams", "[method]", "input-stream.subscribe output-stream.subscribe",
            Always(static store => Pollable(store, deadline: 0))),
        ("wasi:io/streams", "[method]input-stream.", "read blocking-read skip blocking-skip", Always(Closed)),
        ("wasi:io/streams", "[method]output-stream.", "splice blocking-splice", Always(Closed)),
        ("wasi:io/streams", "[method]output-stream.", "check-write", Always(static _ => Value.Ok(Value.U64(WriteBudget)))),
        ("wasi:io/streams", "[method]output-stream.", "write blocking-write-and-flush", Write),
        ("wasi:io/streams", "[method]output-stream.", "flush blocking-flush write-zeroes blocking-write-zeroes-and-flush",
            Always(static _ => Value.Ok(null))),
        // Wasmtime refuses every address, but each socket would still take one of the host's descriptors.
        ("wasi:sockets/tcp-create-socket", "", "create-tcp-socket", Always(Denied)),
        ("wasi:sockets/udp-create-socket", "", "create-udp-socket", Always(Denied)),
        // These must link, but no guest can get the handle that they take.
        ("wasi:filesystem/types", "[method]descriptor.", "read-via-stream write-via-stream append-via-stream", Unreachable),
        ("wasi:sockets/tcp", "[method]tcp-socket.", "subscribe finish-connect accept", Unreachable),
        ("wasi:sockets/udp", "[method]", "udp-socket.subscribe incoming-datagram-stream.subscribe outgoing-datagram-stream.subscribe",
            Unreachable),
        ("wasi:sockets/ip-name-lookup", "[method]resolve-address-stream.", "subscribe", Unreachable),
    ];

    private static Value At(ReadOnlySpan<Value> given, int index) => index < given.Length ? given[index] : throw Value.Mismatch();

    private static Value Time(ulong nanoseconds) =>
        Value.Record(
            ("seconds", Value.U64(nanoseconds / GuestClock.Second)), ("nanoseconds", Value.U32((uint)(nanoseconds % GuestClock.Second))));

    private static Value? RandomNumber(GuestStore store, ReadOnlySpan<Value> given) => Value.U64(store.Randomness.NextUInt64());

    private static Value? RandomBytes(GuestStore store, ReadOnlySpan<Value> given)
    {
        var bytes = At(given, 0).AsU64 is var count and <= GeneralValues.MaxBytesIn
            ? new byte[count]
            : throw new GuestFaultException($"It asked for over {GeneralValues.MaxBytesIn >> 20} MiB of random bytes. Take them in parts.");
        store.Randomness.Fill(bytes);
        return Value.Bytes(bytes);
    }

    private static Value Closed(GuestStore store) => Value.Error(Value.Variant("closed"));

    private static Value Denied(GuestStore store) => Value.Error(Value.Enum("access-denied"));

    private static Value? Unreachable(GuestStore store, ReadOnlySpan<Value> given) => throw Value.Mismatch();

    private static Value Pollable(GuestStore store, ulong deadline) => Give(store, HostResource.Pollable, store.Clock.Subscribe(deadline));

    private static ulong Deadline(GuestStore store, Value pollable) => store.Clock.DeadlineOf(Take(store, pollable));

    private static Value Stream(GuestStore store, HostResource type, uint which) => ++store.OpenStreams <= MaxStreams
        ? Give(store, type, which)
        : throw new GuestFaultException($"It holds more than {MaxStreams} WASI streams. It must drop those that it has used.");

    private static Value? Block(GuestStore store, ReadOnlySpan<Value> given)
    {
        store.Clock.SleepUntil(Deadline(store, At(given, 0)));
        return null;
    }

    private static Value? Poll(GuestStore store, ReadOnlySpan<Value> given)
    {
        var deadlines = Array.ConvertAll(At(given, 0).AsList.ToArray(), pollable => Deadline(store, pollable));
        store.Clock.SleepUntil(
            deadlines.Length > 0 ? deadlines.Min() : throw new GuestFaultException("It polled an empty list, which would never end."));
        var now = store.Clock.Monotonic;
        return Value.List([.. deadlines.Index().Where(entry => entry.Item <= now).Select(entry => Value.U32((uint)entry.Index))]);
    }

    private static Value? Write(GuestStore store, ReadOnlySpan<Value> given)
    {
        var bytes = At(given, 1).AsList;
        if (Take(store, given[0]) == Stderr)
            store.Stderr.Write(Array.ConvertAll(bytes[Math.Max(0, bytes.Length - StderrTail.Capacity)..].ToArray(), item => item.AsU8));
        return Value.Ok(null);
    }

    /// <summary>A function whose result does not depend on its arguments.</summary>
    private static GeneralFunction Always(Func<GuestStore, Value> result) => (store, given) =>
    {
        foreach (var argument in given)
        {
            if (argument.IsResource)
                Take(store, argument);
        }

        return result(store);
    };
}
