namespace ProcessLib.Conformance;

/// <summary>The words that all cases share. None of it comes from the SDK, whose wire types are among the things checked.</summary>
internal static class Words
{
    public const string KernelId = "kernel:distro:sys";
    public const string StateId = "state:distro:sys";
    public const string TimerId = "timer:distro:sys";
    public const string VfsId = "vfs:distro:sys";
    public const string KvId = "kv:distro:sys";
    public const string SqliteId = "sqlite:distro:sys";
    public const string ServerId = "http-server:distro:sys";
    public const string ClientId = "http-client:distro:sys";
    public const string EthId = "eth:distro:sys";
    public const string NetId = "net:distro:sys";
    public const string StoreId = "main:app-store:sys";
    public const string HomepageId = "homepage:homepage:sys";
    public const string TerminalId = "terminal:terminal:sys";

    public const string Ok = "\"Ok\"";

    /// <summary>In an expectation: the member is absent.</summary>
    public const string None = "(none)";

    /// <summary>In an expectation: no response is expected.</summary>
    public const int NoTimeout = -1;

    /// <summary>Seconds that outlast a case, so a <c>timeout</c> that comes is a refusal.</summary>
    public const int Long = 600;

    public static Cap Network { get; } = new(KernelId, "\"network\"");

    /// <summary>A request's settings, when all that matters is that it expects a response.</summary>
    public static Msg Asking { get; } = new() { Timeout = Long };

    /// <summary>A request's settings when it passes on the duty to answer.</summary>
    public static Msg Inheriting { get; } = new() { Inherit = true };

    public static Cap Messaging(string target) => new(target, "\"messaging\"");

    public static Cap Root(string service) => new(service, """{"root":true}""");

    public static string Err(string name) => $"{{\"Err\":\"{name}\"}}";

    public static Bytes Hex(string digits) => Bytes.Of(Convert.FromHexString(digits.Replace(" ", "", StringComparison.Ordinal)));

    /// <summary>A step of a probe's script, named as the function that it calls.</summary>
    public static Msg Step(string function) => new() { Kind = function };

    public static Msg SendStep(string target, Bytes body, Msg? with = null) =>
        (with ?? new()) with
        {
            Kind = "send-request",
            Peer = target,
            Body = body,
        };

    public static Msg CallStep(string target, Bytes body, Msg? with = null) =>
        SendStep(target, body, with) with { Kind = "send-and-await-response", Timeout = with?.Timeout ?? Long };

    public static Msg OnExitSend(params Msg[] requests) => new() { Kind = "Requests", Parts = requests };

    public static void Require(bool condition, string otherwise)
    {
        if (!condition)
            throw new ConformanceException(otherwise);
    }
}
