namespace ProcessLib.Channels;

/// <summary>A call on a channel was answered with one of its interface's errors.</summary>
/// <param name="message">Names the call and the error.</param>
/// <param name="error">The answer.</param>
public sealed class ChannelErrorException(string message, IChannelError error) : Exception(message)
{
    /// <summary>The answer. Any channels in it are the caller's to close.</summary>
    public IChannelError Error { get; } = error;
}
