using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>The functions of WASI 0.2 that replace Wasmtime's on the general path.</summary>
/// <remarks>
/// Nothing wakes a guest that waits on one of Wasmtime's pollables, so that resource is ours, and with it every function that names it.
/// Only clocks make a guest wait: stdin is empty, the other streams are always ready, and no socket can be made.
/// </remarks>
internal static class GeneralWasi
{
    public const uint PollableType = 1;

    public static IEnumerable<(string From, string Name, GeneralFunction Function)> Functions() =>
    [
        ("wasi:clocks/wall-clock", "now", static (store, _) => Time(store.Clock.Wall)),
        ("wasi:clocks/wall-clock", "resolution", static (_, _) => Time(GuestClock.Resolution)),
        ("wasi:clocks/monotonic-clock", "now", static (store, _) => Value.U64(store.Clock.Monotonic)),
        ("wasi:clocks/monotonic-clock", "resolution", static (_, _) => Value.U64(GuestClock.Resolution)),
        ("wasi:clocks/monotonic-clock", "subscribe-instant", static (store, arguments) => Pollable(store, Only(arguments).AsU64)),
        ("wasi:clocks/monotonic-clock", "subscribe-duration", static (store, arguments) => Pollable(store, store.Clock.After(Only(arguments).AsU64))),
        ("wasi:io/poll", "[method]pollable.ready", static (store, arguments) => Value.Bool(Deadline(store, Only(arguments)) <= store.Clock.Monotonic)),
        ("wasi:io/poll", "[method]pollable.block", Block),
        ("wasi:io/poll", "poll", Poll),
        ("wasi:io/streams", "[method]input-stream.subscribe", AlwaysReady),
        ("wasi:io/streams", "[method]output-stream.subscribe", AlwaysReady),
        ("wasi:sockets/tcp", "[method]tcp-socket.subscribe", AlwaysReady),
        ("wasi:sockets/udp", "[method]udp-socket.subscribe", AlwaysReady),
        ("wasi:sockets/udp", "[method]incoming-datagram-stream.subscribe", AlwaysReady),
        ("wasi:sockets/udp", "[method]outgoing-datagram-stream.subscribe", AlwaysReady),
        ("wasi:sockets/ip-name-lookup", "[method]resolve-address-stream.subscribe", AlwaysReady),
        // Wasmtime refuses every address, but each socket would still take one of the host's descriptors.
        ("wasi:sockets/tcp-create-socket", "create-tcp-socket", Refuse("access-denied")),
        ("wasi:sockets/udp-create-socket", "create-udp-socket", Refuse("access-denied")),
        // Wasmtime would not follow a link out of tmp, but whatever else reads that folder might.
        ("wasi:filesystem/types", "[method]descriptor.symlink-at", Refuse("not-permitted")),
        ("wasi:filesystem/types", "[method]descriptor.link-at", Refuse("not-permitted")),
        ("wasi:cli/exit", "exit", static (_, arguments) => throw new GuestExitException(Only(arguments).IsOk ? 0u : 1u)),
    ];

    private static Value Only(ReadOnlySpan<Value> arguments) => arguments is [var only] ? only : throw Value.Mismatch();

    private static Value Time(ulong nanoseconds) =>
        Value.Record(("seconds", Value.U64(nanoseconds / GuestClock.Second)), ("nanoseconds", Value.U32((uint)(nanoseconds % GuestClock.Second))));

    private static Value Pollable(GuestStore store, ulong deadline)
    {
        var pointer = wasmtime_component_resource_host_new(owned: true, store.Clock.Subscribe(deadline), PollableType);
        using var resource = new NativeHandle(pointer, wasmtime_component_resource_host_delete);
        NativeError.Check(wasmtime_component_resource_host_to_any(store.Context, resource, out var any));
        return Value.Resource(any);
    }

    // The conversion also ends the borrow.
    private static ulong Deadline(GuestStore store, Value pollable)
    {
        NativeError.Check(wasmtime_component_resource_any_to_host(store.Context, pollable.AsResource, out var pointer));
        using var resource = new NativeHandle(pointer, wasmtime_component_resource_host_delete);
        return store.Clock.DeadlineOf(wasmtime_component_resource_host_rep(resource));
    }

    private static Value? Block(GuestStore store, ReadOnlySpan<Value> arguments)
    {
        store.Clock.SleepUntil(Deadline(store, Only(arguments)));
        return null;
    }

    private static Value? Poll(GuestStore store, ReadOnlySpan<Value> arguments)
    {
        var deadlines = Array.ConvertAll(Only(arguments).AsList.ToArray(), pollable => Deadline(store, pollable));
        store.Clock.SleepUntil(deadlines.Length > 0 ? deadlines.Min() : throw new GuestFaultException("It polled an empty list, which would never end."));
        var now = store.Clock.Monotonic;
        return Value.List([.. deadlines.Index().Where(entry => entry.Item <= now).Select(entry => Value.U32((uint)entry.Index))]);
    }

    private static Value? AlwaysReady(GuestStore store, ReadOnlySpan<Value> arguments)
    {
        EndBorrows(store, arguments);
        return Pollable(store, deadline: 0);
    }

    private static GeneralFunction Refuse(string code) => (store, arguments) =>
    {
        EndBorrows(store, arguments);
        return Value.Error(Value.Enum(code));
    };

    private static void EndBorrows(GuestStore store, ReadOnlySpan<Value> arguments)
    {
        foreach (var argument in arguments)
        {
            if (argument.IsResource)
                NativeError.Check(wasmtime_component_resource_any_drop(store.Context, argument.AsResource));
        }
    }
}
