namespace ProcessLib.ReferenceHost;

/// <summary>Ends a process with a report of the program's own, which the node prints without the host's stack.</summary>
/// <param name="message">The report, such as the guest's stderr.</param>
/// <param name="innerException">The trap or fault behind it.</param>
public sealed class ProcessFailedException(string message, Exception? innerException = null) : Exception(message, innerException)
{
    /// <summary>Whether it passed its package's <see cref="Budget"/>, or one of the node's totals.</summary>
    internal bool IsOverBudget { get; init; }
}
