using ProcessLib.Reliable;

namespace ProcessLib.Tests;

[Wire, WireDefault]
public sealed class Mail
{
    public Outbox Outbox { get; set; } = new();

    public Inbox Inbox { get; set; } = new();

    public List<string> Sent { get; set; } = [];

    public List<string> Settled { get; set; } = [];

    public List<string> Heard { get; set; } = [];
}

[Contract]
public interface IMail
{
    /// <summary>Sends a text to another process's <see cref="HearAsync"/>, and gives the message's number.</summary>
    long Post(Address target, string text);

    bool Withdraw(long number);

    /// <summary>Answers with how many texts it has heard. What else it does depends on how the text starts.</summary>
    [Remote]
    Task<int> HearAsync(string text);

    Mail Read();
}

/// <summary>An app that sends and receives reliably.</summary>
internal sealed class MailApp(ProcessApp app, AppState<Mail> mail, ReliableSender sender) : IMail
{
    public static readonly TimeSpan Slow = TimeSpan.FromSeconds(45);

    public static void Run(int maxBytes = 1 << 20, bool hasInbox = true)
    {
        var app = ProcessApp.Create();
        var mail = app.State<Mail>();
        var sender = app.UseOutbox(() => mail.Value.Outbox, maxBytes);
        sender.OnSettled(message =>
        {
            mail.Value.Settled.Add(message.Refusal ?? message.Response!.Text);
            if (message.Request.Body.Span.IndexOf("upset"u8) >= 0)
                throw new InvalidOperationException("It upset the sender.");
        });
        if (hasInbox)
            app.UseInbox(() => mail.Value.Inbox);
#pragma warning disable PLI003 // Only the tests read the state.
        app.Serve<IMail>(new MailApp(app, mail, sender));
#pragma warning restore PLI003
        app.Run();
    }

    public long Post(Address target, string text)
    {
        mail.Value.Sent.Add(text);
        var message = sender.Send<IMail>(target, peer => peer.HearAsync(text));
        return text == "regret" ? throw new RequestRefusedException("On second thoughts, no.") : message.Number;
    }

    public bool Withdraw(long number) => sender.Remove(number);

    public async Task<int> HearAsync(string text)
    {
        if (text.StartsWith("think", StringComparison.Ordinal))
            await app.Process.SleepAsync(Slow);
        mail.Value.Heard.Add(text);
        if (text.StartsWith("linger", StringComparison.Ordinal))
            await app.Process.SleepAsync(Slow);
        return text switch
        {
            "rude" => throw new RequestRefusedException("Be nice."),
            "poison" => throw new InvalidOperationException("It is poison."),
            _ => mail.Value.Heard.Count,
        };
    }

    public Mail Read() => mail.Value;
}
