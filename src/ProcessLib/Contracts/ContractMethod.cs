using System.ComponentModel;

namespace ProcessLib.Generated;

/// <summary>What both ends know of a contract's method. Not for use by hand.</summary>
/// <param name="title">What messages call it, such as <c>ILedger.AddAsync</c>.</param>
/// <param name="tags">Its name in JSON, then other names that are read.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ContractMethod(string title, params string[] tags)
{
    internal readonly WireNames Tags = new(tags);

    /// <summary>It is marked <see cref="LocalAttribute"/>.</summary>
    public bool IsLocal { get; init; }

    /// <summary>It is marked <see cref="RemoteAttribute"/>.</summary>
    public bool IsRemote { get; init; }

    /// <summary>The method of its <see cref="HttpAttribute"/>, if it has one.</summary>
    public string? HttpMethod { get; init; }

    /// <summary>The path of its <see cref="HttpAttribute"/>.</summary>
    public string? HttpPath { get; init; }

    /// <summary>It leaves the app's state alone.</summary>
    public bool IsReadOnly { get; init; }

    /// <summary>Its call carries arguments.</summary>
    public bool HasArguments { get; init; }

    internal string Title { get; } = title;

    internal bool IsMarked => IsLocal || IsRemote || HttpMethod is not null;

    internal bool IsHttpOnly => HttpMethod is not null && !IsLocal && !IsRemote;

    /// <summary>Begins the body of a call, up to where its arguments go.</summary>
    public WireWriter StartCall()
    {
        var writer = WireWriter.Rent();
        writer.StartObject();
        writer.WriteName(Tags, 0);
        return writer;
    }
}
