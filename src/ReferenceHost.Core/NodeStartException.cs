namespace ProcessLib.ReferenceHost;

/// <summary>
/// A node could not start, for a reason that its user can mend: a home or port in use, say. The message is one plain line.
/// </summary>
/// <param name="message">The cause and the remedy.</param>
/// <param name="innerException">The fault behind it.</param>
public sealed class NodeStartException(string message, Exception? innerException = null) : Exception(message, innerException);
