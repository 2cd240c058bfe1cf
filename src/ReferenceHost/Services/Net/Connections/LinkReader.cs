namespace ProcessLib.ReferenceHost;

/// <summary>Checks what arrives on a link, and hands it to the kernel (ENV-3 to ENV-5).</summary>
internal static class LinkReader
{
    /// <summary>Returns once the link has ended.</summary>
    /// <param name="local">This node.</param>
    /// <param name="link">The link.</param>
    /// <param name="earlier">Ends with the links that this one follows, which may still hold older messages.</param>
    public static void Run(LocalNode local, Link link, Task earlier)
    {
        try
        {
            earlier.Wait(link.Aborted);
            while (true)
            {
                var envelope = Admit(local, link.Peer.Name, link.Read());
                var delivery = envelope is null ? Task.CompletedTask : local.Envelopes.ReceiveAsync(envelope, link.Aborted);
                link.Traffic.CountRead(delivery);

                // While a mailbox is full nothing is read, which in time holds the sender back.
                delivery.GetAwaiter().GetResult();
            }
        }
        catch (Exception e) when (Handshakes.IsConnectionFault(e))
        {
            // A peer that has only stopped sending still takes what is being written.
            if (e is not EndOfStreamException)
                link.Abort();
            var isPeersFault = e is InvalidDataException or FormatException;
            local.Service.Print(
                $"{(isPeersFault ? "dropped" : "lost")} the connection with {link.Peer.Name}: {e.Message}",
                (byte)(isPeersFault ? 1 : 2));
        }
    }

    /// <summary>Gives the envelope as the kernel may have it, or null if it is discarded.</summary>
    public static Envelope? Admit(LocalNode local, string peer, Envelope envelope)
    {
        if (envelope.Source.Node != peer)
            throw new InvalidDataException("It sent a message in another node's name.");
        if (!PackageNames.IsId(envelope.Source.Process))
            throw new InvalidDataException("It sent a message from an invalid process id.");
        if (envelope.Target.Node == Address.OurNode)
            envelope = envelope with { Target = new Address(local.Name, envelope.Target.Process, default) };
        if (envelope.Target.Node != local.Name || envelope.Size > local.Limits.MaxMessageBytes)
        {
            var why = envelope.Target.Node != local.Name ? "is for another node" : $"exceeds {nameof(NodeLimits.MaxMessageBytes)}";
            local.Service.Print($"discarded a message from {envelope.Source}, which {why}.", 1);
            return null;
        }

        if (envelope.Capabilities.Count == 0)
            return envelope;
        var genuine = envelope.Capabilities.Select(local.Notary.Admit).OfType<Capability>().ToArray();
        if (genuine.Length < envelope.Capabilities.Count)
            local.Service.Print($"removed capabilities from a message of {envelope.Source}, which this node's key did not sign.", 1);
        return envelope with { Capabilities = genuine };
    }
}
