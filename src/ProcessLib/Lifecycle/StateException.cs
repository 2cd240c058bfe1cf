namespace ProcessLib;

/// <summary>
/// A process's stored state cannot be read, or a new one is too large to load. What is stored is left as it was, and never taken for
/// "no state".
/// </summary>
public sealed class StateException : Exception
{
    internal StateException(ProcessId process, Type type, Exception cause)
        : base(
            $"The state of {process} is not a {type.Name}: {cause.Message} It was left untouched. " +
            $"Read it with GetStateBytes and migrate it, or discard it with `clear-state {process}`.",
            cause)
    {
    }

    internal StateException(ProcessId process, OutOfMemoryException cause)
        : base(
            $"The state of {process} was not stored: it would be too large to load within the process's memory limit. " +
            "Keep bulk data in a database or in files, or raise the node's MaxMemoryBytes.",
            cause)
    {
    }
}
