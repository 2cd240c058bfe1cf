using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// The network. Envelopes go through the real codec and checks. From one node to another they keep their order, and arrive at most once.
/// </summary>
internal sealed class Links(World world)
{
    private static readonly TimeSpan Fastest = TimeSpan.FromMicroseconds(200), ShortestFault = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestStall = TimeSpan.FromMinutes(1), LongestCut = TimeSpan.FromMinutes(2);

    private readonly Dictionary<(string From, string To), Link> _links = [];
    private readonly TimeSpan _slowest = TimeSpan.FromMilliseconds(1 << new Dice(world.Seed, "distance").Below(10));

    /// <inheritdoc cref="IRemoteTransport.Accept"/>
    public Task? Send(NodeRun sender, Envelope envelope)
    {
        if (sender.Scheduler.IsDown || !sender.Net.Peers.CanCarry(envelope))
            return null;

        var link = Between(sender.Name, envelope.Target.Node);
        if (link.Room.Take(envelope.Size) is { } room)
            return room;

        var writer = new PackWriter();
        EnvelopeCodec.Write(writer, envelope, sender.Net.Local.Notary.SignatureOf);
        if (writer.Length > EnvelopeCodec.MaxBytes)
        {
            link.Room.Return(envelope.Size);
            sender.Net.Peers.RefuseTooLarge(envelope);
            return null;
        }

        // A cut comes either just before the message, whose sender is then told, or just after it has left.
        var cut = link.IsCut(world.Turns.Now) ? null : world.Plan.Try(Faults.Cuts, link.Actor.Name);
        if (cut is not null && cut.OneIn(2))
        {
            Cut(link, cut);
            cut = null;
        }

        var isOffline = link.IsCut(world.Turns.Now) || world.RunOf(link.To) is null;
        Enqueue(link, new Packet(envelope, writer.ToArray(), sender) { IsOffline = isOffline });
        if (cut is not null)
            Cut(link, cut);
        return null;
    }

    /// <summary>Loses what is on its way to a node that has crashed, and what it had sent last.</summary>
    public void OnCrash(string node, Dice dice)
    {
        foreach (var link in _links.Values)
        {
            if (link.To == node)
                Lose(link.Packets);
            else if (link.From == node)
                Lose(link.Packets.Skip(dice.Below(link.Packets.Count + 1)));
        }
    }

    private Link Between(string from, string to) => _links.TryGetValue((from, to), out var link)
        ? link
        : _links[(from, to)] = new Link(from, to, new Actor($"the link from {from} to {to}", world.Seed, null), world.LimitsOf(from));

    private void Enqueue(Link link, Packet packet)
    {
        var delay = link.Actor.Waits.Spread(Fastest, _slowest);
        if (!packet.IsOffline && world.Plan.Try(Faults.Delays, link.Actor.Name) is { } dice)
        {
            delay = dice.Spread(ShortestFault, LongestStall);
            world.NoteFault(link.From, $"is heard by {link.To} {World.Show(delay)} late", delay);
        }

        packet.Due = world.Turns.Now + delay.Ticks;
        link.Packets.Enqueue(packet);
        if (!packet.IsOffline && !packet.Envelope.IsRequest && world.Plan.Try(Faults.LostResponses, link.Actor.Name) is not null)
        {
            world.NoteFault(link.From, $"loses a response to {link.To}", TimeSpan.Zero);
            Lose([packet]);
        }

        if (!link.IsMoving)
            Schedule(link);
    }

    private void Cut(Link link, Dice dice)
    {
        var (time, back) = (dice.Spread(ShortestFault, LongestCut), Between(link.To, link.From));
        world.NoteFault(link.From, $"is cut off from {link.To} for {World.Show(time)}", time);
        link.CutUntil = back.CutUntil = world.Turns.Now + time.Ticks;
        Lose([.. link.Packets, .. back.Packets]);
    }

    private void Lose(IEnumerable<Packet> packets)
    {
        foreach (var packet in packets.Where(packet => !packet.IsOffline && !packet.IsLost))
        {
            var envelope = packet.Envelope;
            packet.IsLost = true;
            world.Note(
                Happening.Lost,
                envelope.Source.ToString(),
                envelope.Target.ToString(),
                TraceEvent.Show(envelope.Body, envelope.Blob));
        }
    }

    private void Schedule(Link link)
    {
        link.IsMoving = link.Packets.TryPeek(out var next);
        if (next is not null)
            world.Turns.After(new(Math.Max(0, next.Due - world.Turns.Now)), link.Actor, () => Arrive(link));
    }

    private void Arrive(Link link)
    {
        var packet = link.Packets.Dequeue();
        link.Room.Return(packet.Envelope.Size);
        var delivery = Task.CompletedTask;
        if (packet.IsOffline)
        {
            if (!packet.Sender.Scheduler.IsDown)
                packet.Sender.Net.Local.Envelopes.Fail(packet.Envelope, SendErrorReason.Offline);
        }
        else if (!packet.IsLost && world.RunOf(link.To) is { Net.Local: var local } &&
            LinkReader.Admit(local, link.From, EnvelopeCodec.Read(packet.Bytes)) is { } envelope)
        {
            delivery = local.Envelopes.ReceiveAsync(envelope, local.Service.Stopping);
        }

        // As on a connection, nothing more is read while a mailbox is full.
        if (delivery.IsCompleted)
            Schedule(link);
        else
            world.Turns.When(() => delivery.IsCompleted, link.Actor, () => Schedule(link));
    }

    private sealed class Link(string from, string to, Actor actor, NodeLimits limits)
    {
        public string From => from;

        public string To => to;

        public Actor Actor => actor;

        public Queue<Packet> Packets { get; } = new();

        public ByteBudget Room { get; } = new(limits.MaxPeerQueueBytes);

        public bool IsMoving { get; set; }

        public long CutUntil { get; set; }

        public bool IsCut(long now) => now < CutUntil;
    }

    private sealed record Packet(Envelope Envelope, byte[] Bytes, NodeRun Sender)
    {
        /// <summary>Whether it never left, which its sender hears once the dial has failed.</summary>
        public bool IsOffline { get; init; }

        public bool IsLost { get; set; }

        public long Due { get; set; }
    }
}
