namespace ProcessLib.Http;

/// <summary>
/// Ends a handler with a status, and its message as plain text. Changes to the app's state are undone, and no error is logged.
/// </summary>
/// <param name="status">The status, such as 400 or 404.</param>
/// <param name="message">What the client is told.</param>
public sealed class HttpStatusException(int status, string message) : RequestRefusedException(message)
{
    /// <summary>The status.</summary>
    public int Status { get; } = status;
}
