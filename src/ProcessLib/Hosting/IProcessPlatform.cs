namespace ProcessLib.Hosting;

/// <summary>What <c>await</c> needs beyond <see cref="IStandard"/>. It differs between a component and a thread of the host.</summary>
internal interface IProcessPlatform : IStandard
{
    TimeProvider Time { get; }

    /// <summary>Whether this is in-process code that must send just what a recorded component did.</summary>
    bool ReplaysComponent => false;

    /// <summary>
    /// Runs what the runtime has queued and has no thread for: pool work, finalizers and due timers. It is called before
    /// every receive, so it must be quick when there is nothing to do.
    /// </summary>
    /// <returns>Milliseconds until the runtime's next timer, or -1 if the platform needs no wake-up.</returns>
    long RunBackgroundWork();

    /// <summary>As <see cref="IStandard.Receive"/>, but gives null after a <see cref="Wake"/>.</summary>
    Message? ReceiveOrWake();

    /// <summary>Ends the current or next <see cref="ReceiveOrWake"/>. It is called only from threads other than the process's.</summary>
    void Wake();

    /// <summary>Sends a request that has only a body, which a component does without making a <see cref="Request"/>.</summary>
    void SendBody(Address target, byte[] body) => SendRequest(new Request(target, body));

    /// <summary>
    /// Sixteen bytes of which at least the first and the last four cannot be guessed. In a component they come from the node. In-process
    /// code gets the node's too, so that a simulation or a replay decides them.
    /// </summary>
    void Draw(Span<byte> sixteen) => Guid.NewGuid().TryWriteBytes(sixteen);
}
