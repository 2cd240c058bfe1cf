using System.Diagnostics.CodeAnalysis;

namespace ProcessLib;

/// <summary>
/// A right that one process issues to others. Two are equal if their issuers are and their params are the same JSON value.
/// </summary>
public sealed class Capability : IEquatable<Capability>
{
    internal const string MessagingParams = "\"messaging\"";
    internal const string NetworkParams = "\"network\"";

    private string? _canonicalParams;

    /// <summary>Describes a capability. Only its issuer or a holder can pass it on.</summary>
    /// <param name="issuer">The issuer, with its node's real name: <c>our</c> is not resolved here.</param>
    /// <param name="params">JSON text that means something to the issuer. A string keeps its quotes.</param>
    public Capability(Address issuer, string @params)
    {
        ArgumentNullException.ThrowIfNull(issuer);
        ArgumentNullException.ThrowIfNull(@params);
        (Issuer, Params) = (issuer, @params);
    }

    /// <summary>The process that issued it.</summary>
    public Address Issuer { get; }

    /// <summary>What it allows, as JSON text.</summary>
    public string Params { get; }

    /// <summary>The signature of another node's issuer. Only a host sets it, and guests never see it.</summary>
    internal byte[]? Signature { get; init; }

    internal string CanonicalParams => _canonicalParams ??= Params is MessagingParams or NetworkParams ? Params : CanonicalJson.Of(Params);

    /// <summary>The right to message <paramref name="target"/>.</summary>
    public static Capability Messaging(Address target) => new(target, MessagingParams);

    /// <summary>The right of a process on <paramref name="node"/> to exchange messages with other nodes.</summary>
    public static Capability Network(string node) => new(SystemProcesses.Kernel.At(node), NetworkParams);

    /// <summary>Compares issuers, and params as JSON values.</summary>
    public static bool operator ==(Capability? left, Capability? right) => left is null ? right is null : left.Equals(right);

    /// <summary>Compares issuers, and params as JSON values.</summary>
    public static bool operator !=(Capability? left, Capability? right) => !(left == right);

    /// <inheritdoc/>
    public bool Equals([NotNullWhen(true)] Capability? other) =>
        other is not null && Issuer.Equals(other.Issuer) && (Params == other.Params || CanonicalParams == other.CanonicalParams);

    /// <inheritdoc/>
    public override bool Equals([NotNullWhen(true)] object? obj) => Equals(obj as Capability);

    /// <inheritdoc/>
    public override int GetHashCode() => (Issuer.GetHashCode() * 31) + CanonicalParams.GetHashCode();

    /// <summary>Gives <c>issuer(params)</c>.</summary>
    public override string ToString() => Issuer.ToString() + "(" + Params + ")";
}
