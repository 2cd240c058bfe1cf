using System.Collections.Concurrent;
using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ProcessLib.Generators.Analyzers;

/// <summary>Checks that the manifest lets a process reach the services that its code uses, and lets them answer (CAP-3, CAP-4).</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class ManifestAnalyzer : DiagnosticAnalyzer
{
    private const string Timer = "timer:distro:sys";
    private const string Broker = "broker:channels:sys";

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [Rules.NotRequested, Rules.NotGranted, Rules.NotNetworked];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            // A component that nothing lists is spawned, and its parent says what it holds.
            if (start.Options.ComponentName() is not { } component
                || ManifestProcess.ReadAll(start.Options.AdditionalFiles, component, start.CancellationToken)
                    is not { Count: > 0 } processes)
            {
                return;
            }

            var uses = new ConcurrentBag<(ISymbol Member, Location At)>();
            start.RegisterOperationAction(
                use =>
                {
                    if (use.Operation.Member() is { } member
                        && (OpensToNetwork(member) || GrantsAtRunTime(member) || NeedsOf(member).Any()))
                        uses.Add((member, use.Operation.Syntax.GetLocation()));
                },
                Uses.Kinds);
            start.RegisterCompilationEndAction(end =>
            {
                var ordered = uses.OrderBy(use => use.At.SourceTree?.FilePath, StringComparer.Ordinal)
                    .ThenBy(use => use.At.SourceSpan.Start).ThenBy(use => use.At.SourceSpan.End).ToList();
                if (!ordered.Exists(use => GrantsAtRunTime(use.Member)))
                    processes.SelectMany(process => Check(process, ordered)).ToList().ForEach(end.ReportDiagnostic);
            });
        });
    }

    /// <summary>Reports each lack once, at the first use that has it.</summary>
    private static IEnumerable<Diagnostic> Check(ManifestProcess process, List<(ISymbol Member, Location At)> uses)
    {
        var (requested, granted, isNetworked) = (process.Requests, process.Grants, process.IsNetworked || process.IsRoot);
        foreach (var (member, at) in uses)
        {
            if (!isNetworked && OpensToNetwork(member))
            {
                isNetworked = true;
                yield return Diagnostic.Create(Rules.NotNetworked, at, member.Title(), process.Name, process.File);
            }

            foreach (var (service, isPublic, isOneWay) in NeedsOf(member))
            {
                // pkit adds these two before it compiles, so only a build without it finds them missing.
                var fix = service is Timer or Broker ? "Run pkit build once, which adds" : "Add";
                if (!isPublic && service != Timer && !process.IsRoot && requested.Add(service))
                    yield return Diagnostic.Create(Rules.NotRequested, at, member.Title(), service, process.Name, process.File, fix);
                if (!isOneWay
                    && service is not ("kernel:distro:sys" or "state:distro:sys" or "vfs:distro:sys")
                    && !process.IsPublic
                    && granted.Add(service))
                    yield return Diagnostic.Create(Rules.NotGranted, at, member.Title(), service, process.Name, process.File, fix);
            }
        }
    }

    private static IEnumerable<(string Service, bool IsPublic, bool IsOneWay)> NeedsOf(ISymbol member)
    {
        if (SetsRuntimeTimer(member))
            yield return (Timer, true, false);
        foreach (var attribute in member.AttributesNamed("RequiresServiceAttribute"))
        {
            bool Has(string name) => attribute.NamedArguments.Any(argument => argument.Key == name && argument.Value.Value is true);
            if (attribute.ConstructorArguments.FirstOrDefault().Value is string service)
                yield return (service, Has("IsPublic"), Has("IsOneWay"));
        }
    }

    // A component can wait only for messages, so .NET's timers borrow the node's.
    private static bool SetsRuntimeTimer(ISymbol member) =>
        member is IMethodSymbol method
        && (member.ContainingType?.Name, member.Name) is ("Task", "Delay" or "WaitAsync") or ("SemaphoreSlim", "WaitAsync")
            or ("CancellationTokenSource", ".ctor" or "CancelAfter") or ("Timer" or "PeriodicTimer", ".ctor")
        && member.ContainingNamespace.ToDisplayString().StartsWith("System.", StringComparison.Ordinal)
        && method.Parameters.Any(parameter => parameter.Type.Name is "TimeSpan" or "Int32" or "Double");

    private static bool OpensToNetwork(ISymbol member) =>
        member is { ContainingType.Name: "AppHandler" or "ServedContract", Name: "AllowRemote" or "RemoteOnly" }
        || (member is IMethodSymbol
        { Name: "Serve", ReturnType: INamedTypeSymbol { Name: "ServedContract", TypeArguments: { Length: 1 } served } }
            && served[0].AllInterfaces.Append(served[0]).SelectMany(each => each.GetMembers())
                .Any(method => method.AttributesNamed("RemoteAttribute").Any()));

    private static bool GrantsAtRunTime(ISymbol member) => member is { ContainingType.Name: "KernelClient", Name: "Grant" };
}
