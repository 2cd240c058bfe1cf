namespace ProcessLib;

/// <summary>Something that an app runs: a handler, a timer's work or a background task.</summary>
/// <param name="name">What the log calls it, at the start of a sentence.</param>
internal sealed class AppWork(string name)
{
    public string Name { get; } = name;

    /// <summary>Whether it leaves the state alone.</summary>
    public bool IsReadOnly { get; set; }

    /// <summary>Whether it is async, or a filter of it has been seen to await.</summary>
    public bool Awaits { get; set; }
}
