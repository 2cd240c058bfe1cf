namespace ProcessLib.Tests;

/// <summary>Assertions that need no test framework, as the benchmarks run a scenario too.</summary>
internal static class Check
{
    public static void That(bool holds, string otherwise)
    {
        if (!holds)
            throw new InvalidDataException(otherwise);
    }

    public static void Equal<T>(string what, IEnumerable<T> one, IEnumerable<T> other) =>
        That(one.SequenceEqual(other), $"There is a difference in {what}:\n  {string.Join(", ", one)}\n  {string.Join(", ", other)}");

    /// <summary>What was answered is there once and in order. What was tried and not answered may be there.</summary>
    public static void Kept<T>(string what, IEnumerable<T> found, List<T> answered)
    {
        Equal(what, found.Distinct(), found);
        Equal(what, answered, found.Where(answered.Contains));
    }
}
