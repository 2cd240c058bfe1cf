namespace Differential.Tests;

public sealed class CryptographyTests() : DifferentialFixture(Guest)
{
    private static readonly Guest Guest = Guest.Named("Cryptography");

    private static IEnumerable<TestCaseData> Cases => Guest.Tests();

    [TestCaseSource(nameof(Cases))]
    public Task A_component_agrees_with_the_desktop(Case tested) => CompareAsync(tested);
}
