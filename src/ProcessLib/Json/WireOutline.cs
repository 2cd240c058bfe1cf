namespace ProcessLib;

/// <summary>What every JSON text of a type has. By it an app finds the handler of a body without reading the body as each type.</summary>
public sealed class WireOutline
{
    private WireOutline()
    {
    }

    internal string[]? Tags { get; private init; }

    internal Type[]? Cases { get; private init; }

    internal string[]? RequiredFields { get; private init; }

    /// <summary>Every value is <c>"Tag"</c> or <c>{"Tag":...}</c>, with one of <paramref name="tags"/>.</summary>
    /// <param name="tags">All the names that are read.</param>
    /// <param name="cases">For a union, the case that each of them is read as.</param>
    public static WireOutline Tagged(string[] tags, Type[]? cases = null)
    {
        ArgumentNullException.ThrowIfNull(tags);
        return cases is null || cases.Length == tags.Length
            ? new() { Tags = (string[])tags.Clone(), Cases = (Type[]?)cases?.Clone() }
            : throw new ArgumentException("Give one case for each tag.", nameof(cases));
    }

    /// <summary>Every value is an object with all of <paramref name="requiredFields"/>. Fields that it does not know are ignored.</summary>
    public static WireOutline Record(string[] requiredFields) =>
        new() { RequiredFields = (string[])(requiredFields ?? throw new ArgumentNullException(nameof(requiredFields))).Clone() };
}
