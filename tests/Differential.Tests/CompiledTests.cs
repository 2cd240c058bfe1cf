using ProcessLib.TestSupport;

namespace Differential.Tests;

/// <summary>The one program that <c>dotnet test</c> compiles. <c>eng/compiled-suites</c> compiles the others.</summary>
public sealed class CompiledTests() : DifferentialFixture(Guest)
{
    private static readonly Guest Guest = Guest.Named("Compiled", "BaseLibrary");

    private static IEnumerable<TestCaseData> Cases => Guest.Tests();

    [OneTimeSetUp]
    public async Task Compile()
    {
        var build = await Build().RunAsync();
        if (build.Output.Split('\n').FirstOrDefault(line => line.Contains("PLB007")) is { } missing)
            throw Prerequisite.MissingTool(missing);
        Assert.That(build.ExitCode, Is.Zero, build.ToString());
    }

    [TestCaseSource(nameof(Cases))]
    public Task A_compiled_component_agrees_with_the_desktop(Case tested) => CompareAsync(tested);

    private static Command Build() =>
        new("dotnet", "build", "tests/Guests/Compiled", "-c", Guest.Configuration, "--no-restore", "--no-dependencies", "-tl:off",
            "-p:BuildComponent=true")
        {
            WorkingDirectory = Repository.Root,
            Timeout = TimeSpan.FromMinutes(20),
        };
}
