namespace ProcessLib.ReferenceHost;

/// <summary>A file is not a component that this host can run.</summary>
/// <param name="message">The file, the cause and the remedy.</param>
/// <param name="innerException">The fault behind it.</param>
public sealed class InvalidComponentException(string message, Exception? innerException = null) : Exception(message, innerException);
