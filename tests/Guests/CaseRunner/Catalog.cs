using System.Reflection;

namespace CaseRunner;

/// <summary>
/// Finds the cases. A case is a public static method of a public class named <c>AreaCases</c>. It takes nothing, and returns
/// <c>string</c> or <c>Task&lt;string&gt;</c>. Its name is <c>Area.Method</c>.
/// </summary>
internal static class Catalog
{
    private const string Suffix = "Cases";
    private const BindingFlags CaseMethods = BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly;

    /// <summary>Lists the cases for the tests, in types that both sides know.</summary>
    public static IEnumerable<(string Name, string? Expected, string[]? RefusalWords, string? Difference)> Describe() =>
        from type in typeof(Catalog).Assembly.GetExportedTypes()
        where type.Name.EndsWith(Suffix, StringComparison.Ordinal)
        from method in type.GetMethods(CaseMethods)
        select (
            $"{type.Name[..^Suffix.Length]}.{method.Name}",
            method.GetCustomAttribute<GivesAttribute>()?.Text,
            method.GetCustomAttribute<UnsupportedAttribute>()?.Words,
            method.GetCustomAttribute<DiffersAttribute>()?.Text);

    // One type is loaded and a delegate calls it, so that a fault in another area, or in Invoke, cannot fail this case.
    public static Task<string> RunAsync(string name)
    {
        var (assembly, parts) = (typeof(Catalog).Assembly, name.Split('.'));
        var method = assembly.GetType($"{assembly.GetName().Name}.{parts[0]}{Suffix}")?.GetMethod(parts[1], CaseMethods)
            ?? throw new MissingMethodException($"The program has no case {name}. Was it trimmed away?");
        return method.ReturnType == typeof(string)
            ? Task.FromResult(method.CreateDelegate<Func<string>>()())
            : method.CreateDelegate<Func<Task<string>>>()();
    }
}
