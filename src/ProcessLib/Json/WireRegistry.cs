using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace ProcessLib.Generated;

/// <summary>Where generated code makes its converters known. Not for use by hand.</summary>
/// <remarks>
/// <c>List&lt;string&gt;</c> and <c>List&lt;string?&gt;</c> are one type at run time. Once a program has used the second, each call brings
/// its own converter, for as long as it runs. Only code that looks the type up outside such a call gets the one that accepts nulls.
/// </remarks>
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
    public static bool Lacks<T>() => Slot<T>.Converter is null && Slot<T>.Lenient is null;

    /// <summary>Whether <typeparamref name="T"/> has one converter for all of its uses, which accepts no nulls.</summary>
    public static bool IsSettled<T>() => Slot<T>.Converter is not null;

    /// <summary>Gives <typeparamref name="T"/> its converter, unless it has one.</summary>
    public static void Offer<T>(WireConverter<T> converter)
    {
        if (!Lacks<T>())
            return;
        lock (Sources)
        {
            if (Lacks<T>())
                Slot<T>.Converter = converter;
        }
    }

    /// <summary>Gives <typeparamref name="T"/> a converter that accepts nulls, for the uses that do not bring their own.</summary>
    public static void Replace<T>(WireConverter<T> converter)
    {
        lock (Sources)
            (Slot<T>.Lenient, Slot<T>.Converter) = (converter, null);
    }

    /// <summary>Makes <paramref name="converter"/> that of this thread's next call, and gives the previous one.</summary>
    public static WireConverter<T>? Swap<T>(WireConverter<T>? converter)
    {
        var previous = Slot<T>.OfCall;
        Slot<T>.OfCall = converter;
        return previous;
    }

    internal static WireConverter<T> Find<T>()
    {
        if ((Slot<T>.OfCall ?? Slot<T>.Lenient) is { } known)
            return known;
        var converter = (WireConverter<T>)Find(typeof(T));
        Offer(converter);
        return converter;
    }

    /// <summary>For reading what is stored. Release 1 wrote that with the converter that accepts nulls, if the program had one.</summary>
    internal static WireConverter<T> ForStored<T>(WireConverter<T> own) => own.IsBinary ? own : Slot<T>.Lenient ?? own;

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
        /// <summary>Null once there is a <see cref="Lenient"/> one, so that the usual lookup is one read.</summary>
        internal static WireConverter<T>? Converter;

        internal static WireConverter<T>? Lenient;

        [ThreadStatic]
        internal static WireConverter<T>? OfCall;
    }
}
