namespace ProcessLib;

/// <summary>
/// Turns a request down, from a handler or a filter. Changes to the app's state are undone, and no error is logged.
/// </summary>
/// <param name="message">What the caller is told, also on another node or the web.</param>
public class RequestRefusedException(string message) : Exception(message);
