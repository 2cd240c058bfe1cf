using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using ProcessLib.Generators.Declarations;

namespace ProcessLib.Generators.Wit;

/// <summary>Declares the types of a package's WIT files and its dependencies', which are all one WIT package (API-1).</summary>
internal static class WitGeneration
{
    public static DeclaredTypes Run(IReadOnlyList<ApiFile> files, string rootNamespace, string chosenForms = "")
    {
        if (files.Count == 0)
            return new([], []);
        if (!rootNamespace.Split('.').All(part => SyntaxFacts.IsValidIdentifier(part) && CodeWriter.Identifier(part) == part))
            return new([], [Diagnostic.Create(
                WitRules.Meaning, null, $"ProcessApiNamespace is '{rootNamespace}'. Give it a C# namespace, such as MyApp.Api.")]);

        var syntaxErrors = new List<Diagnostic>();
        var diagnostics = new List<Diagnostic>();
        var scopes = new Dictionary<string, WitScope>();
        foreach (var file in WithoutCopies(files))
        {
            var parsed = WitParser.Parse(file, out var error);

            // kit puts the platform's own WIT among the dependencies.
            if (parsed.Any(scope => scope.Name.Text == WitStandard.Name))
                continue;
            if (error is not null)
                syntaxErrors.Add(error.At.Report(WitRules.Syntax, error.Message));
            foreach (var scope in parsed)
            {
                if (scopes.TryGetValue(scope.Name.Text, out var first))
                    diagnostics.Add(scope.Name.Report(
                        WitRules.Meaning, $"'{scope.Name.Text}' is also defined in {first.Name.File.Path}. Rename or remove one."));
                else
                    scopes.Add(scope.Name.Text, scope);
            }
        }

        diagnostics.AddRange(scopes.Values.SelectMany(scope => Check(scope, scopes)));
        var forms = new WitForms(chosenForms);
        var sources = new WitResolver(scopes.Values, rootNamespace, forms, diagnostics).Resolve()
            .Select(module => DeclarationEmitter.Emit(module.Namespace, module.Declarations, code => module.Contract?.Emit(code))).ToList();
        diagnostics.AddRange(forms.Mistakes());

        // After a syntax error, names are unknown only because the rest of that file was not read.
        return new(sources, syntaxErrors.Count > 0 ? syntaxErrors : diagnostics)
        {
            Interfaces = scopes.ToDictionary(scope => scope.Key, scope => scope.Value.Name.File),
        };
    }

    public static bool IsDependency(ApiFile file) => file.Path.Replace('\\', '/').Contains("/target/wit/");

    /// <summary>
    /// A package may depend on itself, and two dependencies may carry the same file. The package's own file is the newest.
    /// </summary>
    private static IEnumerable<ApiFile> WithoutCopies(IReadOnlyList<ApiFile> files)
    {
        var own = files.Where(file => !IsDependency(file)).ToList();
        return own.Concat(files.Where(file => IsDependency(file) && !own.Any(o => Stem(o) == Stem(file) || o.Text == file.Text))
            .GroupBy(file => file.Text).Select(same => same.First()));
    }

    /// <summary>The file's name, less the colon that Windows does not allow, and whatever stands in for it.</summary>
    private static string Stem(ApiFile file) => string.Concat(file.Path.Split('/', '\\').Last().Where(char.IsLetterOrDigit));

    private static IEnumerable<Diagnostic> Check(WitScope scope, Dictionary<string, WitScope> scopes)
    {
        foreach (var function in scope.Definitions.OfType<WitDefinition.Function>())
        {
            yield return function.Name.Report(
                WitRules.Function,
                $"The function '{function.Name.Text}' is not generated; the types of '{scope.Name.Text}' are. Send the process a request instead, " +
                $"and add {WitRules.Function.Id} to NoWarn.");
        }

        // A dependency's world may name interfaces of its own dependencies, which its types need not use.
        foreach (var name in scope.Interfaces.Where(
            n => !IsDependency(n.File) && n.Text != WitStandard.Name && !scopes.ContainsKey(n.Text)))
            yield return name.Report(WitRules.Meaning, $"There is no interface '{name.Text}'. {WitResolver.DependencyAdvice}");
    }
}
