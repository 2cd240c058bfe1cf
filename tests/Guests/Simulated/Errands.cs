using ProcessLib;
using ProcessLib.Http;

namespace Simulated;

[Contract]
public interface IErrands
{
    /// <summary>The time, and random numbers of each kind that .NET has.</summary>
    string Look();

    /// <summary>Counts a visit in its state, and prints the count.</summary>
    int Visit();

    Task<string> FetchAsync(string url);

    Task<long> NapAsync(int seconds);

    /// <summary>Ends the process once it has had that many visits.</summary>
    void CrashAfter(int count);

    void Spin();
}

/// <summary>Uses each of the ways in which a process sees the world.</summary>
public sealed class Errands(ProcessApp app, AppState<List<string>> visits) : IErrands
{
    public static void AddTo(ProcessApp app)
    {
#pragma warning disable PLI003 // Each call is the test's own.
        app.Serve<IErrands>(new Errands(app, app.State<List<string>>())).AllowRemote();
#pragma warning restore PLI003
        app.MapPost("/echo", request => HttpReply.Text($"{request.Query("say")} {request.ReadText()} {request.Header("X-Mood")}"));
        app.MapWebSocket().OnMessage((page, message) =>
        {
            if (message.Text == "bye")
                page.Close();
            else
                page.Send(message.Text.ToUpperInvariant());
        });
    }

    public string Look() => $"{DateTimeOffset.UtcNow:O} {Random.Shared.Next()} {Guid.NewGuid()} {"text".GetHashCode()}";

    public int Visit()
    {
        visits.Value.Add($"{app.Process.Time.GetUtcNow():O}");
        app.Process.Print($"visit {visits.Value.Count}");
        return visits.Value.Count;
    }

    public async Task<string> FetchAsync(string url) => (await app.Process.Http.GetAsync(url)).ReadText();

    public async Task<long> NapAsync(int seconds)
    {
        var began = DateTime.UtcNow;
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        return (long)(DateTime.UtcNow - began).TotalSeconds;
    }

    public void CrashAfter(int count)
    {
        if (visits.Value.Count >= count)
            Environment.FailFast($"It had {visits.Value.Count} visits.");
    }

    public void Spin()
    {
        while (!app.Stopping.IsCancellationRequested)
            continue;
    }
}
