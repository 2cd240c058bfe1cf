namespace ProcessLib;

/// <summary>What is wrong with the shape of an id or address. The names are Hyperware's.</summary>
public enum IdFormatError
{
    /// <summary>An address has no node before an <c>@</c>.</summary>
    MissingNodeId,

    /// <summary>There is an <c>@</c> too many.</summary>
    TooManyAts,

    /// <summary>A part is absent or empty.</summary>
    MissingField,

    /// <summary>There is a <c>:</c> too many.</summary>
    TooManyColons,
}

/// <summary>Text that is not a package id, process id or address.</summary>
public sealed class IdFormatException : FormatException
{
    internal IdFormatException(IdFormatError error, string text, string form)
        : base($"'{text}' {Describe(error)}. Write it as {form}.") => Error = error;

    /// <summary>The first fault found.</summary>
    public IdFormatError Error { get; }

    private static string Describe(IdFormatError error) => error switch
    {
        IdFormatError.MissingNodeId => "names no node",
        IdFormatError.TooManyAts => "has too many '@'",
        IdFormatError.TooManyColons => "has too many ':'",
        _ => "lacks a part",
    };
}
