using System.Linq.Expressions;
using System.Numerics;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace BaseLibrary;

public static class CastCases
{
    private static readonly double[] Doubles =
    [
        double.NaN, double.PositiveInfinity, double.NegativeInfinity, 1e20, -1e20, 1e19, 9223372036854775808.0, 5e9, -5e9, 4294967295.5,
        3e9, 2147483648.0, 2147483647.5, -2147483649.0, 70000.7, -70000.7, 300.9, 200.5, -200.5, -1.5, -0.9, 0.9,
    ];

    private static readonly float[] Floats = [.. Doubles.Select(value => (float)value)];

    [Gives("2147483647")]
    public static string Large_variable_to_int()
    {
        var large = 1e20;
        return Show((int)large);
    }

    public static string Double_to_int() => Show(Doubles.Select(x => (int)x));

    public static string Double_to_uint() => Show(Doubles.Select(x => (uint)x));

    public static string Double_to_long() => Show(Doubles.Select(x => (long)x));

    public static string Double_to_ulong() => Show(Doubles.Select(x => (ulong)x));

    public static string Double_to_small_types() => Show(Doubles.Select(x => ((sbyte)x, (byte)x, (short)x, (ushort)x, (int)(char)x)));

    public static string Float_to_int() => Show(Floats.Select(x => (int)x));

    public static string Float_to_uint() => Show(Floats.Select(x => (uint)x));

    public static string Float_to_long() => Show(Floats.Select(x => (long)x));

    public static string Float_to_ulong() => Show(Floats.Select(x => (ulong)x));

    public static string Float_to_small_types() => Show(Floats.Select(x => ((sbyte)x, (byte)x, (short)x, (ushort)x, (int)(char)x)));

    // Native integers have another size in a component, so this shows only whether they saturate.
    public static string To_native_integers() => Show(Doubles[..5].Select(x =>
        ((nint)x == nint.MaxValue, (nint)x == nint.MinValue, (nuint)x == nuint.MaxValue, (nuint)x == 0)));

    public static string To_an_enum() => Show(Doubles.Select(x => (OrderState)x));

    public static string Nullable() => Show(Doubles.Select(x => (int?)(double?)x));

    public static string Of_an_expression() => Show(Doubles.Zip(Floats, (x, y) => ((int)(x > 0 ? x * 2 : y), (long)Math.Round(x))));

    public static string Optimized() => Hot(() => ((int)Doubles[0], (uint)Doubles[3], (long)Floats[3], (ulong)Floats[4]));

    public static string Half_to_integers() =>
        Show(Doubles.Select(x => (Half)x).Select(x => ((int)x, (uint)x, (long)x, (ulong)x, (short)x, (byte)x)));

    public static string To_128_bits() => Show(Doubles.Select(x => ((Int128)x, (UInt128)x, (Int128)(float)x)));

    public static string NFloat_to_int() => Show(Doubles[..5].Select(x => (int)(NFloat)x));

    public static string Checked() => Show(Doubles[..5].Select(x => (
        Throws<OverflowException>(() => checked((int)x)),
        Throws<OverflowException>(() => checked((ulong)x)),
        Throws<OverflowException>(() => Convert.ToInt64(x)))));

    public static string Generic_math() => Show(Doubles.Select(x =>
        (int.CreateSaturating(x), int.CreateTruncating(x), ulong.CreateSaturating(x), byte.CreateTruncating(x), long.CreateSaturating(x))));

    public static string Convert_to_integer() =>
        Show(Doubles.Select(x => (double.ConvertToInteger<int>(x), float.ConvertToInteger<uint>((float)x))));

    public static string Vectors_of_floats() => Show(Floats.Select(x => (
        Vector128.ConvertToInt32(Vector128.Create(x))[0],
        Vector128.ConvertToUInt32(Vector128.Create(x))[0],
        Vector.ConvertToInt32(new Vector<float>(x))[0])));

    public static string Vectors_of_doubles() =>
        Show(Doubles.Select(x => (Vector128.ConvertToInt64(Vector128.Create(x))[0], Vector128.ConvertToUInt64(Vector128.Create(x))[0])));

    public static string In_a_compiled_expression() => InExpression(interpreted: false);

    public static string In_an_interpreted_expression() => InExpression(interpreted: true);

    public static string In_dynamic() => Show(Doubles.Select(x => ((int)(dynamic)x, (ulong)(dynamic)x)));

    public static string In_a_dynamic_method()
    {
        var method = new DynamicMethod("Cast", typeof(int), [typeof(double)]);
        Array.ForEach([OpCodes.Ldarg_0, OpCodes.Conv_I4, OpCodes.Ret], method.GetILGenerator().Emit);
        return Show(Doubles.Select(method.CreateDelegate<Func<double, int>>()));
    }

    // It is rounded twice, by way of double.
    [Differs("9.007199E+15")]
    public static string Large_ulong_to_float() => Show((float)ulong.Parse("9007199791611905"));

    public static string Integers_to_floating_point() => Show(
        new[] { ulong.MaxValue, (1UL << 63) + 1025, (1UL << 53) + 1, uint.MaxValue }.Select(x => ((double)x, (float)x, (float)(long)x)));

    public static string Decimals() => Show(Doubles[3..].Select(x => ((decimal)x, (decimal)(float)x, (double)(decimal)x)));

    private static string InExpression(bool interpreted)
    {
        Expression<Func<double, object>> tree = x => ValueTuple.Create((int)x, (uint)x, (long)(float)x, (ulong)x);
        return Show(Doubles.Select(tree.Compile(interpreted)));
    }
}
