using Mono.Cecil;

namespace ProcessLib.Build.Compiling.Generics;

/// <summary>A type with no parameter left open. <see cref="ClosedTypes"/> makes one object for each.</summary>
/// <param name="definition">Null for an array, a pointer or a reference.</param>
/// <param name="suffix">For those, <c>[]</c>, <c>[,]</c>, <c>*</c> or <c>&amp;</c>.</param>
/// <param name="arguments">The type arguments, or else the element.</param>
internal sealed class ClosedType(TypeDefinition? definition, string suffix, TypeList arguments)
{
    public TypeDefinition? Definition { get; } = definition;

    public string Suffix { get; } = suffix;

    public TypeList Arguments { get; } = arguments;

    public bool IsValueType { get; } = definition?.IsValueType ?? suffix[0] != '[';

    /// <summary>How many types are written in it.</summary>
    public int Size { get; } = 1 + arguments.Size;
}

/// <summary>Types in a row, which equal any others that are the same.</summary>
internal readonly record struct TypeList(ClosedType[] Items)
{
    public static TypeList Empty { get; } = new([]);

    public int Size => Items.Sum(type => type.Size);

    public bool Equals(TypeList other) => Items.AsSpan().SequenceEqual(other.Items, ReferenceEqualityComparer.Instance);

    public override int GetHashCode() => Items.Aggregate(0, HashCode.Combine);
}

/// <summary>A method with no parameter left open.</summary>
internal sealed record ClosedMethod(ClosedType Owner, MethodDefinition Definition, TypeList Arguments)
{
    public IEnumerable<ClosedType> AllArguments => Owner.Arguments.Items.Concat(Arguments.Items);
}
