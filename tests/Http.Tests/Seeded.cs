using CsCheck;

namespace ProcessLib.Tests;

internal static class Seeded
{
    /// <summary>The same values on every run. CsCheck's own seed fixes only the first.</summary>
    public static IEnumerable<T> Take<T>(this Gen<T> values, int count)
    {
        var random = new PCG(stream: 1, seed: 20_240_101);
        for (var i = 0; i < count; i++)
            yield return values.Generate(random, null, out _);
    }
}
