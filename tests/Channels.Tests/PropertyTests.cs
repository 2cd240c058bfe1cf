using System.Collections.Concurrent;

namespace ProcessLib.Tests;

/// <summary>Four processes send, receive, move and close at random, on their own threads and beside the broker's.</summary>
public sealed class PropertyTests : ChannelFixture
{
    private const int Processes = 4;

    [Test]
    public async Task Nothing_is_lost_repeated_or_reordered([Range(1, 12)] int seed)
    {
        var names = Enumerable.Range(0, Processes).Select(i => $"p{i}").ToList();
        var players = names.Select((name, i) => new Player(Test.AddProbe(name, Private), new Random((seed * Processes) + i))).ToList();
        var (ledger, everyone) = (new ConcurrentBag<Tally>(), players.Select((player, i) => (player, i)).ToList());

        // A ring at first. Moves soon make it any shape.
        await Task.WhenAll(everyone.Select(item => item.player.Probe.RunAsync(process =>
        {
            var spec = Spec(names[item.i], names[item.i], names[(item.i + 1) % Processes]) with { Messages = [MessageType.Of<Numbered>()] };
            var environment = process.Channels.Connect(spec);
            (item.player.Next, item.player.Previous) = (
                environment.Take(names[(item.i + 1) % Processes]),
                ((Connect)Next(environment.Take("startup"))!).Channel);
        })));
        foreach (var (player, i) in everyone)
        {
            var tally = Tally.NewPair(ledger);
            player.Ends[player.Next!] = tally;
            players[(i + 1) % Processes].Ends[players[(i + 1) % Processes].Previous!] = tally.Other;
        }

        await Task.WhenAll(players.Select(player => player.Probe.RunAsync(process => player.Play(process, ledger, steps: 1500))));
        await Task.WhenAll(players.Select(player => player.Probe.RunAsync(_ => player.Finish())));

        var whole = ledger.Where(tally => tally.SawClose).ToList();
        Assert.That(whole.Select(tally => tally.Received), Is.EqualTo(whole.Select(tally => tally.Other.Sent)));
        Assert.That(ledger.Sum(tally => tally.Moves), Is.GreaterThan(20));
        Assert.That(whole.Count(tally => tally.Moves > 0 && tally.Received > 0), Is.GreaterThan(3));
        Assert.That(Test.Prints, Is.Empty);
    }

    [Wire]
    internal sealed record Numbered(int Number, string Padding, MessageChannel? Moved, Guid MovedId) : IChannelMessage;

    /// <summary>What one end has done, under all of its holders.</summary>
    private sealed class Tally
    {
        public Guid Id { get; } = Guid.NewGuid();

        public Tally Other { get; private set; } = null!;

        public int Sent { get; set; }

        public int Received { get; set; }

        public int Moves { get; set; }

        public bool IsRing { get; private init; }

        public bool SawClose { get; set; }

        public static Tally NewPair(ConcurrentBag<Tally> ledger, bool isRing = true)
        {
            var first = new Tally { IsRing = isRing };
            first.Other = new Tally { Other = first, IsRing = isRing };
            ledger.Add(first);
            ledger.Add(first.Other);
            return first;
        }
    }

    private sealed class Player(Probe probe, Random random)
    {
        private IEnumerable<Tally> _ledger = [];

        public Probe Probe { get; } = probe;

        public MessageChannel? Next { get; set; }

        public MessageChannel? Previous { get; set; }

        public Dictionary<MessageChannel, Tally> Ends { get; } = [];

        public void Play(ProcessContext process, ConcurrentBag<Tally> ledger, int steps)
        {
            _ledger = ledger;
            for (var step = 0; step < steps; step++)
            {
                var (end, other) = (Pick(), Pick());
                switch (random.Next(100))
                {
                    case < 3:
                        var (pair, tally) = (process.Channels.CreatePair(), Tally.NewPair(ledger, isRing: false));
                        (Ends[pair.First], Ends[pair.Second]) = (tally, tally.Other);
                        break;
                    case < 5 when !Ends[end].IsRing:
                        end.Dispose();
                        Ends.Remove(end);
                        break;
                    case < 25 when !Ends[other].IsRing && end != other:
                        Send(random.Next(3) == 0 ? end : random.Next(2) == 0 ? Next! : Previous!, other);
                        break;
                    case < 55:
                        for (var count = random.Next(20) == 0 ? 80 : 2; count > 0 && Send(end, null); count--)
                        {
                        }

                        break;
                    default:
                        end = random.Next(3) == 0 ? (random.Next(2) == 0 ? Next! : Previous!) : end;
                        for (var count = random.Next(40); count > 0 && Receive(end); count--)
                        {
                        }

                        break;
                }
            }
        }

        /// <summary>Reads all that was sent to each end that is held, which hangs if any of it is lost.</summary>
        public void Finish()
        {
            var poll = new Poll<Unit>();
            var watched = new HashSet<MessageChannel>();
            while (Ends.Count > 0)
            {
                foreach (var (end, tally) in Ends.ToList())
                {
                    // One end of each channel closes once it has everything, and the other must then see all and the close.
                    if (tally.Received == tally.Other.Sent && tally.Id.CompareTo(tally.Other.Id) < 0)
                    {
                        end.Dispose();
                        Ends.Remove(end);
                    }
                    else if (watched.Add(end))
                    {
                        poll.Add(end, default);
                    }
                }

                if (Ends.Count > 0)
                    Receive(poll.Wait().Channel);
            }
        }

        private MessageChannel Pick() => Ends.Keys.ElementAt(random.Next(Ends.Count));

        private bool Send(MessageChannel end, MessageChannel? moved)
        {
            var padding = new string('x', moved is null && random.Next(200) == 0 ? 60_000 : 0);
            if (end.Send(new Numbered(Ends[end].Sent, padding, moved, moved is null ? Guid.Empty : Ends[moved].Id)) != ChannelStatus.Ok)
                return false;
            Ends[end].Sent++;
            if (moved is not null)
                Ends.Remove(moved);
            return true;
        }

        private bool Receive(MessageChannel end)
        {
            var (tally, status) = (Ends[end], end.Receive(out var message));
            if (status == ChannelStatus.Closed)
            {
                tally.SawClose = true;
                end.Dispose();
                Ends.Remove(end);
            }

            if (message is null)
                return false;
            var numbered = (Numbered)message;
            if (numbered.Number != tally.Received++)
                throw new InvalidOperationException($"Got message {numbered.Number} in place of {tally.Received - 1}.");
            if (numbered.Moved is { } moved)
                (Ends[moved] = _ledger.First(other => other.Id == numbered.MovedId)).Moves++;
            return true;
        }
    }
}
