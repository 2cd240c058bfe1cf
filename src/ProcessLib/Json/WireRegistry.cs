using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace ProcessLib.Generated;

/// <summary>Where generated code makes its converters known. Not for use by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class WireRegistry
{
    // Weak, so that a collectible assembly can unload. A converter is cached in a static of its own T, and unloads with it.
    private static readonly ConditionalWeakTable<Type, Func<Type, object?>> Sources = [];

    /// <summary>Adds an assembly's converters, which are made on first use.</summary>
    /// <param name="owner">A type of that assembly.</param>
    /// <param name="source">Gives the converter of a type, or null.</param>
    public static void Add(Type owner, Func<Type, object?> source) => Sources.AddOrUpdate(owner, source);

    /// <summary>Whether <typeparamref name="T"/> has yet to be given its converter.</summary>
    public static bool Lacks<T>() => Slot<T>.Converter is null;

    /// <summary>Gives <typeparamref name="T"/> its converter, unless it has one.</summary>
    public static void Offer<T>(WireConverter<T> converter) => Interlocked.CompareExchange(ref Slot<T>.Converter, converter, null);

    /// <summary>Gives <typeparamref name="T"/> a converter that accepts nulls, in place of any other.</summary>
    public static void Replace<T>(WireConverter<T> converter) => Slot<T>.Converter = converter;

    internal static WireConverter<T> Find<T>()
    {
        Offer((WireConverter<T>)Find(typeof(T)));
        return Slot<T>.Converter!;
    }

    private static object Find(Type type)
    {
        foreach (var source in (IEnumerable<KeyValuePair<Type, Func<Type, object?>>>)Sources)
        {
            if (source.Value(type) is { } converter)
                return converter;
        }

        throw new InvalidOperationException(
            "No JSON converter was generated for " + type + ". Mark it [Wire], and pass it as a type argument in source code " +
            "(not by reflection) in a project that references the ProcessLib package with its analyzers.");
    }

    internal static class Slot<T>
    {
        internal static WireConverter<T>? Converter;
    }
}
