using System.Diagnostics.CodeAnalysis;

namespace ProcessLib;

/// <summary>Names a process on any node: <c>process:package:publisher</c>.</summary>
public sealed class ProcessId : IEquatable<ProcessId>
{
    private int _hash;
    private string? _text;

    /// <summary>Joins the parts. None may be empty or hold a <c>:</c> or <c>@</c>.</summary>
    public ProcessId(string name, string package, string publisher)
        : this(name, new PackageId(package, publisher))
    {
    }

    /// <summary>Names a process of <paramref name="package"/>.</summary>
    public ProcessId(string name, PackageId package)
        : this(IdSyntax.Part(name, nameof(name)), package ?? throw new ArgumentNullException(nameof(package)), default(Unchecked))
    {
    }

    internal ProcessId(string name, PackageId package, Unchecked _) => (Name, Package) = (name, package);

    /// <summary>The process's own name.</summary>
    public string Name { get; }

    /// <summary>The package that it belongs to.</summary>
    public PackageId Package { get; }

    /// <summary>Whether a node would start it: lower-case letters, digits and <c>-</c>, and also <c>.</c> in the publisher.</summary>
    public bool IsValid => IdSyntax.IsValidName(Name) && Package.IsValid;

    internal bool IsWellFormed => IdSyntax.IsPart(Name) && IdSyntax.IsPart(Package.Name) && IdSyntax.IsPart(Package.Publisher);

    /// <summary>Reads <c>process:package:publisher</c>. Only the shape is checked; see <see cref="IsValid"/>.</summary>
    /// <exception cref="IdFormatException">The text has another shape.</exception>
    public static ProcessId Parse(string text) =>
        Read(text, out var id) is { } error ? throw new IdFormatException(error, text, "process:package:publisher") : id!;

    /// <summary>Reads <c>process:package:publisher</c>, or returns false.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, [NotNullWhen(true)] out ProcessId? id) =>
        Read(text ?? "", out id) is null;

    /// <summary>Compares exactly.</summary>
    public static bool operator ==(ProcessId? left, ProcessId? right) => left is null ? right is null : left.Equals(right);

    /// <summary>Compares exactly.</summary>
    public static bool operator !=(ProcessId? left, ProcessId? right) => !(left == right);

    /// <summary>The address of this process on <paramref name="node"/>.</summary>
    public Address At(string node) => new(node, this);

    /// <inheritdoc/>
    public bool Equals([NotNullWhen(true)] ProcessId? other) =>
        ReferenceEquals(this, other) || (other is not null && Name == other.Name && Package.Equals(other.Package));

    /// <inheritdoc/>
    public override bool Equals([NotNullWhen(true)] object? obj) => Equals(obj as ProcessId);

    /// <inheritdoc/>
    public override int GetHashCode() => _hash != 0 ? _hash : _hash = (Name.GetHashCode() * 31) + Package.GetHashCode();

    /// <summary>Gives <c>process:package:publisher</c>.</summary>
    public override string ToString() => _text ??= Name + ":" + Package.ToString();

    internal static IdFormatError? Read(string text, out ProcessId? id)
    {
        var error = IdSyntax.Split(text, 3, out var parts);
        id = error is null ? new ProcessId(parts[0], new PackageId(parts[1], parts[2], default(Unchecked)), default(Unchecked)) : null;
        return error;
    }
}
