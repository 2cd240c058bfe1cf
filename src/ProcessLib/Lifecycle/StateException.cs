namespace ProcessLib;

/// <summary>A process's stored state cannot be read. It is left as it was, and never taken for "no state".</summary>
public sealed class StateException : Exception
{
    internal StateException(ProcessId process, Type type, Exception cause)
        : base(
            $"The state of {process} is not a {type.Name}: {cause.Message} It was left untouched. " +
            $"Read it with GetStateBytes and migrate it, or discard it with `clear-state {process}`.",
            cause)
    {
    }
}
