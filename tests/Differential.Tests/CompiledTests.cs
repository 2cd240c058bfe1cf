using ProcessLib.TestSupport;
using Wasmtime;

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

    [Test]
    public void It_uses_no_feature_that_Wasmtime_33_lacks_by_default()
    {
        using var engine = new Engine(
            new Config().WithGc(false).WithExceptions(false).WithFunctionReferences(false).WithWideArithmetic(false));
        var modules = CoreModules(File.ReadAllBytes(Guest.ComponentPath)).ToList();

        Assert.That(modules, Has.Count.EqualTo(5));
        Assert.That(modules.Select(module => Module.Validate(engine, module)), Is.All.Null);
    }

    [Test]
    public async Task Compiling_again_gives_the_same_bytes()
    {
        var made = Path.Combine(Repository.Root, "tests", "Guests", "Compiled", "obj", Guest.Configuration, "net10.0", "component");
        var first = await File.ReadAllBytesAsync(Guest.ComponentPath);
        File.Delete(Path.Combine(made, "BaseLibrary.wasm"));

        var build = await Build().RunAsync();

        Assert.That(build.Output, Does.Contain("with 0 of"), "Every part should come from the cache.");
        Assert.That((await File.ReadAllBytesAsync(Path.Combine(made, "BaseLibrary.wasm"))).SequenceEqual(first));
    }

    private static IEnumerable<byte[]> CoreModules(byte[] component)
    {
        using var reader = new BinaryReader(new MemoryStream(component[8..]));
        while (reader.BaseStream.ReadByte() is var section and >= 0)
        {
            var content = reader.ReadBytes(reader.Read7BitEncodedInt());
            if (section == 1)
                yield return content;
        }
    }

    private static Command Build() =>
        new("dotnet", "build", "tests/Guests/Compiled", "-c", Guest.Configuration, "--no-restore", "--no-dependencies", "-tl:off",
            "-p:BuildComponent=true")
        {
            WorkingDirectory = Repository.Root,
            Timeout = TimeSpan.FromMinutes(20),
        };
}
