using System.Buffers.Binary;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>The functions of WASI preview 1 that replace Wasmtime's: time and chance are the node's, and no links are made.</summary>
internal static class DirectPreview1
{
    private const uint Success = 0;
    private const uint BadClock = 8;
    private const uint Invalid = 28;
    private const uint NotPermitted = 63;
    private const uint RealtimeClock = 0;
    private const uint MonotonicClock = 1;
    private const int SubscriptionSize = 48;
    private const int EventSize = 32;

    public static HostFunction? Find(string name) => name switch
    {
        "clock_time_get" => new("iIi:i", static (guest, values) => Tell(guest, values, Now(guest.Store.Clock, values[0].U32))),
        "clock_res_get" => new("ii:i", static (guest, values) => Tell(guest, values, GuestClock.Resolution)),
        "poll_oneoff" => new("iiii:i", static (guest, values) => values[0].U64 = Poll(guest, values)),
        "random_get" => new("ii:i", RandomBytes),
        "proc_exit" => new("i:", static (_, values) => throw new GuestExitException(values[0].U32)),
        // Wasmtime would not follow a link out of tmp, but whatever else reads that folder might.
        "path_symlink" => new("iiiii:i", static (_, values) => values[0].U64 = NotPermitted),
        "path_link" => new("iiiiiii:i", static (_, values) => values[0].U64 = NotPermitted),
        _ => null,
    };

    private static ulong Now(GuestClock clock, uint id) => id == RealtimeClock ? clock.Wall : clock.Monotonic;

    private static void Tell(DirectInstance guest, Span<RawValue> values, ulong time)
    {
        var known = values[0].U32 <= MonotonicClock;
        if (known)
            BinaryPrimitives.WriteUInt64LittleEndian(guest.Memory.At(values[^1].U32, 8, 8), time);
        values[0].U64 = known ? Success : BadClock;
    }

    private static void RandomBytes(DirectInstance guest, Span<RawValue> values)
    {
        guest.Store.Randomness.Fill(guest.Memory.At(values[0].U32, values[1].U32));
        values[0].U64 = Success;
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
