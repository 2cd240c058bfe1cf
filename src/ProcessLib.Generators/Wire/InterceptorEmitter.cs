using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ProcessLib.Generators.Wire;

/// <summary>
/// Has a call bring its own converters, since a type argument loses its nullability at run time. In a trimmable library the call also
/// registers them: a module initializer keeps all that it names from being trimmed, and an app never reaches many of a library's calls.
/// </summary>
internal sealed class InterceptorEmitter(Compilation compilation)
{
    private const string Registry = RegistrationEmitter.Registry;

    private readonly List<(IMethodSymbol Method, List<ITypeSymbol> Types, string Attribute)> _calls = [];

    /// <summary>Whether calls register their own converters, which the build's targets choose for a trimmable library.</summary>
    public bool Registers { get; } = compilation.SyntaxTrees.Any(tree => IsEnabled(tree, "ProcessLib.Generated"));

    private string Namespace => Registers ? "ProcessLib.Generated" : "ProcessLib.Interceptors";

    /// <summary>Takes a use, with all the types that it names, if it is a call that generated code can make in its turn.</summary>
    public bool TryAdd(Use use, List<ITypeSymbol> types)
    {
        var name = use.Name;
        var callee = name.Parent is MemberAccessExpressionSyntax or MemberBindingExpressionSyntax ? name.Parent : name;
        if (!IsEnabled(name.SyntaxTree, Namespace) || use.Symbol is not IMethodSymbol method || !CanForward(method)
            || callee is MemberAccessExpressionSyntax { Expression: BaseExpressionSyntax }
            || callee.Parent is not InvocationExpressionSyntax call || call.Expression != callee
            || compilation.GetSemanticModel(call.SyntaxTree).GetInterceptableLocation(call) is not { } location)
        {
            return false;
        }

        _calls.Add((method.GetConstructedReducedFrom() ?? method, types, location.GetInterceptsLocationAttributeSyntax()));
        return true;
    }

    /// <param name="code">Where to write.</param>
    /// <param name="resolver">Gives each type's converter.</param>
    /// <param name="widest">Gives a type with every null that any use of it allows.</param>
    public void Emit(CodeWriter code, ConverterResolver resolver, Func<ITypeSymbol, ITypeSymbol> widest)
    {
        if (_calls.Count == 0)
            return;

        using var scope = code.Block("namespace " + Namespace);
        using var calls = code.Block("file static class Calls");
        var number = 0;
        var groups = _calls.GroupBy(call => Signature(call.Method) + Forward(call.Method) + call.Types.Select(resolver.Resolve).Join());
        foreach (var same in groups)
        {
            var (method, types, _) = same.First();
            number++;
            var varying = types.FindAll(CanVary);
            for (var i = 0; i < varying.Count; i++)
                code.Line($"private static global::ProcessLib.WireConverter<{varying[i].Code()}> _own{number}_{i};");
            foreach (var call in same)
                code.Line(call.Attribute);
            code.Line("[global::System.Diagnostics.StackTraceHidden]");
            using var body =
                code.Block($"internal static {(method.ReturnsVoid ? "void" : method.ReturnType.Code())} Call{number}({Signature(method)})");
            foreach (var type in types.Where(type => !varying.Contains(type)))
                code.Line($"if ({Registry}.Lacks<{type.Code()}>()) {Registry}.Offer<{type.Code()}>({resolver.Resolve(type)});");
            var forward = method.ReturnsVoid ? $"{{ {Forward(method)}; return; }}" : $"return {Forward(method)};";
            if (varying.Count == 0)
                code.Line(forward);
            else
                EmitWithOwn(code, varying, $"_own{number}_", forward, resolver, widest);
        }
    }

    /// <summary>Whether another use could name the same run-time type with other nullability.</summary>
    public static bool CanVary(ITypeSymbol type) => type.Parts().Any(part => !part.IsValueType);

    /// <summary>Makes the call with its own converters, unless no use of their types accepts a null.</summary>
    private static void EmitWithOwn(
        CodeWriter code, List<ITypeSymbol> types, string own, string forward,
        ConverterResolver resolver, Func<ITypeSymbol, ITypeSymbol> widest)
    {
        if (!types.Any(RegistrationEmitter.AllowsNull))
            code.Line($"if ({string.Join(" && ", types.Select(type => $"{Registry}.IsSettled<{type.Code()}>()"))}) {forward}");
        for (var i = 0; i < types.Count; i++)
        {
            var (name, converter) = (types[i].Code(), resolver.Resolve(types[i]));
            code.Line(RegistrationEmitter.AllowsNull(types[i])
                ? $"if ({own}{i} is null) {{ {Registry}.Replace<{name}>({resolver.Resolve(widest(types[i]))}); {own}{i} = {converter}; }}"
                : $"{Registry}.Offer<{name}>({own}{i} ??= {converter});");
        }

        for (var i = 0; i < types.Count; i++)
            code.Line($"var outer{i} = {Registry}.Swap({own}{i});");
        code.Line($"try {{ {forward} }}");
        code.Line($"finally {{ {string.Join(" ", types.Select((_, i) => $"{Registry}.Swap(outer{i});"))} }}");
    }

    /// <summary>Declares the attribute, which the compiler knows by name but no library has.</summary>
    public static void EmitAttribute(CodeWriter code)
    {
        using var scope = code.Block("namespace System.Runtime.CompilerServices");
        code.Line("[global::System.Diagnostics.Conditional(\"NEVER\"), global::System.AttributeUsage(global::System.AttributeTargets.Method, AllowMultiple = true)]");
        code.Line("file sealed class InterceptsLocationAttribute(int version, string data) : global::System.Attribute;");
    }

    private static bool IsEnabled(SyntaxTree tree, string name) =>
        tree.Options.Features.TryGetValue("InterceptorsNamespaces", out var namespaces) && namespaces.Split(';').Contains(name);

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
