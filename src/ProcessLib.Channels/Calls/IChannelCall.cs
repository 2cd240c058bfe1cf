namespace ProcessLib.Channels;

/// <summary>
/// Marks a message that its receiver answers, once, with a <typeparamref name="TReply"/> or an <see cref="IChannelError"/>.
/// </summary>
/// <typeparam name="TReply">The reply.</typeparam>
public interface IChannelCall<TReply> : IChannelMessage
    where TReply : IChannelMessage;

/// <summary>
/// Marks a message that can answer a call of the same interface in place of its reply. A message's interface is what its
/// <see cref="MessageType.Name"/> has before the first dot; those with no dot share one.
/// </summary>
public interface IChannelError : IChannelMessage;
