using System.Text.RegularExpressions;
using Mono.Cecil;

namespace ProcessLib.Build.Compiling.Generics;

/// <summary>Knows which structs hold no reference, by the names that Mono gives them in LLVM's language. In doubt, one holds some.</summary>
internal sealed partial class PlainStructs
{
    private readonly Dictionary<TypeDefinition, bool> _known = [];
    private readonly ClosedTypes _types;
    private readonly Dictionary<string, bool> _byName;

    public PlainStructs(TrimmedProgram program)
    {
        _types = program.Types;
        _byName = program.Modules.Values.SelectMany(module => module.GetTypes())
            .GroupBy(type => type.FullName)
            .ToDictionary(namesakes => namesakes.Key, namesakes => namesakes.All(IsPlain));
    }

    /// <param name="type">As in <c>%"System.ValueTuple`2&lt;int, T_LONG&gt;.7"</c>.</param>
    public bool Contains(string type) => Ends().Replace(type, "").Split(['<', '>', ',', ' '], StringSplitOptions.RemoveEmptyEntries)
        .All(name => _byName.TryGetValue(name, out var isPlain) ? isPlain : Number().IsMatch(name));

    // A type parameter is judged by its argument, which is in the name too.
    private bool IsPlain(TypeReference type) => type switch
    {
        { IsPrimitive: true } or GenericParameter or PointerType or FunctionPointerType => true,
        IModifierType modified => IsPlain(modified.ElementType),
        GenericInstanceType instance => IsPlain(instance.ElementType) && instance.GenericArguments.All(IsPlain),
        { IsValueType: false } or TypeSpecification => false,
        _ => _types.Resolve(type) is TypeDefinition definition && HasPlainFields(definition),
    };

    private bool HasPlainFields(TypeDefinition type)
    {
        if (_known.TryAdd(type, false))
            _known[type] = type.Fields.All(field => field.IsStatic || IsPlain(field.FieldType));
        return _known[type];
    }

    [GeneratedRegex("""^%"?|(\.\d+)?"?$""")]
    private static partial Regex Ends();

    // Shared code names a parameter for its layout.
    [GeneratedRegex(@"^(bool|char|s?byte|u?int(16|ptr)?|u?long|single|double|\w+_(BOOL|CHAR|S?BYTE|U?INT(16|PTR)?|U?LONG|SINGLE|DOUBLE))$")]
    private static partial Regex Number();
}
