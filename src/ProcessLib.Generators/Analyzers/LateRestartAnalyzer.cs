using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace ProcessLib.Generators.Analyzers;

/// <summary>Warns of a process that chooses <c>OnExit.Restart</c> as it runs, whose end aborts Hyperdrive (EXIT-7).</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class LateRestartAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.LateRestart];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            if (start.Options.ComponentName() is not { } component
                || (ManifestProcess.ReadAll(start.Options.AdditionalFiles, component, start.CancellationToken) is { Count: > 0 } processes
                    && processes.TrueForAll(process => process.Restarts)))
            {
                return;
            }

            start.RegisterOperationAction(
                use =>
                {
                    var assignment = (ISimpleAssignmentOperation)use.Operation;
                    if (IsProperty(assignment.Target, "ProcessContext", "OnExit") && MayBeRestart(assignment.Value))
                        use.ReportDiagnostic(Diagnostic.Create(Rules.LateRestart, assignment.Syntax.GetLocation()));
                },
                OperationKind.SimpleAssignment);
        });
    }

    private static bool IsProperty(IOperation operation, string type, string name) =>
        operation is IPropertyReferenceOperation { Property: var property }
        && (property.ContainingNamespace.Name, property.ContainingType.Name, property.Name) == ("ProcessLib", type, name);

    private static bool NamesRestart(IOperation value) => value.DescendantsAndSelf().Any(part => IsProperty(part, "OnExit", "Restart"));

    private static bool MayBeRestart(IOperation value) => NamesRestart(value)
        || value.DescendantsAndSelf().OfType<ILocalReferenceOperation>().Any(use => ValuesOf(use).Any(NamesRestart));

    private static IEnumerable<IOperation> ValuesOf(ILocalReferenceOperation use) => use.Root().Descendants().Where(
        operation => SymbolEqualityComparer.Default.Equals(use.Local, operation switch
        {
            IVariableDeclaratorOperation declaration => declaration.Symbol,
            ISimpleAssignmentOperation { Target: ILocalReferenceOperation target } => target.Local,
            _ => null,
        }));
}
