using System.Globalization;
using ProcessLib.ReferenceHost;

namespace Differential.Tests;

/// <summary>Runs a case on the desktop runtime and in a component, and compares the two.</summary>
public abstract class DifferentialFixture(Guest guest)
{
    private CaseProcess _desktop = null!;
    private CaseProcess _component = null!;

    [OneTimeSetUp]
    public void Start()
    {
        // Without ICU the desktop would be as wrong as a component without it, and the two would agree.
        Assert.That(CultureInfo.InvariantCulture.CompareInfo.Compare("a", "B"), Is.Negative, "The test host has no ICU. Install libicu.");
        _desktop = new(_ => ProcessProgram.FromAssembly(guest.AssemblyPath));
        _component = new(node => node.LoadComponent(guest.ComponentPath));
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await _desktop.DisposeAsync();
        await _component.DisposeAsync();
    }

    protected async Task CompareAsync(Case tested)
    {
        var desktop = await _desktop.RunAsync(tested.Name);
        await TestContext.Out.WriteLineAsync($"The desktop {desktop}");
        if (desktop is not Outcome.Returned { Text: var right } || string.IsNullOrWhiteSpace(right))
            throw new AssertionException($"A case must give some text, but the desktop {desktop}");
        if (tested.Expected is not null)
            Assert.That(right, Is.EqualTo(tested.Expected), "The desktop differs from the pinned result.");
        Assert.That(right, Is.Not.EqualTo(tested.Difference), "The known difference is gone.");

        switch (await _component.RunAsync(tested.Name), tested.RefusalWords)
        {
            case (Outcome.Returned returned, null):
                Assert.That(returned.Text, Is.EqualTo(tested.Difference ?? right), $"The component differs, and {returned}");
                break;
            case (Outcome.Threw threw, { } words):
                foreach (var word in words)
                    Assert.That(threw.Message, Does.Contain(word).IgnoreCase, $"The cause or the fix is missing. The component {threw}");
                break;
            case (var other, null):
                Assert.Fail($"The component {other}");
                break;
            case (var other, _):
                Assert.Fail($"The case is declared unsupported and must throw, but the component {other}");
                break;
        }
    }
}
