namespace ProcessLib.Eth.Tests;

/// <summary>Makes a scripted provider lag, limit, lie and drop answers, as a seed decides.</summary>
public sealed class Mischief(int seed)
{
    public Random Random { get; } = new(seed);

    /// <summary>Whether only its limits are left.</summary>
    public bool IsOver { get; set; }

    public bool Strikes(int percent) => !IsOver && Random.Next(100) < percent;

    public T Pick<T>(params T[] choices) => choices[Random.Next(choices.Length)];

    /// <summary>What a provider, or a proxy before it, gives in place of an answer, whether or not the call was carried out.</summary>
    public string Failure(RpcCall call, string scheme) => Pick(
        ScriptedProvider.HangUp,
        "<html>",
        scheme == "http" ? ScriptedProvider.Page(Pick(500, 502, 504)) : ScriptedProvider.HangUp,
        call.Error(-32603, "internal error"),
        call.Error(-32000, "upstream timed out"));

    public string RateLimit(RpcCall call) => Pick(call.Error(429, "Too Many Requests"), call.Error(-32005, "rate limit exceeded"));
}
