namespace ProcessLib;

/// <summary>How an app runs one kind of handler.</summary>
/// <param name="name">What the log calls it, at the start of a sentence.</param>
internal sealed class AppWork(string name)
{
    public string Name { get; } = name;

    /// <summary>Whether it leaves the state alone.</summary>
    public bool IsReadOnly { get; set; }

    /// <summary>Tells the exceptions by which a handler turns a request down, which are no faults of the app.</summary>
    public Func<Exception, bool>? IsRefusal { get; init; }

    /// <summary>
    /// Gives the response for a handler that failed or was refused, after that has been logged. By default there is none.
    /// </summary>
    public Func<Exception, Response?>? OnFailure { get; init; }
}
