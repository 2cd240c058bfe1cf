using ProcessLib.Build.Wasm;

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
    private const byte Drop = 0x1a;
    private const byte Select = 0x1b;
    private const byte Saturating = 0xfc;

    // In the order of their saturating forms: i32 from f32 and from f64, each signed and unsigned; then i64.
    private static ReadOnlySpan<byte> Conversions => [0xa8, 0xa9, 0xaa, 0xab, 0xae, 0xaf, 0xb0, 0xb1];

    public static byte[] Saturate(byte[] code)
    {
        for (var rest = code.AsSpan(); rest.IndexOf((ReadOnlySpan<byte>)[0x04, 0x40, Op.LocalGet]) is var at and >= 0;
            rest = rest[(at + 3)..])
        {
            if (rest[at..] is not [_, _, _, < 0x80 and var local, var opcode, 0x0c, 1, Op.End, 0x41 or 0x42, .. var constant]
                || Conversions.IndexOf(opcode) is not (>= 0 and var conversion)
                || constant[(constant.IndexOfAnyInRange((byte)0, (byte)0x7f) + 1)..] is not [Op.End, .. var after])
            {
                continue;
            }

            // .NET reaches byte and ushort through int. Here they are the casts that a mask follows.
            if (conversion < 4 && after is [0x41, 0xff, 0x01, 0x71, ..] or [0x41, 0xff, 0xff, 0x03, 0x71, ..])
                conversion &= ~1;

            // Four helpers for unsigned types go on to select zero if local 1 says that the value is NaN or infinite.
            if (local == 0 && after is [Op.LocalGet, 1, Select, Op.End, ..])
                (after[0], after[1]) = (0x41, 0);

            var guarded = rest[at..^(after.Length + 1)];
            guarded.Fill(Nop);
            ((ReadOnlySpan<byte>)[Drop, Op.LocalGet, local, Saturating, (byte)conversion]).CopyTo(guarded);
        }

        return code;
    }

    /// <summary>The same for the runtime's libraries, which no optimizer has seen.</summary>
    /// <remarks>
    /// <code>block; block; (out of range?) br_if 0; local.get x; trunc; local.set r; br 1; end; const; local.set r; end</code>
    /// </remarks>
    public static void Saturate(WasmFunction function)
    {
        var code = Instruction.All(function.Code).ToList();
        if (!code.Exists(instruction => Conversions.Contains(instruction.Code)))
            return;
        var output = new WasmWriter();
        foreach (var (at, instruction) in code.Index())
        {
            var conversion = Conversions.IndexOf(instruction.Code);
            if (instruction.Code == Op.BranchIf && at + 2 < code.Count && Conversions.Contains(code[at + 2].Code))
                output.Bytes(Drop);
            else if (conversion < 0)
                output.Bytes(instruction.Bytes.Span);
            else
                output.Bytes(
                    Saturating, (byte)(conversion < 4 && code.Skip(at + 7).Take(3).Any(IsSmallMask) ? conversion & ~1 : conversion));
        }

        function.Code = output.ToArray();
    }

    private static bool IsSmallMask(Instruction instruction) => instruction.Bytes.Span is [0x41, 0xff, 0x01] or [0x41, 0xff, 0xff, 0x03];
}
