using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using ProcessLib.Generators.Declarations;
using ProcessLib.Generators.TypeScript;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;
using ProcessLib.Generators.Wit;

namespace ProcessLib.Generators.Contracts;

/// <summary>
/// Checks a compilation's contracts, and generates the ends of those that it uses and the WIT of those that it serves. Code goes where
/// a contract is used, so that a client carries no server, and a dependency's unused contract costs nothing.
/// </summary>
internal sealed class ContractGeneration(SourceProductionContext context, Compilation compilation)
{
    private readonly Dictionary<ISymbol, Contract?> _contracts = new(SymbolEqualityComparer.Default);
    private readonly HashSet<string> _reported = [];

    /// <summary>The contracts that the run has met.</summary>
    public IEnumerable<Contract> Used => _contracts.Values.OfType<Contract>();

    /// <param name="interfaces">The file of each interface and world of the package's WIT and its dependencies', by name.</param>
    public void Run(IReadOnlyDictionary<string, ApiFile> interfaces)
    {
        if (compilation.GetTypeByMetadataName("ProcessLib.ContractAttribute") is null)
            return;
        var files = new PackageFiles();
        foreach (var type in compilation.Assembly.GlobalNamespace.AllTypes())
        {
            foreach (var (at, message) in StrayMarks.In(type))
                Report(ContractRules.Stray, at, null, message);
            if (!type.Has("Contract") || Read(type, null) is not { } contract
                || !interfaces.TryGetValue(contract.Name, out var file) || WitGeneration.IsDependency(file))
                continue;

            // A page can call what the package's WIT declares, whoever answers it.
            if (contract.IsFromWit)
                TypeScriptClient.Write(files, compilation, contract, Kinds.None);
            else
                ReportTwice(contract, file, null);
        }

        var used = UseFinder.Find(compilation, context.CancellationToken, "Contract")
            .Select(use => (Use: use, Contract: ContractOf(use))).Where(each => each.Contract is not null)
            .GroupBy(each => each.Contract!, each => each.Use).ToList();
        if (used.Count == 0 && files.IsEmpty)
            return;

        var code = new CodeWriter();
        var validators = new Validators(compilation);
        var opened = Openings();
        var names = new Dictionary<string, Contract>();
        code.Line("#nullable disable");
        using (code.Block("namespace " + ConverterResolver.Namespace(compilation.Assembly)))
        {
            foreach (var (uses, index) in used.Select((uses, index) => (uses, index)))
            {
                var contract = uses.Key;
                new ContractEmitter(contract, validators, code).Emit(
                    $"Contract{index}", uses.Any(use => !IsOurs(use, "Serve")), uses.Any(use => !IsOurs(use, "Client")));
                if (uses.FirstOrDefault(use => Served(use.Symbol) is not null)?.Name.GetLocation() is not { } at)
                    continue;

                var kinds = opened[contract.Type].Aggregate(Kinds.Local, (all, each) => all | each);
                if (!kinds.HasFlag(Kinds.Http) && contract.Operations.FirstOrDefault(o => o.HttpMethod is not null) is { } closed)
                    Report(
                        ContractRules.NoHttp, null, at, $"'{closed.Symbol.Show()}' is for web clients, which cannot reach it. Add .AllowHttp().");
                TypeScriptClient.Write(files, compilation, contract, kinds);
                if (contract.IsFromWit)
                    continue;
                if (interfaces.TryGetValue(contract.Name, out var file))
                    ReportTwice(contract, file, at);
                else if (names.TryGetValue(contract.Name, out var other))
                    Report(
                        ContractRules.Twice, contract.Type, at, $"'{other.Type}' and '{contract.Type}' are both '{contract.Name}' in WIT. {Rename}");
                else
                    files.Add($"api/{contract.Name}.wit", WitOf(names[contract.Name] = contract, kinds, at));
            }

            files.Emit(code);
            validators.Emit(code);
        }

        validators.Diagnostics.ForEach(context.ReportDiagnostic);
        context.AddSource("Contracts.g.cs", code.ToString());
    }

    private static string Rename => "Give one another name, as in [Contract(\"my-app\")].";

    /// <summary>Whether a use is of a method of the SDK that needs only one end. Any other may need both.</summary>
    private static bool IsOurs(Use use, string verb) =>
        use.Symbol.Name.StartsWith(verb, StringComparison.Ordinal)
        && use.Symbol.ContainingAssembly.Name.StartsWith("ProcessLib", StringComparison.Ordinal);

    private static ITypeSymbol? Served(ISymbol? symbol) =>
        symbol is IMethodSymbol { ReturnType: INamedTypeSymbol served } && served.Key() == "ProcessLib.ServedContract`1"
            ? served.TypeArguments[0]
            : null;

    /// <summary>The callers that each contract is opened to. Its type shows in each such call, however the calls are arranged.</summary>
    private ILookup<ISymbol, Kinds> Openings() => (
        from tree in compilation.SyntaxTrees
        from name in tree.GetRoot(context.CancellationToken).DescendantNodes().OfType<SimpleNameSyntax>()
        where name.Identifier.ValueText is "AllowHttp" or "AllowRemote"
        let served = Served(compilation.ModelOf(tree).GetSymbolInfo(name, context.CancellationToken).Symbol)
        where served is not null
        select (Contract: (ISymbol)served, Kind: name.Identifier.ValueText == "AllowHttp" ? Kinds.Http : Kinds.Remote))
        .ToLookup(each => each.Contract, each => each.Kind, SymbolEqualityComparer.Default);

    private string WitOf(Contract contract, Kinds kinds, Location at) =>
        new ContractWit(compilation, contract, problem => Report(ContractRules.NoWit, problem.At, at, problem.Message)).Write(kinds);

    private Contract? ContractOf(Use use)
    {
        var (type, at) = (use.Type, use.Name.GetLocation());
        if (type.Has("Contract") || type is IErrorTypeSymbol)
            return type is INamedTypeSymbol { TypeKind: TypeKind.Interface } named ? Read(named, at) : null;
        var meant = type.AllInterfaces.FirstOrDefault(each => each.Has("Contract"))?.Name ?? "ILedger";
        var fix = type is ITypeParameterSymbol ? $"Declare it as <[Contract] {type.Name}>."
            : type.TypeKind == TypeKind.Interface ? "Mark it [Contract]."
            : $"Name the interface, as in {use.Symbol.Name}<{meant}>.";
        Report(ContractRules.Invalid, null, at, $"'{type.Show()}' is not a contract. {fix}");
        return null;
    }

    private Contract? Read(INamedTypeSymbol type, Location? use)
    {
        if (_contracts.TryGetValue(type, out var known))
            return known;
        var reader = new ContractReader(compilation, type);
        var contract = _contracts[type] = reader.Read();
        foreach (var problem in reader.Problems.Where(problem => !problem.IsSilent))
            Report(ContractRules.Invalid, problem.At, use, problem.Message);
        return contract;
    }

    private void ReportTwice(Contract contract, ApiFile file, Location? use) => Report(
        ContractRules.Twice, contract.Type, use,
        $"'{contract.Name}' is written both in C#, as '{contract.Type.Show()}', and in WIT, in {file.Path}. The build writes the WIT " +
        "of a C# contract, so remove one of the two. If they are different things, rename one, as in [Contract(\"my-app\")].");

    /// <summary>Reports once, at the declaration if that is in this project, and else at the use.</summary>
    private void Report(DiagnosticDescriptor rule, ISymbol? declaration, Location? use, string message)
    {
        var location = declaration?.Locations.FirstOrDefault(l => l.IsInSource) ?? use;
        if (_reported.Add(message + location))
            context.ReportDiagnostic(rule.At(location, message));
    }
}
