using System.Globalization;
using System.Text;
using ProcessLib;
using ProcessLib.Hosting;

namespace Workbench;

internal static class Commands
{
    public static Response Run(IStandard standard, IncomingRequest request) => request.Text.Split(' ') switch
    {
        ["echo", ..] =>
            new Response(request.Body) { Blob = request.Blob, Metadata = request.Metadata, Capabilities = request.Capabilities },
        ["mark"] => new Response("marked") { Blob = new Blob((byte[])[.. request.Blob!.Bytes.Span[..^1], 1]) },
        ["inherit"] => new Response("inherited") { Inherit = true },
        var words => new Response(Ask(standard, request, words) ?? Do(standard, request, words)),
    };

    private static string? Ask(IStandard standard, IncomingRequest request, string[] words) => words switch
    {
        ["our"] => standard.Our().ToString(),
        ["describe"] => Describe.Of(request),
        ["blobs"] => $"{standard.HasBlob()} {Describe.Of(standard.GetBlob())} {Describe.Of(standard.LastBlob())}",
        ["get-state"] => standard.GetState() is { } state ? Describe.Of(state) : "none",
        ["our-capabilities"] => Describe.Of(standard.OurCapabilities()),
        ["get-on-exit"] => Describe.Of(standard.GetOnExit()),
        ["send-request", var target] => SendAndReceive(standard, 1, () => standard.SendRequest(Full(standard, target, "one"))),
        ["send-requests", var target] =>
            SendAndReceive(standard, 2, () =>
                standard.SendRequests([Full(standard, target, "one"), Bare(target, "two") with { Timeout = TimeSpan.MaxValue }])),
        ["send-and-await", var target] => Describe.Of(standard.SendAndAwaitResponse(Full(standard, target, "one"))),
        ["spawn", var path, var name, var friend] => Spawn(standard, path, name, friend),
        ["random"] => $"{Guid.NewGuid()} {Random.Shared.NextInt64()} {"text".GetHashCode(StringComparison.Ordinal)}",
        ["now"] => DateTimeOffset.UtcNow.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture),
        _ => null,
    };

    private static string Do(IStandard standard, IncomingRequest request, string[] words)
    {
        Action action = words switch
        {
            ["print", var level, var text] => () => standard.PrintToTerminal(byte.Parse(level, CultureInfo.InvariantCulture), text),
            ["set-state"] => () => standard.SetState(request.Blob!.Bytes),
            ["clear-state"] => standard.ClearState,
            ["save-capabilities"] => () => standard.SaveCapabilities(request.Capabilities),
            ["drop-capabilities"] => () => standard.DropCapabilities(request.Capabilities),
            ["set-on-exit", "none"] => () => standard.SetOnExit(OnExit.None),
            ["set-on-exit", "restart"] => () => standard.SetOnExit(OnExit.Restart),
            ["set-on-exit", var target] => () => standard.SetOnExit(OnExit.Send(Full(standard, target, "one"), Bare(target, "two"))),
            ["sleep", var seconds] => () => Thread.Sleep(1000 * int.Parse(seconds, CultureInfo.InvariantCulture)),
            ["spin"] => () => Spin(standard),
            ["recurse"] => () => Recurse(0),
            ["hoard"] => Hoard,
            _ => throw new InvalidOperationException($"Unknown command: {request.Text}"),
        };
        action();
        return "done";
    }

    private static Request Bare(string target, string text) => new(Address.Parse(target), text);

    /// <summary>A request with every optional part.</summary>
    private static Request Full(IStandard standard, string target, string text) => Bare(target, text) with
    {
        Timeout = TimeSpan.FromSeconds(7),
        Metadata = "métadata",
        Blob = new Blob("blob"u8.ToArray(), "text/plain"),
        Context = Encoding.UTF8.GetBytes("context of " + text),
        Capabilities = [new Capability(standard.Our(), "\"a\""), new Capability(standard.Our(), "\"b\"")],
    };

    private static string SendAndReceive(IStandard standard, int count, Action send)
    {
        send();
        return string.Join('\n', Enumerable.Range(0, count).Select(_ => Describe.Of(standard.Receive())));
    }

    private static string Spawn(IStandard standard, string path, string name, string friend)
    {
        var options = new SpawnOptions(path)
        {
            Name = name == "-" ? null : name,
            OnExit = OnExit.Send(Bare(friend, "farewell")),
            Capabilities = [new Capability(standard.Our(), "\"heirloom\"")],
            Grants = [new CapabilityGrant(Address.Parse(friend).Process, "\"gift\"")],
            IsPublic = true,
        };
        return standard.Spawn(options, out var error)?.ToString() ?? (error == SpawnError.NameTaken ? "name-taken" : "no-file-at-path");
    }

    private static void Spin(IStandard standard)
    {
        standard.PrintToTerminal(0, "spinning");
        while (true)
        {
        }
    }

    private static int Recurse(int depth) => Recurse(depth + 1) + depth;

    private static void Hoard()
    {
        List<byte[]> hoard = [];
        while (true)
            hoard.Add(new byte[4 << 20]);
    }
}
