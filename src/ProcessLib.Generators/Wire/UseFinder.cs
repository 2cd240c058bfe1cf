using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace ProcessLib.Generators.Wire;

/// <summary>A type given to a parameter marked <c>[WireType]</c> or <c>[Contract]</c>.</summary>
/// <param name="Type">The type argument.</param>
/// <param name="Name">Where the generic method or type is named, or the hole of an interpolated string that calls it.</param>
/// <param name="Symbol">That method or type, with its type arguments.</param>
internal sealed record Use(ITypeSymbol Type, SyntaxNode Name, ISymbol Symbol);

/// <summary>Finds every use. Binding is slow, so only names that belong to something with a marked parameter are bound.</summary>
internal static class UseFinder
{
    public static IEnumerable<Use> Find(Compilation compilation, CancellationToken cancellation, string mark = "WireType")
    {
        var names = MarkedNames(compilation, mark, cancellation);
        foreach (var tree in compilation.SyntaxTrees)
        {
            SemanticModel? model = null;
            foreach (var name in tree.GetRoot(cancellation).DescendantNodes())
            {
                if (NameOf(name) is not { } text || !names.Contains(text))
                    continue;
                model ??= compilation.ModelOf(tree);
                if (SymbolOf(name, model, cancellation) is not { } symbol)
                    continue;
                foreach (var type in MarkedArguments(symbol, name, mark))
                    yield return new(type, name, symbol);
            }
        }
    }

    // The compiler passes a hole to its string's handler, with no name in the source.
    private static string? NameOf(SyntaxNode node) =>
        node is InterpolationSyntax ? "AppendFormatted" : (node as SimpleNameSyntax)?.Identifier.ValueText;

    private static ISymbol? SymbolOf(SyntaxNode node, SemanticModel model, CancellationToken cancellation) => node is InterpolationSyntax
        ? model.GetOperation(node.Parent!, cancellation)?.ChildOperations.OfType<IInterpolatedStringAppendOperation>()
            .Where(append => node.Span.Contains(append.Syntax.Span))
            .Select(append => (append.AppendCall as IInvocationOperation)?.TargetMethod).FirstOrDefault()
        : model.GetSymbolInfo(node, cancellation).Symbol;

    private static IEnumerable<ITypeSymbol> MarkedArguments(ISymbol symbol, SyntaxNode name, string mark)
    {
        if (symbol is INamedTypeSymbol { IsUnboundGenericType: false } type && name is GenericNameSyntax)
            return Marked(mark, type.OriginalDefinition.TypeParameters, type.TypeArguments);

        var ofExtension = symbol.ContainingType is { IsExtension: true } block
            ? Marked(mark, block.OriginalDefinition.TypeParameters, block.TypeArguments)
            : [];
        if (symbol is not IMethodSymbol method)
            return ofExtension;

        // An extension method as it is called on a receiver has lost the attributes of its type parameters.
        var declared = (method.ReducedFrom ?? method).OriginalDefinition;

        // A value that is passed in is only written, so its being nullable is no reason to accept null when reading.
        bool IsPassedIn(int i) => declared.Parameters.Any(p => p.RefKind != RefKind.Out && p.Type.Is(declared.TypeParameters[i]));
        return ofExtension.Concat(Marked(mark, declared.TypeParameters, method.TypeArguments.Select((argument, i) =>
            !argument.IsValueType && IsPassedIn(i) ? argument.WithNullableAnnotation(NullableAnnotation.NotAnnotated) : argument)));
    }

    private static IEnumerable<ITypeSymbol> Marked(
        string mark, IEnumerable<ITypeParameterSymbol> parameters, IEnumerable<ITypeSymbol> arguments) =>
        parameters.Zip(arguments, (parameter, argument) => parameter.Has(mark) ? argument : null).OfType<ITypeSymbol>();

    private static HashSet<string> MarkedNames(Compilation compilation, string mark, CancellationToken cancellation)
    {
        var names = new HashSet<string>();
        var assemblies = compilation.SourceModule.ReferencedAssemblySymbols
            .Where(a => a.Name == "ProcessLib" || a.Modules.Any(m => m.ReferencedAssemblies.Any(r => r.Name == "ProcessLib")));
        foreach (var type in assemblies.Append(compilation.Assembly).SelectMany(a => a.GlobalNamespace.AllTypes()))
        {
            cancellation.ThrowIfCancellationRequested();
            if (type.TypeParameters.Any(p => p.Has(mark)))
                names.UnionWith(type.IsExtension ? type.MemberNames : [type.Name]);
            names.UnionWith(
                type.GetMembers().OfType<IMethodSymbol>().Where(m => m.TypeParameters.Any(p => p.Has(mark))).Select(m => m.Name));
        }

        names.UnionWith(compilation.SyntaxTrees
            .SelectMany(tree => tree.GetRoot(cancellation).DescendantNodes().OfType<LocalFunctionStatementSyntax>())
            .Where(function => function.TypeParameterList is not null).Select(function => function.Identifier.ValueText));
        return names;
    }
}
