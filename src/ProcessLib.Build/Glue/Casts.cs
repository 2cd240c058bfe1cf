namespace ProcessLib.Build.Glue;

/// <summary>
/// Makes casts from floating point saturate, as .NET's do. The interpreter casts as C does, and changing its code instead of a program's
/// IL also covers the framework and code that is generated at run time, and costs nothing.
/// </summary>
/// <remarks>
/// Wasm's plain conversions trap, so the C compiler guarded each:
/// <code>block; (in range?) if; local.get x; trunc; br 1; end; const (what C leaves undefined); end</code>
/// The test's result is now dropped, and <c>trunc_sat</c> gives the block's value. Nops keep the length.
/// </remarks>
internal static class Casts
{
    private const byte Nop = 0x01;
    private const byte End = 0x0b;
    private const byte Drop = 0x1a;
    private const byte Select = 0x1b;
    private const byte LocalGet = 0x20;
    private const byte Saturating = 0xfc;

    // In the order of their saturating forms: i32 from f32 and from f64, each signed and unsigned; then i64.
    private static ReadOnlySpan<byte> Conversions => [0xa8, 0xa9, 0xaa, 0xab, 0xae, 0xaf, 0xb0, 0xb1];

    public static byte[] Saturate(byte[] code)
    {
        for (var rest = code.AsSpan(); rest.IndexOf((ReadOnlySpan<byte>)[0x04, 0x40, LocalGet]) is var at and >= 0; rest = rest[(at + 3)..])
        {
            if (rest[at..] is not [_, _, _, < 0x80 and var local, var opcode, 0x0c, 1, End, 0x41 or 0x42, .. var constant]
                || Conversions.IndexOf(opcode) is not (>= 0 and var conversion)
                || constant[(constant.IndexOfAnyInRange((byte)0, (byte)0x7f) + 1)..] is not [End, .. var after])
            {
                continue;
            }

            // .NET reaches byte and ushort through int. Here they are the casts that a mask follows.
            if (conversion < 4 && after is [0x41, 0xff, 0x01, 0x71, ..] or [0x41, 0xff, 0xff, 0x03, 0x71, ..])
                conversion &= ~1;

            // Four helpers for unsigned types go on to select zero if local 1 says that the value is NaN or infinite.
            if (local == 0 && after is [LocalGet, 1, Select, End, ..])
                (after[0], after[1]) = (0x41, 0);

            var guarded = rest[at..^(after.Length + 1)];
            guarded.Fill(Nop);
            ((ReadOnlySpan<byte>)[Drop, LocalGet, local, Saturating, (byte)conversion]).CopyTo(guarded);
        }

        return code;
    }
}
