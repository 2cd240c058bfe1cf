namespace ProcessLib.Channels;

/// <summary>An app could not be connected to what it needs.</summary>
/// <param name="message">Names the app, each service at fault, and the remedy.</param>
public sealed class ChannelException(string message) : Exception(message);
