using System.Reflection;
using System.Runtime.Loader;
using ProcessLib.TestSupport;

namespace Differential.Tests;

/// <summary>The built files of a program of cases, and the cases in it.</summary>
public sealed class Guest(string name, string folder)
{
    public static string Configuration => typeof(Guest).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

    public string AssemblyPath { get; } = Path.Combine(folder, name + ".dll");

    public string ComponentPath { get; } = Path.Combine(folder, name + ".wasm");

    /// <summary>The project of that name in tests/Guests, built in the same configuration as the tests.</summary>
    public static Guest Named(string name, string? assembly = null) =>
        new(assembly ?? name, Path.Combine(Repository.Root, "tests", "Guests", name, "bin", Configuration, "net10.0"));

    public IEnumerable<TestCaseData> Tests() => ReadCases().Select(found => new TestCaseData(found).SetName(found.Name));

    private List<Case> ReadCases()
    {
        var context = new AssemblyLoadContext(name, isCollectible: true);
        context.Resolving += (_, wanted) =>
            Path.Combine(folder, wanted.Name + ".dll") is var file && File.Exists(file) ? context.LoadFromAssemblyPath(file) : null;
        try
        {
            var catalog = context.LoadFromAssemblyPath(AssemblyPath).GetType("CaseRunner.Catalog", throwOnError: true)!;
            var cases = (IEnumerable<(string, string?, string[]?, string?)>)catalog.GetMethod("Describe")!.Invoke(null, null)!;
            List<Case> found = [.. cases.Select(each => new Case(each.Item1, each.Item2, each.Item3, each.Item4))];
            return found.Count > 0 ? found : throw new InvalidOperationException($"{AssemblyPath} has no cases.");
        }
        finally
        {
            context.Unload();
        }
    }
}
