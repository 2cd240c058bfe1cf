namespace Differential.Tests;

public sealed class LibrariesTests() : DifferentialFixture(Guest)
{
    // eng/each-library points this at a build with one library alone.
    private static readonly Guest Guest = Environment.GetEnvironmentVariable("LIBRARIES_FOLDER") is { Length: > 0 } folder
        ? new("Libraries", folder)
        : Guest.Named("Libraries");

    private static IEnumerable<TestCaseData> Cases => Guest.Tests();

    [TestCaseSource(nameof(Cases))]
    public Task A_component_agrees_with_the_desktop(Case tested) => CompareAsync(tested);
}
