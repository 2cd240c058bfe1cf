using ProcessLib;
using ProcessLib.Reliable;

namespace Simulated;

/// <summary>Moves money by the reliable send. A credit of 13 is refused, and one of 7 takes its handler a while.</summary>
public static class Bank
{
    public static void AddTo(ProcessApp app)
    {
        var books = app.State<Books>();
        var outbox = app.UseOutbox(() => books.Value.Outbox);
        app.UseInbox(() => books.Value.Inbox);
        app.Handle((BankRequest.Read _) => books.Value).ReadOnly();
        app.Handle((BankRequest.Pay pay) =>
        {
            books.Value.Balance -= pay.Cents;
            books.Value.Paid.Add(pay.Id);
            outbox.Send(app.Process.Address.Process.At(pay.Node), new BankRequest.Credit(pay.Id, pay.Cents));
            return true;
        });
        app.Handle(async (BankRequest.Credit credit) =>
        {
            if (credit.Cents == 7)
                await app.Process.SleepAsync(TimeSpan.FromSeconds(2));
            books.Value.Balance += credit.Cents == 13 ? throw new RequestRefusedException("Unlucky.") : credit.Cents;
            books.Value.Credited.Add(credit.Id);
        }).RemoteOnly();
        outbox.OnSettled(message =>
        {
            var credit = Json.Deserialize<BankRequest.Credit>(message.Request.Body.Span);
            books.Value.Balance += message.Refusal is null ? 0 : credit.Cents;
            books.Value.Settled.Add(credit.Id);
        });
    }
}

[Wire, WireDefault]
public sealed class Books
{
    public long Balance { get; set; }

    public List<int> Paid { get; set; } = [];

    public List<int> Credited { get; set; } = [];

    public List<int> Settled { get; set; } = [];

    public Outbox Outbox { get; set; } = new();

    public Inbox Inbox { get; set; } = new();
}

[Wire]
public abstract record BankRequest
{
    public sealed record Pay(int Id, string Node, long Cents) : BankRequest;

    public sealed record Credit(int Id, long Cents) : BankRequest;

    public sealed record Read : BankRequest;
}
