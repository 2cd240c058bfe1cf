namespace ProcessLib.ReferenceHost;

/// <summary>A recording cannot be read, or the code that replayed it has crashed or done something else.</summary>
public sealed class ReplayException : Exception
{
    internal ReplayException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
