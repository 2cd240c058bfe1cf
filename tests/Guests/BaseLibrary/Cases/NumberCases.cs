using System.Globalization;
using System.Numerics;
using System.Runtime.Intrinsics;

namespace BaseLibrary;

public static class NumberCases
{
    private static readonly double[] Edges = [double.NaN, -0.0, 0.5, -2.5, 1e300, double.Epsilon, double.NegativeInfinity];
    private static readonly int[] Integers = [0, -1, 33, int.MinValue, int.MaxValue];

    // The last digits of these functions belong to the platform's C library, also between desktops.
    public static string Transcendental_functions() => Show(
        new[] { Math.Sin, Math.Tan, Math.Exp, Math.Log, Math.Log2, Math.Cbrt, Math.Acos, Math.Asinh, (Func<double, double>)Math.Tanh }
            .Select(function => Edges.Select(x => function(x).ToString("G12"))));

    public static string Single_precision() =>
        Show(Edges.Select(x => (float)x).Select(x => (MathF.Sqrt(x), x * 0.1f + 0.2f, x % 0.3f, MathF.Cos(x).ToString("G5"))));

    public static string Powers() => Show(Edges.Select(x => (Math.Pow(x, 0), Math.Pow(1, x), Math.Pow(-1, x), Math.Pow(x, -1))));

    public static string Rounding() => Show(Edges.Select(x =>
        (Math.Round(x), Math.Round(x, MidpointRounding.AwayFromZero), Math.Ceiling(x), Math.Truncate(x), Math.Round(x * 1.005, 2))));

    public static string Minimum_and_maximum() =>
        Hot(() => Edges.Select(x => (Math.Min(x, 0.0), Math.Max(0.0, x), MathF.Max((float)x, -0f), double.MaxNumber(x, 1))));

    public static string Parts_of_a_double() =>
        Show(Edges.Select(x => (Math.ILogB(x), Math.ScaleB(x, 3), Math.BitIncrement(x), Math.IEEERemainder(x, 2), x % 2)));

    public static string Fused_multiply_add() => Show(Math.FusedMultiplyAdd(0.1, 10, -1), MathF.FusedMultiplyAdd(0.1f, 10, -1));

    public static string Comparisons_with_NaN() => Hot(() => Edges.Select(x => (x < 1, !(x >= 1), x.CompareTo(0), x.Equals(double.NaN))));

    public static string Shifts_and_bits() => Hot(() => Integers.Select(x =>
        (1 << x, -8L >> x, -8 >>> x, BitOperations.LeadingZeroCount((uint)x), int.PopCount(x), int.RotateLeft(5, x), Math.BigMul(x, x))));

    public static string Overflow() => Hot(() => (
        Throws<OverflowException>(() => checked(Integers[4] + 1)),
        Throws<OverflowException>(() => checked(long.MaxValue * Integers[2])),
        Throws<OverflowException>(() => checked((uint)Integers[1])),
        Throws<OverflowException>(() => Math.Abs(Integers[3])),
        Throws<DivideByZeroException>(() => 1L % Integers[0])));

    public static string Formats() => Show(
        new[] { "R", "G17", "E3", "N1", "P0", "C", "F20", "#,##0.0;(0.0)" }.Select(format => (-1234.5678).ToString(format)),
        Edges,
        $"{255:X4} {5:B8} {1.10m} {float.MaxValue} {(Half)0.1}");

    public static string Parsing() => Show(
        double.Parse("2.2250738585072011e-308"), float.Parse("1e39"), int.Parse("(1,000)", NumberStyles.Any), UInt128.Parse(new('9', 38)));

    public static string Decimals() => Show(1m / Integers[2], decimal.Round(2.345m, 2), decimal.MaxValue % 97.3m, decimal.GetBits(-1.50m));

    public static string Big_integers() => Show(
        BigInteger.ModPow(3, BigInteger.Pow(10, 40), BigInteger.Pow(2, 127) - 1),
        BigInteger.Pow(7, 3000).ToString()[1000..1030],
        BigInteger.Pow(7, 900) / BigInteger.Pow(11, 700),
        (BigInteger.MinusOne << 70).ToByteArray(),
        new BigInteger(1e25));

    public static string Wide_integers() =>
        Show(Int128.MaxValue / 1_000_000_007, UInt128.MaxValue % ulong.MaxValue, (double)Int128.MinValue);

    public static string Complex_numbers() => Show(Complex.Sqrt(-4), new Complex(1, 2) / new Complex(3, 4));

    public static string Seeded_random() =>
        Show(new Random(42).Next(), new Random(42).NextDouble(), new Random(42).NextInt64(), new Random(42).GetItems([1, 2, 3], 5));

    public static string Vector_arithmetic() => Hot(() =>
    {
        var (a, b) = (Vector128.Create(1, -2, 3, int.MaxValue), Vector128.Create(5, 6, -7, 8));
        return Show(a * b, Vector128.Min(a, b), a >> 1, Vector128.Dot(a, b), Vector128.GreaterThan(a, b).ExtractMostSignificantBits());
    });

    public static string Vector_shuffles() => Hot(() =>
    {
        var bytes = Vector128.CreateSequence((byte)120, (byte)3);
        var (low, high) = Vector128.Widen(bytes.AsSByte());
        return Show(Vector128.Shuffle(bytes, Vector128.CreateSequence((byte)9, (byte)1)), low, Vector128.Narrow(high, low * 3));
    });

    public static string Vector_edges() => Show(Edges.Select(x => Vector128.Create((float)x)).Select(v =>
        (Vector128.Max(v, Vector128<float>.Zero)[0], Vector128.Min(Vector128<float>.Zero, v)[0], Vector128.Round(v)[0], v == v * 1)));

    public static string Wide_vectors() => Show(Vector256.Sum(Vector256.CreateSequence(1L, 2L)), (Vector512.Create(1.5) * 2)[7]);

    public static string Geometry() => Hot(() => (
        Vector3.Cross(new(1, 2, 3), new(4, 5, 6)),
        Vector4.Transform(new Vector4(1, 2, 3, 1), Matrix4x4.CreateScale(2) * Matrix4x4.CreateTranslation(1, 0, 0)),
        Matrix4x4.Invert(Matrix4x4.CreateScale(4), out var inverse) ? inverse.M11 : 0,
        new Vector2(3, 4).Length()));
}
