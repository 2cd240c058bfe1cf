namespace ProcessLib;

/// <summary>No value: Rust's <c>()</c>, which is <c>null</c> in JSON.</summary>
public readonly record struct Unit
{
    /// <summary>The one value of this type.</summary>
    public static Unit Value => default;

    /// <inheritdoc/>
    public override string ToString() => "()";
}
