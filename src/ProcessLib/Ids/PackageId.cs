using System.Diagnostics.CodeAnalysis;

namespace ProcessLib;

/// <summary>Names a package: <c>package:publisher</c>.</summary>
public sealed class PackageId : IEquatable<PackageId>
{
    /// <summary>Joins the parts. Neither may be empty or hold a <c>:</c> or <c>@</c>.</summary>
    public PackageId(string name, string publisher)
        : this(IdSyntax.Part(name, nameof(name)), IdSyntax.Part(publisher, nameof(publisher)), default(Unchecked))
    {
    }

    internal PackageId(string name, string publisher, Unchecked _) => (Name, Publisher) = (name, publisher);

    /// <summary>The package's own name.</summary>
    public string Name { get; }

    /// <summary>The node that publishes the package.</summary>
    public string Publisher { get; }

    /// <summary>Whether a node would install it: lower-case letters, digits and <c>-</c>, and also <c>.</c> in the publisher.</summary>
    public bool IsValid => IdSyntax.IsValidName(Name) && IdSyntax.IsValidNode(Publisher);

    /// <summary>Reads <c>package:publisher</c>. Only the shape is checked; see <see cref="IsValid"/>.</summary>
    /// <exception cref="IdFormatException">The text has another shape.</exception>
    public static PackageId Parse(string text) =>
        Read(text, out var id) is { } error ? throw new IdFormatException(error, text, "package:publisher") : id!;

    /// <summary>Reads <c>package:publisher</c>, or returns false.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, [NotNullWhen(true)] out PackageId? id) =>
        Read(text ?? "", out id) is null;

    /// <summary>Compares exactly.</summary>
    public static bool operator ==(PackageId? left, PackageId? right) => left is null ? right is null : left.Equals(right);

    /// <summary>Compares exactly.</summary>
    public static bool operator !=(PackageId? left, PackageId? right) => !(left == right);

    /// <inheritdoc/>
    public bool Equals([NotNullWhen(true)] PackageId? other) => other is not null && Name == other.Name && Publisher == other.Publisher;

    /// <inheritdoc/>
    public override bool Equals([NotNullWhen(true)] object? obj) => Equals(obj as PackageId);

    /// <inheritdoc/>
    public override int GetHashCode() => (Name.GetHashCode() * 31) + Publisher.GetHashCode();

    /// <summary>Gives <c>package:publisher</c>.</summary>
    public override string ToString() => Name + ":" + Publisher;

    private static IdFormatError? Read(string text, out PackageId? id)
    {
        var error = IdSyntax.Split(text, 2, out var parts);
        id = error is null ? new PackageId(parts[0], parts[1], default(Unchecked)) : null;
        return error;
    }
}
