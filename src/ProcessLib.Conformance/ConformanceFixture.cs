using NUnit.Framework;

namespace ProcessLib.Conformance;

/// <summary>The suite as NUnit tests, one for each case, in the category of its area. Derive from it, and start your host.</summary>
[Parallelizable(ParallelScope.Children)]
public abstract class ConformanceFixture
{
    private ConformanceSession? _session;

    /// <summary>The cases, as NUnit takes them.</summary>
    public static IEnumerable<TestCaseData> Cases => ConformanceSuite.Cases.Select(each =>
        new TestCaseData(each).SetArgDisplayNames(each.ToString()).SetDescription(each.Statement).SetCategory(each.Area));

    /// <summary>Cases that your host is known to fail. Each is ignored if it fails, and fails if it passes.</summary>
    protected virtual CaseFilter KnownFailures => new([]);

    /// <summary>Starts the host and installs the probes.</summary>
    [OneTimeSetUp]
    public async Task StartSessionAsync() => _session = await ConformanceSession.StartAsync(await StartHostAsync());

    /// <summary>Removes the probes and stops the host.</summary>
    [OneTimeTearDown]
    public async Task EndSessionAsync()
    {
        try
        {
            if (_session is not null)
                await _session.DisposeAsync();
        }
        finally
        {
            await StopHostAsync();
        }
    }

    /// <summary>Runs one case.</summary>
    [TestCaseSource(typeof(ConformanceFixture), nameof(Cases))]
    public async Task Conforms(ConformanceCase conformanceCase)
    {
        var result = await _session!.RunAsync(conformanceCase, TestContext.CurrentContext.CancellationToken);
        var isKnown = KnownFailures.Matches(conformanceCase);
        if (result.Outcome == CaseOutcome.Skipped)
            Assert.Ignore(result.Detail);
        else if (result.Outcome == CaseOutcome.Failed && isKnown)
            Assert.Ignore($"A known failure. {result.Detail}");
        else if (result.Outcome == CaseOutcome.Failed)
            Assert.Fail($"{conformanceCase.Statement}\n{result.Detail}");
        else if (isKnown)
            Assert.Fail("It passed, but is listed as a known failure. Take it off the list.");
    }

    /// <summary>Starts the host, once for all cases, and says where it is.</summary>
    protected abstract Task<ConformanceTarget> StartHostAsync();

    /// <summary>Stops the host, also after a failed start. By default it does nothing.</summary>
    protected virtual Task StopHostAsync() => Task.CompletedTask;
}
