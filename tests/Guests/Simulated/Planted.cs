using ProcessLib;
using ProcessLib.Reliable;

namespace Simulated;

/// <summary>
/// Mistakes that pass every ordinary test. Each app is asked to <see cref="Work.Give"/>, and must then have the right total.
/// </summary>
public enum Bug
{
    /// <summary>It reads its total, awaits, and writes it back.</summary>
    LostUpdate,

    /// <summary>Two nodes both take the lead, as each asks the other before it has noted its own wish.</summary>
    Crossing,

    /// <summary>It takes a message by way of a second node to arrive after one that was sent directly.</summary>
    Triangle,

    /// <summary>It sends again when no answer comes.</summary>
    Retry,

    /// <summary>It takes a timeout to mean that nothing was done.</summary>
    Refund,

    /// <summary>It sends, and hopes.</summary>
    Hope,

    /// <summary>It answers before it has saved.</summary>
    EarlyAnswer,

    /// <summary>It saves, and then sends.</summary>
    SaveThenSend,
}

public static class Planted
{
    public static void AddTo(ProcessApp app, Bug bug, bool isMended)
    {
        var (process, purse) = (app.Process, app.State<Purse>());
        var outbox = app.UseOutbox(() => purse.Value.Outbox);
        app.UseInbox(() => purse.Value.Inbox);
        app.Handle((Work.Read _) => purse.Value.Total).ReadOnly().AllowRemote();
        app.Handle((Work.Take take) => purse.Value.Total += bug != Bug.Triangle || purse.Value.IsOpen || isMended ? take.Amount : 0)
            .AllowRemote();
        app.Handle((Work.Open _) => { purse.Value.IsOpen = true; }).AllowRemote();
        app.Handle((Work.Pass pass) => process.Send(At(pass.Node), new Work.Take(1))).AllowRemote();
        app.Handle((Work.Claim _, HandlerContext from) =>
            purse.Value.Total == 0 && (!purse.Value.IsOpen || string.CompareOrdinal(from.Source.Node, process.Address.Node) < 0))
            .AllowRemote();
        app.Handle(async (Work.Give give) =>
        {
            await GiveAsync(At(give.Node), new Work.Take(1));
            return true;
        });

        Address At(string node) => process.Address.Process.At(node);

        async Task GiveAsync(Address peer, Work.Take one)
        {
            switch (bug)
            {
                case Bug.LostUpdate:
                    var total = purse.Value.Total;
                    await process.CallAsync<Work, long>(peer, new Work.Read());
                    purse.Value.Total = (isMended ? purse.Value.Total : total) + 1;
                    break;
                case Bug.Crossing:
                    purse.Value.IsOpen = isMended;
                    if (await process.CallAsync<Work, bool>(peer, new Work.Claim()))
                        purse.Value.Total = 1;
                    break;
                case Bug.Triangle:
                    process.Send(peer, new Work.Open());
                    process.Send(At("carol.os"), new Work.Pass(peer.Node));
                    break;
                case Bug.EarlyAnswer when isMended:
                    purse.Value.Total++;
                    break;
                case Bug.EarlyAnswer:
                    process.Send(process.Address, one);
                    break;
                default:
                    purse.Value.Total--;
                    if (isMended)
                        outbox.Send(peer, one);
                    else
                        await PayAsync(peer, one);
                    break;
            }
        }

        async Task PayAsync(Address peer, Work.Take one)
        {
            if (bug == Bug.Hope)
                process.Send(peer, one);
            else if (bug == Bug.SaveThenSend)
                app.AfterSave(() => outbox.Send(peer, one));
            else if (bug == Bug.Refund)
                purse.Value.Total = (await TryAsync() ? 0 : 1) + purse.Value.Total;
            else
                while (!await TryAsync())
                    await process.SleepAsync(TimeSpan.FromSeconds(1));

            async Task<bool> TryAsync()
            {
                try
                {
                    await process.CallAsync<Work, long>(peer, one);
                    return true;
                }
                catch (SendException)
                {
                    return false;
                }
            }
        }
    }
}

[Wire, WireDefault]
public sealed class Purse
{
    public long Total { get; set; }

    public bool IsOpen { get; set; }

    public Outbox Outbox { get; set; } = new();

    public Inbox Inbox { get; set; } = new();
}

[Wire]
public abstract record Work
{
    public sealed record Give(string Node) : Work;

    public sealed record Take(long Amount) : Work;

    public sealed record Read : Work;

    public sealed record Open : Work;

    public sealed record Pass(string Node) : Work;

    public sealed record Claim : Work;
}
