using System.Buffers.Binary;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>The functions of WASI preview 1 that replace Wasmtime's: time is the node's, open files are counted, and no links are made.</summary>
internal static class DirectPreview1
{
    public const string OpenSignature = "iiiiiIIii:i";

    private const uint Success = 0;
    private const uint BadClock = 8;
    private const uint Invalid = 28;
    private const uint NotPermitted = 63;
    private const uint RealtimeClock = 0;
    private const uint MonotonicClock = 1;
    private const uint PreopenedDescriptor = 3;
    private const int SubscriptionSize = 48;
    private const int EventSize = 32;

    public static HostFunction? Find(string name) => name switch
    {
        "clock_time_get" => new("iIi:i", static (guest, values) => Tell(guest, values, Now(guest.Store.Clock, values[0].U32))),
        "clock_res_get" => new("ii:i", static (guest, values) => Tell(guest, values, GuestClock.Resolution)),
        "poll_oneoff" => new("iiii:i", static (guest, values) => values[0].U64 = Poll(guest, values)),
        "proc_exit" => new("i:", static (_, values) => throw new GuestExitException(values[0].U32)),
        "path_open" => new(OpenSignature, Open),
        // Wasmtime would not follow a link out of tmp, but whatever else reads that folder might.
        "path_symlink" => new("iiiii:i", static (_, values) => values[0].U64 = NotPermitted),
        "path_link" => new("iiiiiii:i", static (_, values) => values[0].U64 = NotPermitted),
        _ => null,
    };

    /// <summary>Wasmtime's functions find the guest's memory among their caller's exports, so the host calls one through this module.</summary>
    public static CoreModule Opener() => new(Wasmtime.Module.ConvertText("""
        (module
          (type $open (func (param i32 i32 i32 i32 i32 i64 i64 i32 i32) (result i32)))
          (memory (export "memory") (import "guest" "memory") 0)
          (func $open (import "wasi" "path_open") (type $open))
          (func (export "path_open") (type $open)
            (call $open (local.get 0) (local.get 1) (local.get 2) (local.get 3) (local.get 4)
              (local.get 5) (local.get 6) (local.get 7) (local.get 8))))
        """));

    // Each open file takes one of the host's descriptors. Wasmtime reuses the numbers of closed ones, so a high number means many are open.
    private static void Open(DirectInstance guest, Span<RawValue> values)
    {
        var (result, limit) = (values[8].U32, guest.Store.Limits.MaxOpenTempFiles);
        guest.OpenFile(values);
        if (values[0].U32 == Success && BinaryPrimitives.ReadUInt32LittleEndian(guest.Memory.At(result, 4)) > PreopenedDescriptor + limit)
            throw new GuestFaultException(
                $"It has more than {limit} files open (NodeLimits.MaxOpenTempFiles). It must close those that it has used.");
    }

    private static ulong Now(GuestClock clock, uint id) => id == RealtimeClock ? clock.Wall : clock.Monotonic;

    private static void Tell(DirectInstance guest, Span<RawValue> values, ulong time)
    {
        var known = values[0].U32 <= MonotonicClock;
        if (known)
            BinaryPrimitives.WriteUInt64LittleEndian(guest.Memory.At(values[^1].U32, 8, 8), time);
        values[0].U64 = known ? Success : BadClock;
    }

    private static uint Poll(DirectInstance guest, Span<RawValue> values)
    {
        var count = values[2].U32;
        var subscriptions = guest.Memory.At(values[0].U32, (long)count * SubscriptionSize, 8);
        var events = guest.Memory.At(values[1].U32, (long)count * EventSize, 8);
        var total = guest.Memory.At(values[3].U32, 4, 4);
        if (count == 0)
            return Invalid;

        var clock = guest.Store.Clock;
        var deadlines = new ulong[count];
        for (var i = 0; i < count; i++)
        {
            // Files and the standard streams are always ready, so their deadline stays zero.
            var subscription = subscriptions[(i * SubscriptionSize)..];
            var (kind, id) = (subscription[8], BinaryPrimitives.ReadUInt32LittleEndian(subscription[16..]));
            if (kind > 2 || (kind == 0 && id > MonotonicClock))
                return Invalid;
            var time = BinaryPrimitives.ReadUInt64LittleEndian(subscription[24..]);
            var isAbsolute = (subscription[40] & 1) != 0;
            if (kind == 0)
                deadlines[i] = clock.After(isAbsolute ? time - Math.Min(time, Now(clock, id)) : time);
        }

        clock.SleepUntil(deadlines.Min());
        var (now, ready) = (clock.Monotonic, 0);
        for (var i = 0; i < count; i++)
        {
            if (deadlines[i] > now)
                continue;
            var subscription = subscriptions[(i * SubscriptionSize)..];
            var (userData, kind) = (BinaryPrimitives.ReadUInt64LittleEndian(subscription), subscription[8]);
            var happened = events.Slice(ready++ * EventSize, EventSize);
            happened.Clear();
            BinaryPrimitives.WriteUInt64LittleEndian(happened, userData);
            happened[10] = kind;
        }

        BinaryPrimitives.WriteInt32LittleEndian(total, ready);
        return Success;
    }
}
