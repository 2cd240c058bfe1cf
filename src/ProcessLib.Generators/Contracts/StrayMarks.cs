using Microsoft.CodeAnalysis;
using ProcessLib.Generators.Validation;
using ProcessLib.Generators.Wire;

namespace ProcessLib.Generators.Contracts;

/// <summary>Only the interface is read, so a rule on an implementation would seem to guard a method, and would not.</summary>
internal static class StrayMarks
{
    private static readonly string[] CallerMarks = ["Local", "Remote", "Http"];

    public static IEnumerable<(ISymbol At, string Message)> In(INamedTypeSymbol type)
    {
        foreach (var method in type.GetMembers().OfType<IMethodSymbol>().Where(m => type.TypeKind != TypeKind.Interface || !m.IsAbstract))
        {
            foreach (var mark in CallerMarks.Where(method.Has))
                yield return (method, $"[{mark}] on '{method.Show()}' is ignored. Put it on a contract's method that has no body.");
        }

        var declared = type.AllInterfaces.Where(each => each.Has("Contract")).SelectMany(each => each.AllInterfaces.Add(each))
            .SelectMany(each => each.GetMembers()).OfType<IMethodSymbol>().Where(method => method.IsAbstract);
        foreach (var method in declared)
        {
            var parameters = (type.FindImplementationForInterfaceMember(method) as IMethodSymbol)?.Parameters ?? [];
            foreach (var parameter in parameters.Where(p => Rules(p).Except(Rules(method.Parameters[p.Ordinal])).Any()))
                yield return (parameter, $"The rules on '{parameter.Name}' are ignored here. Put them on that of '{method.Show()}'.");
        }
    }

    private static IEnumerable<string> Rules(IParameterSymbol parameter) =>
        Annotations.Rules(parameter.GetAttributes()).Select(rule => rule.ToString());
}
