using System.Diagnostics.CodeAnalysis;

namespace ProcessLib;

/// <summary>Names a process on one node: <c>node@process:package:publisher</c>.</summary>
public sealed class Address : IEquatable<Address>
{
    /// <summary>As a message's target, this node name stands for the sender's own node. In a capability it does not.</summary>
    public const string OurNode = "our";

    private string? _text;

    /// <summary>Joins the parts. The node may not be empty or hold a <c>:</c> or <c>@</c>.</summary>
    public Address(string node, ProcessId process)
        : this(IdSyntax.Part(node, nameof(node)), process ?? throw new ArgumentNullException(nameof(process)), default(Unchecked))
    {
    }

    internal Address(string node, ProcessId process, Unchecked _) => (Node, Process) = (node, process);

    /// <summary>The node's name.</summary>
    public string Node { get; }

    /// <summary>The process on that node.</summary>
    public ProcessId Process { get; }

    /// <summary>The process's package.</summary>
    public PackageId Package => Process.Package;

    /// <summary>Whether the node's name and the process id keep to Hyperware's alphabet.</summary>
    public bool IsValid => IdSyntax.IsValidNode(Node) && Process.IsValid;

    /// <summary>The characters in its parts, which nothing bounds.</summary>
    internal long Length => (long)Node.Length + Process.Name.Length + Package.Name.Length + Package.Publisher.Length;

    internal bool IsWellFormed => IdSyntax.IsPart(Node) && Process.IsWellFormed;

    /// <summary>Reads <c>node@process:package:publisher</c>. Only the shape is checked; see <see cref="IsValid"/>.</summary>
    /// <exception cref="IdFormatException">The text has another shape.</exception>
    public static Address Parse(string text) =>
        Read(text, out var address) is { } error ? throw new IdFormatException(error, text, "node@process:package:publisher") : address!;

    /// <summary>Reads <c>node@process:package:publisher</c>, or returns false.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, [NotNullWhen(true)] out Address? address) =>
        Read(text ?? "", out address) is null;

    /// <summary>Compares exactly, so <c>our</c> differs from the node's real name.</summary>
    public static bool operator ==(Address? left, Address? right) => left is null ? right is null : left.Equals(right);

    /// <summary>Compares exactly, so <c>our</c> differs from the node's real name.</summary>
    public static bool operator !=(Address? left, Address? right) => !(left == right);

    /// <inheritdoc/>
    public bool Equals([NotNullWhen(true)] Address? other) =>
        ReferenceEquals(this, other) || (other is not null && Node == other.Node && Process.Equals(other.Process));

    /// <inheritdoc/>
    public override bool Equals([NotNullWhen(true)] object? obj) => Equals(obj as Address);

    /// <inheritdoc/>
    public override int GetHashCode() => (Node.GetHashCode() * 31) + Process.GetHashCode();

    /// <summary>Gives <c>node@process:package:publisher</c>.</summary>
    public override string ToString() => _text ??= Node + "@" + Process.ToString();

    private static IdFormatError? Read(string text, out Address? address)
    {
        address = null;
        var at = text.IndexOf('@');
        if (at >= 0 && text.IndexOf('@', at + 1) >= 0)
            return IdFormatError.TooManyAts;
        if (at <= 0)
            return IdFormatError.MissingNodeId;
        if (ProcessId.Read(text[(at + 1)..], out var process) is { } error)
            return error;
        address = new Address(text[..at], process!, default(Unchecked));
        return null;
    }
}
