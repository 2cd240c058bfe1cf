namespace ProcessLib.Channels;

/// <summary>An app could not be connected to what it needs, or cannot read the answer to a call.</summary>
/// <param name="message">Names what is at fault, and the remedy.</param>
public sealed class ChannelException(string message) : Exception(message);
