using System.Globalization;
using System.Text.Json.Nodes;
using CsCheck;

namespace ProcessLib.TestSupport;

/// <summary>
/// Seeded input for property tests, compiled into every test project. With <c>PROCESSLIB_FUZZ=N</c> they run N times as many rounds,
/// from seeds that depend on N, so the same N repeats a failure.
/// </summary>
internal static class Fuzz
{
    private static readonly int Scale = Math.Max(
        1,
        int.Parse(Environment.GetEnvironmentVariable("PROCESSLIB_FUZZ") is { Length: > 0 } text ? text : "1", CultureInfo.InvariantCulture)
    );

    public static int Rounds(int usual) => checked(usual * Scale);

    public static Random Random(int seed) => new(Shift(seed));

    public static PCG Pcg(int seed) => new(stream: 1, seed: (ulong)Shift(seed));

    /// <summary>The same values on every run. CsCheck's own seed fixes only the first.</summary>
    public static IEnumerable<T> Take<T>(this Gen<T> values, int usualRounds)
    {
        var random = Pcg(20_240_101);
        for (var i = 0; i < Rounds(usualRounds); i++)
            yield return values.Generate(random, null, out _);
    }

    /// <summary>Checks each value, and prints the one that fails.</summary>
    public static void ForEach<T>(this Gen<T> values, Action<T> check, int usualRounds)
    {
        foreach (var value in values.Take(usualRounds))
        {
            try
            {
                check(value);
            }
            catch
            {
                TestContext.Out.WriteLine($"It failed for {Check.Print(value)}");
                throw;
            }
        }
    }

    /// <summary>Puts one of <paramref name="values"/>, which are JSON, in place of a value at any depth.</summary>
    public static void ChangeOne(JsonNode root, Random random, string[] values)
    {
        var places = Below(root).ToList();
        places[random.Next(places.Count)].ReplaceWith(JsonNode.Parse(values[random.Next(values.Length)]));

        static IEnumerable<JsonNode> Below(JsonNode node) => ((node as JsonObject)?.Select(field => field.Value) ?? node as JsonArray ?? [])
            .OfType<JsonNode>().SelectMany(child => Below(child).Append(child));
    }

    private static int Shift(int seed) => seed + (7919 * (Scale - 1));
}
