using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace ProcessLib.Generators.Analyzers;

/// <summary>Flags the APIs that cannot work in a component.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class ComponentApiAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [Rules.Threads, Rules.Sockets, Rules.Blocking, Rules.Files, Rules.Cryptography, Rules.ReflectionJson];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            if (start.Options.ComponentName() is not null)
                start.RegisterOperationAction(Check, Uses.Kinds);
        });
    }

    public static DiagnosticDescriptor? RuleFor(IOperation operation, ISymbol? owner) =>
        operation.Member() is { } member && UnsupportedApis.RuleFor(operation, member) is { } rule && !IsGuarded(operation, owner)
            ? rule
            : null;

    private static void Check(OperationAnalysisContext context)
    {
        var rule = RuleFor(context.Operation, context.ContainingSymbol);
        if (rule is null || (rule == Rules.ReflectionJson && context.Options.HasReflectionJson()))
            return;
        context.ReportDiagnostic(Diagnostic.Create(rule, context.Operation.Syntax.GetLocation(), context.Operation.Member()!.Title()));
    }

    /// <summary>Code that asks about the platform may be meant for running in-process only. CA1416 follows its branches.</summary>
    private static bool IsGuarded(IOperation operation, ISymbol? owner) =>
        (owner is not null && UnsupportedApis.IsBarredFromBrowsers(owner))
        || operation.Root().Descendants().Any(other =>
            other.Member() is { ContainingType.Name: "OperatingSystem", Name: "IsBrowser" } or { IsStatic: true, Name: "IsSupported" });
}

/// <summary>Drops the platform analyzer's warning where ours says the same with its fix, or where a component has the API.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class PlatformWarningSuppressor : DiagnosticSuppressor
{
    public override ImmutableArray<SuppressionDescriptor> SupportedSuppressions { get; } =
    [
        new("PLA000", "CA1416", "ProcessLib reports this use, with its fix."),
        new("PLA099", "CA1416", "A component has this, though a browser does not."),
    ];

    public override void ReportSuppressions(SuppressionAnalysisContext context)
    {
        if (context.Options.ComponentName() is null)
            return;
        foreach (var warning in context.ReportedDiagnostics)
        {
            if (warning.Location.SourceTree is not { } tree)
                continue;
            var model = context.GetSemanticModel(tree);
            var node = tree.GetRoot(context.CancellationToken).FindNode(warning.Location.SourceSpan, getInnermostNodeForTie: true);
            if (model.GetOperation(node, context.CancellationToken) is not { } operation)
                continue;
            if (ComponentApiAnalyzer.RuleFor(operation, model.GetEnclosingSymbol(node.SpanStart, context.CancellationToken)) is not null)
                context.ReportSuppression(Suppression.Create(SupportedSuppressions[0], warning));
            else if (operation.Member() is { } member && UnsupportedApis.IsSupplied(member))
                context.ReportSuppression(Suppression.Create(SupportedSuppressions[1], warning));
        }
    }
}
