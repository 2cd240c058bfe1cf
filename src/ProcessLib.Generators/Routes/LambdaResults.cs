using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ProcessLib.Generators.Routes;

/// <summary>The compiler infers a lambda's own return type before it knows what may be null, so that is read from each return.</summary>
internal static class LambdaResults
{
    public static ITypeSymbol WithNulls(Compilation compilation, ITypeSymbol result, IMethodSymbol handler)
    {
        if (handler.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() is not AnonymousFunctionExpressionSyntax lambda
            || lambda is ParenthesizedLambdaExpressionSyntax { ReturnType: not null })
            return result;
        var returns = lambda.Block?.DescendantNodes(node => node is not (AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax))
            .OfType<ReturnStatementSyntax>().Select(statement => statement.Expression) ?? [lambda.ExpressionBody];
        foreach (var expression in returns.OfType<ExpressionSyntax>())
        {
            var info = compilation.ModelOf(lambda.SyntaxTree).GetTypeInfo(expression);
            var mayBeNull = info.Nullability.FlowState == NullableFlowState.MaybeNull;
            var type = info.Type is INamedTypeSymbol { Name: "Task" or "ValueTask", Arity: 1 } task && !handler.IsAsync
                ? task.TypeArguments[0]
                : (info.Type ?? result).WithNullableAnnotation(mayBeNull ? NullableAnnotation.Annotated : NullableAnnotation.NotAnnotated);
            result = Widen(compilation, result, type);
        }

        return result;
    }

    private static ITypeSymbol Widen(Compilation compilation, ITypeSymbol first, ITypeSymbol second)
    {
        var merged = (first, second) switch
        {
            (IArrayTypeSymbol a, IArrayTypeSymbol b) when Widen(compilation, a.ElementType, b.ElementType) is var item =>
                compilation.CreateArrayTypeSymbol(item, a.Rank, item.NullableAnnotation),
            (INamedTypeSymbol { Arity: > 0 } a, INamedTypeSymbol b)
                when a.Arity == b.Arity && a.TypeArguments.Zip(b.TypeArguments, (x, y) => Widen(compilation, x, y)).ToList() is var all =>
                a.ConstructedFrom.Construct([.. all], [.. all.Select(t => t.NullableAnnotation)]),
            _ => first,
        };
        return first.IsValueType ? merged : merged.WithNullableAnnotation(
            second.NullableAnnotation == NullableAnnotation.Annotated ? second.NullableAnnotation : first.NullableAnnotation);
    }
}
