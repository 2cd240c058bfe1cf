using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace ProcessLib.Generated;

/// <summary>Where generated code makes the JSON Schemas of its types known. Not for use by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SchemaRegistry
{
    // Weak, so that a collectible assembly can unload.
    private static readonly ConditionalWeakTable<Type, Source> Sources = [];

    /// <summary>Adds an assembly's schemas.</summary>
    /// <param name="owner">A type of that assembly.</param>
    /// <param name="ofType">Gives the schema of a type, or null.</param>
    /// <param name="named">Gives the schema that a <c>$ref</c> names, or null.</param>
    public static void Add(Type owner, Func<Type, string?> ofType, Func<string, string?> named) =>
        Sources.AddOrUpdate(owner, new(ofType, named));

    /// <summary>A schema, and what resolves its references: two assemblies may each have a type of one name.</summary>
    internal static (string Schema, Func<string, string?> Named)? Find(Type type) => Find(source => source.OfType(type));

    /// <summary>The schemas of a contract's method.</summary>
    internal static (string Schema, Func<string, string?> Named)? Find(AppHandler handler) =>
        Find(source => source.Named(handler.Name + "|" + handler.RequestName));

    private static (string Schema, Func<string, string?> Named)? Find(Func<Source, string?> ask)
    {
        foreach (var (_, source) in (IEnumerable<KeyValuePair<Type, Source>>)Sources)
        {
            if (ask(source) is { } schema)
                return (schema, source.Named);
        }

        return null;
    }

    private sealed record Source(Func<Type, string?> OfType, Func<string, string?> Named);
}
