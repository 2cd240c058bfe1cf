using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Wire;
using ProcessLib.Generators.Wit;

namespace ProcessLib.Generators.Contracts;

/// <summary>Reads the model from an interface, and collects all that is wrong with it.</summary>
internal sealed class ContractReader(Compilation compilation, INamedTypeSymbol type)
{
    private static readonly Regex Tag = new(@"^[A-Z][A-Za-z0-9]*\z");
    private static readonly Regex Path = new(@"^/\z|^(/(?!\.+(/|\z))[A-Za-z0-9._~-]+)+\z");

    private readonly bool _isFromWit = type.GetAttributes().Any(a =>
        a.AttributeClass?.Name == "GeneratedCodeAttribute" && a.ConstructorArguments.FirstOrDefault().Value is WitContract.Tool);

    public List<WireProblem> Problems { get; } = [];

    public static bool IsToken(IParameterSymbol parameter) =>
        parameter.Type is INamedTypeSymbol named && named.Key() == "System.Threading.CancellationToken";

    /// <summary>The contract, or null if there are <see cref="Problems"/>.</summary>
    public Contract? Read()
    {
        if (!compilation.CanReach(type) || type.AllTypeArguments().Count > 0)
        {
            Problems.Add(new($"The contract '{type.Show()}' must be public or internal, and not generic.", type));
            return null;
        }

        var name = type.Marks("Contract").First().ConstructorArguments.FirstOrDefault().Value as string
            ?? Naming.Apply(NamingStyle.Kebab, Regex.Replace(type.Name, "^I(?=[A-Z])", ""));
        var isTaken = name is WitStandard.Name or "lib" or "process-v1" || name.StartsWith("types-", StringComparison.Ordinal);
        if (!_isFromWit && (isTaken || !WitText.IsName(name)))
            Problems.Add(new($"'{name}' cannot name the WIT interface of '{type.Show()}'. Give one, as in [Contract(\"my-app\")].", type));

        var operations = new List<Operation>();
        foreach (var member in type.AllInterfaces.Reverse().Append(type).SelectMany(each => each.GetMembers()))
        {
            // A method with a body runs where it is called.
            if (!member.IsAbstract || member is ITypeSymbol or IMethodSymbol { AssociatedSymbol: not null })
                continue;
            try
            {
                var operation = Read(member);
                if (operations.Find(other => other.Names.Intersect(operation.Names).Any()) is { } first)
                    throw new WireProblem(
                        $"'{member.Show()}' and '{first.Symbol.Show()}' have the same name in JSON. Rename one, or give it a [WireName].");
                operations.Add(operation);
            }
            catch (WireProblem problem)
            {
                Problems.Add(new(problem.Message, problem.At ?? member) { IsSilent = problem.IsSilent });
            }
        }

        return Problems.Count == 0 ? new(type, name, _isFromWit, operations) : null;
    }

    private Operation Read(ISymbol member)
    {
        if (member is not IMethodSymbol { IsStatic: false, Arity: 0, RefKind: RefKind.None, MethodKind: MethodKind.Ordinary } method)
            throw new WireProblem($"'{member.Show()}' cannot be called by message. Make it a method that is neither static nor generic.");
        if (method.Parameters.FirstOrDefault(p => p.RefKind != RefKind.None) is { } byReference)
            throw new WireProblem($"'{byReference.Name}' is passed by reference, which a message cannot do. Return a value.", byReference);

        var isAsync = method.ReturnType is INamedTypeSymbol { Name: "Task" or "ValueTask" } task
            && task.Key().StartsWith("System.Threading.Tasks.", StringComparison.Ordinal);
        var result = isAsync ? ((INamedTypeSymbol)method.ReturnType).TypeArguments.FirstOrDefault()
            : method.ReturnsVoid ? null : method.ReturnType;
        var onResult = method.GetReturnTypeAttributes().Where(a => a.AttributeClass?.Name == "WireConverterAttribute");
        var http = method.Marks("Http").FirstOrDefault()?.ConstructorArguments;
        var operation = new Operation(
            method,
            Names(method),
            [.. method.Parameters.Where(p => !IsToken(p)).Select(p => Read(p, p.Type, p.Marks("WireConverter"), method))],
            result is null ? null : Read(method, result, onResult, method),
            isAsync)
        {
            Kinds = (method.Has("Local") ? Kinds.Local : 0) | (method.Has("Remote") ? Kinds.Remote : 0) | (http is null ? 0 : Kinds.Http),
            HttpMethod = http is null ? null : (http.Value.FirstOrDefault().Value as string ?? "").ToUpperInvariant(),
            HttpPath = http?.ElementAtOrDefault(1).Value as string,
            IsReadOnly = method.GetAttributes().Any(a =>
                a.AttributeClass?.Key() == "System.ComponentModel.ReadOnlyAttribute"
                && a.ConstructorArguments.FirstOrDefault().Value is true),
        };
        if (!_isFromWit)
            Check(operation);
        return operation;
    }

    private static List<string> Names(IMethodSymbol method) =>
        ShapeReader.Names(method.Marks("WireName"), Regex.Replace(method.Name, "(?<=.)Async$", ""), NamingStyle.AsWritten);

    private static void Check(Operation operation)
    {
        var method = operation.Symbol.Show();
        if (!Tag.IsMatch(operation.Names[0]))
            throw new WireProblem(
                $"'{method}' would be \"{operation.Names[0]}\" in JSON, which WIT cannot say. Name it in PascalCase, with ASCII letters " +
                "and digits, or give it such a [WireName].");
        if (operation.HttpMethod is not (null or "GET" or "POST" or "PUT" or "PATCH" or "DELETE"))
            throw new WireProblem(
                $"'{method}' has the HTTP method '{operation.HttpMethod}'. Give GET, POST, PUT, PATCH or DELETE, then the path.");
        if (operation is { HttpMethod: "GET", Parameters.Count: > 0 })
            throw new WireProblem($"'{method}' has parameters, which a GET has no body for. Use POST, or a route made with MapGet.");
        if (operation is { HttpMethod: "GET", HttpPath: null })
            throw new WireProblem($"'{method}' is a GET, which only its path can name. Give it one, as in [Http(\"GET\", \"/items\")].");
        if (operation.HttpPath is { } path && !Path.IsMatch(path))
            throw new WireProblem($"'{method}' has the path '{path}'. Give one without parameters, such as /api/items.");
    }

    private Value Read(ISymbol symbol, ITypeSymbol valueType, IEnumerable<AttributeData> marks, IMethodSymbol method)
    {
        if (valueType is INamedTypeSymbol named && named.Key() == "ProcessLib.HandlerContext")
            throw new WireProblem(
                $"A caller of '{method.Show()}' has no HandlerContext to pass. Give it to the implementation: " +
                $"app.Serve<{type.Name}>(context => new Implementation(context)).", symbol);
        try
        {
            List<INamedTypeSymbol> overrides = [.. ShapeReader.Converters(marks)];
            var resolver = new ConverterResolver(compilation, type, overrides);
            var converter = resolver.Resolve(valueType);
            return resolver.UnusedOverride is { } unused
                ? throw new WireProblem(
                    $"'{unused.Show()}' must derive from WireConverter<T> for '{valueType.Show()}', or for a type inside it.")
                : new(symbol, valueType, overrides, converter);
        }
        catch (WireProblem problem) when (!problem.IsSilent)
        {
            throw new WireProblem($"In '{method.Show()}': {problem.Message}", symbol);
        }
    }
}
