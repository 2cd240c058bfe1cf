using Microsoft.CodeAnalysis;

namespace ProcessLib.Generators.Wire;

/// <summary>Checks each use, and writes the code that makes its converter known at run time.</summary>
internal sealed class RegistrationEmitter(Compilation compilation)
{
    public const string Registry = "global::ProcessLib.Generated.WireRegistry";

    private readonly ConverterResolver _resolver = new(compilation);
    private readonly List<Use> _uses = [];

    /// <exception cref="WireProblem">The type has no converter.</exception>
    public void Add(Use use)
    {
        var type = use.Type;
        if (type is ITypeParameterSymbol parameter)
        {
            if (!parameter.Has("WireType"))
                throw new WireProblem(
                    $"'{type.Name}' is used as JSON, so its callers must supply a converter. Declare it as <[WireType] {type.Name}>.");
            return;
        }

        if (type.Parts().OfType<ITypeParameterSymbol>().FirstOrDefault() is { } open)
        {
            throw new WireProblem(
                $"'{type.Show()}' depends on '{open.Name}', so no converter can be made for it here. Take the whole type as a [WireType] parameter, " +
                $"or pass a converter built from Json.GetConverter<{open.Name}>() with WireConverters.");
        }

        _resolver.Resolve(type);
        _uses.Add(use);
    }

    public void Emit(CodeWriter code)
    {
        // Nullable annotations do not exist at run time: a use that cannot bring its own converter gets the one that allows the most.
        var types = Merge(_uses).ToDictionary(type => type.Code());
        var interceptors = new InterceptorEmitter(compilation);

        // An assembly that this one uses cannot name its types, so those vary only if they do so here.
        bool MayVary(Use use) => AllowsNull(types[use.Type.Code()])
            || (InterceptorEmitter.CanVary(use.Type) && !use.Type.Parts().Any(part => part.ContainingAssembly.Is(compilation.Assembly)));
        var others = new List<Use>();
        foreach (var call in _uses.GroupBy(use => use.Name))
        {
            var isIntercepted = (interceptors.Registers || call.Any(MayVary)) && interceptors.TryAdd(call.First(), Merge(call));
            if (!isIntercepted || !interceptors.Registers)
                others.AddRange(call);
        }

        var rest = Merge(others).ConvertAll(type => AllowsNull(type) ? types[type.Code()] : type);
        interceptors.Emit(code, _resolver, type => types[type.Code()]);
        if (rest.Count == 0)
            return;

        using var scope = code.Block("namespace " + ConverterResolver.Namespace(compilation.Assembly));
        using var registration = code.Block("file static class Registration");
        code.Line("[global::System.Runtime.CompilerServices.ModuleInitializer]");
        using (code.Block("internal static void Register()"))
        {
            code.Line($"{Registry}.Add(typeof(Registration), Find);");
            foreach (var type in rest.Where(AllowsNull))
                code.Line($"{Registry}.Replace<{type.Code()}>({_resolver.Resolve(type)});");
        }

        using (code.Block("private static object Find(global::System.Type type)"))
        {
            foreach (var type in rest.Where(type => !AllowsNull(type)))
                code.Line($"if (type == typeof({type.Code()})) return {_resolver.Resolve(type)};");
            code.Line("return null;");
        }
    }

    /// <summary>Whether a reference type in it is nullable, so that it differs from a stricter use of the same run-time type.</summary>
    public static bool AllowsNull(ITypeSymbol type) =>
        type.Parts().Any(t => !t.IsValueType && t.NullableAnnotation == NullableAnnotation.Annotated);

    private List<ITypeSymbol> Merge(IEnumerable<Use> uses) =>
        [.. uses.GroupBy(use => use.Type.Code()).Select(same => same.Select(use => use.Type).Aggregate(Widen))];

    private ITypeSymbol Widen(ITypeSymbol first, ITypeSymbol second)
    {
        var merged = (first, second) switch
        {
            (IArrayTypeSymbol a, IArrayTypeSymbol b) when Widen(a.ElementType, b.ElementType) is var item =>
                compilation.CreateArrayTypeSymbol(item, 1, item.NullableAnnotation),
            (INamedTypeSymbol { Arity: > 0 } a, INamedTypeSymbol b) when a.TypeArguments.Zip(b.TypeArguments, Widen).ToList() is var all =>
                a.ConstructedFrom.Construct([.. all], [.. all.Select(t => t.NullableAnnotation)]),
            _ => first,
        };
        return merged.WithNullableAnnotation(
            second.NullableAnnotation == NullableAnnotation.Annotated ? second.NullableAnnotation : first.NullableAnnotation);
    }
}
