using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ProcessLib.Generators.Wire;

/// <summary>
/// Registers a converter from the call that needs it. A module initializer keeps all that it names from being trimmed, and a library
/// has many calls that a given app never reaches.
/// </summary>
internal sealed class InterceptorEmitter(Compilation compilation)
{
    private readonly List<(IMethodSymbol Method, List<ITypeSymbol> Types, string Attribute)> _calls = [];

    /// <summary>Takes the uses of one name if it is a call that generated code can make in its turn.</summary>
    public bool TryAdd(List<Use> uses, Func<Use, ITypeSymbol> typeOf)
    {
        var name = uses[0].Name;
        var callee = name.Parent is MemberAccessExpressionSyntax or MemberBindingExpressionSyntax ? name.Parent : name;
        if (!IsEnabled(name.SyntaxTree) || uses[0].Symbol is not IMethodSymbol method || !CanForward(method)
            || callee is MemberAccessExpressionSyntax { Expression: BaseExpressionSyntax }
            || callee.Parent is not InvocationExpressionSyntax call || call.Expression != callee
            || compilation.GetSemanticModel(call.SyntaxTree).GetInterceptableLocation(call) is not { } location)
        {
            return false;
        }

        _calls.Add(
            (method.GetConstructedReducedFrom() ?? method, [.. uses.Select(typeOf)], location.GetInterceptsLocationAttributeSyntax()));
        return true;
    }

    public void Emit(CodeWriter code, ConverterResolver resolver)
    {
        if (_calls.Count == 0)
            return;

        using var calls = code.Block("file static class Calls");
        var number = 0;
        foreach (var same in _calls.GroupBy(call => Signature(call.Method) + Forward(call.Method)))
        {
            var (method, types, _) = same.First();
            number++;
            if (types.Any(RegistrationEmitter.AllowsNull))
                code.Line($"private static bool _replaced{number};");
            foreach (var call in same)
                code.Line(call.Attribute);
            code.Line("[global::System.Diagnostics.StackTraceHidden]");
            using var body =
                code.Block($"internal static {(method.ReturnsVoid ? "void" : method.ReturnType.Code())} Call{number}({Signature(method)})");
            foreach (var type in types)
            {
                var registration = $"<{type.Code()}>({resolver.Resolve(type)});";
                code.Line(RegistrationEmitter.AllowsNull(type)
                    ? $"if (!_replaced{number}) {RegistrationEmitter.Registry}.Replace{registration}"
                    : $"if ({RegistrationEmitter.Registry}.Lacks<{type.Code()}>()) {RegistrationEmitter.Registry}.Offer{registration}");
            }

            if (types.Any(RegistrationEmitter.AllowsNull))
                code.Line($"_replaced{number} = true;");
            code.Line($"{(method.ReturnsVoid ? "" : "return ")}{Forward(method)};");
        }
    }

    /// <summary>Declares the attribute, which the compiler knows by name but no library has.</summary>
    public static void EmitAttribute(CodeWriter code)
    {
        using var scope = code.Block("namespace System.Runtime.CompilerServices");
        code.Line("[global::System.Diagnostics.Conditional(\"NEVER\"), global::System.AttributeUsage(global::System.AttributeTargets.Method, AllowMultiple = true)]");
        code.Line("file sealed class InterceptsLocationAttribute(int version, string data) : global::System.Attribute;");
    }

    private static bool IsEnabled(SyntaxTree tree) =>
        tree.Options.Features.TryGetValue("InterceptorsNamespaces", out var namespaces)
            && namespaces.Split(';').Contains("ProcessLib.Generated");

    private bool CanForward(IMethodSymbol method) =>
        method is
        {
            MethodKind: MethodKind.Ordinary or MethodKind.ReducedExtension, RefKind: RefKind.None,
            ContainingType.IsExtension: false
        }
        && !method.ReturnType.IsRefLikeType && !(method.IsStatic && method.ContainingType.TypeKind == TypeKind.Interface)
        && compilation.CanReach(method.ReducedFrom ?? method.OriginalDefinition)
        && method.Parameters.Select(p => p.Type).Concat(method.TypeArguments).Append(method.ReturnType).Append(method.ContainingType)
            .All(type =>
                !type.Parts().Any(t => t is ITypeParameterSymbol or IPointerTypeSymbol or IErrorTypeSymbol) && compilation.CanReach(type));

    private static string Signature(IMethodSymbol method)
    {
        var parameters = method.Parameters.Select((p, i) =>
            (i == 0 && method.IsExtensionMethod ? "this " : "") + (p.ScopedKind != ScopedKind.None && p.RefKind != RefKind.Out
                ? "scoped "
                : "")
            + $"{(p.RefKind == RefKind.RefReadOnlyParameter ? "ref readonly " : Modifier(p))}{p.Type.Code()} p{i}");
        var receiver = !method.ContainingType.IsValueType ? "" : method.IsReadOnly ? "in " : "ref ";
        return (method.IsStatic ? parameters : parameters.Prepend($"this {receiver}{method.ContainingType.Code()} self")).Join();
    }

    private static string Forward(IMethodSymbol method) =>
        $"{(method.IsStatic ? method.ContainingType.Code() : "self")}.{CodeWriter.Identifier(method.Name)}" +
        $"<{method.TypeArguments.Select(t => t.Code()).Join()}>({method.Parameters.Select((p, i) => $"{Modifier(p)}p{i}").Join()})";

    private static string Modifier(IParameterSymbol parameter) => parameter.RefKind switch
    {
        RefKind.None => "",
        RefKind.Ref => "ref ",
        RefKind.Out => "out ",
        _ => "in ",
    };
}
