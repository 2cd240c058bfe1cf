namespace ProcessLib;

/// <summary>
/// Lets a client write an operation once, as <c>ValueTask&lt;T&gt; CoreAsync(..., CallMode mode)</c>, for both its blocking
/// method (<c>CoreAsync(..., CallMode.Blocking).Now()</c>) and its twin (<c>CoreAsync(..., CallMode.Async(token)).AsTask()</c>).
/// </summary>
internal readonly struct CallMode
{
    private CallMode(CancellationToken cancellationToken) => (IsAsync, CancellationToken) = (true, cancellationToken);

    public static CallMode Blocking => default;

    public bool IsAsync { get; }

    public CancellationToken CancellationToken { get; }

    /// <summary>For the steps after a change has been made, which a cancellation could not undo.</summary>
    public CallMode Uncancellable => IsAsync ? Async(default) : this;

    public static CallMode Async(CancellationToken cancellationToken) => new(cancellationToken);
}

internal static class BlockingCalls
{
    /// <summary>The result of an operation run with <see cref="CallMode.Blocking"/>, which never suspends.</summary>
    public static T Now<T>(this ValueTask<T> operation) => operation.IsCompleted ? operation.GetAwaiter().GetResult() : throw Suspended();

    /// <inheritdoc cref="Now{T}"/>
    public static void Now(this ValueTask operation)
    {
        if (!operation.IsCompleted)
            throw Suspended();
        operation.GetAwaiter().GetResult();
    }

    private static InvalidOperationException Suspended() => new("A blocking call awaited something that was not ready.");
}
