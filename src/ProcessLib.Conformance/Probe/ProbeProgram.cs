using ProcessLib.Hosting;

namespace ProcessLib.Conformance;

/// <summary>
/// A process that calls the raw interface as the suite tells it to, and reports every result and every message to the <see cref="Hub"/>.
/// Scripts and reports have no blob and expect no response, so they leave the prompt and the last blob under test as they are.
/// </summary>
internal sealed class ProbeProgram(IStandard host, Address our)
{
    /// <summary>The metadata of a script. Of the HTTP server's requests, only those from the RPC endpoint can have any.</summary>
    public const string ScriptMark = "conformance";

    private const int LargestReportedBlob = 512 << 10;

    private readonly Address _hub = ProcessId.Parse(Hub.Id).At(our.Node);

    public static void Run(IStandard host)
    {
        var our = host.Our();
        if (our.Process.ToString() == Hub.Id)
            Hub.Run(host, our);
        else
            new ProbeProgram(host, our).Obey();
    }

    public static bool IsFromSuite(IncomingRequest request, Address our) =>
        request.Metadata == ScriptMark && request.Source.Node == our.Node && request.Source.Process.ToString() == "http-server:distro:sys";

    private static Blob? BlobOf(Msg step) => step.Blob is { } blob ? new Blob(blob.ToArray(), step.Mime) : null;

    private static Capability[] CapabilitiesOf(Msg step) =>
        Array.ConvertAll(step.Caps!, cap => new Capability(Address.Parse(cap.Issuer), cap.Params));

    private static Request RequestOf(Msg step) => new(Address.Parse(step.Peer!), step.Body?.ToArray() ?? [])
    {
        Blob = BlobOf(step),
        Metadata = step.Metadata,
        Inherit = step.Inherit == true,
        Timeout = step.Timeout is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
        Context = step.Context is { } context ? new ReadOnlyMemory<byte>(context.ToArray()) : default(ReadOnlyMemory<byte>?),
        Capabilities = CapabilitiesOf(step),
    };

    private static OnExit OnExitOf(Msg setting) => setting.Kind switch
    {
        "Restart" => OnExit.Restart,
        "Requests" => OnExit.Send(Array.ConvertAll(setting.Parts, RequestOf)),
        _ => OnExit.None,
    };

    private static Cap[] Describe(IReadOnlyList<Capability> capabilities)
    {
        var caps = new Cap[capabilities.Count];
        for (var i = 0; i < caps.Length; i++)
            caps[i] = new Cap(capabilities[i].Issuer.ToString(), capabilities[i].Params);
        return caps;
    }

    private static Bytes? Describe(ReadOnlyMemory<byte>? bytes) => bytes is { } some ? Bytes.Of(some.Span) : null;

    private static Msg Describe(Blob? blob) => blob is null
        ? new Msg()
        : new Msg { Blob = blob.Bytes.Length > LargestReportedBlob ? new Bytes("(large)") : Bytes.Of(blob.Bytes.Span), Mime = blob.Mime };

    private static Msg Describe(Request request) => Describe(request.Blob) with
    {
        Peer = request.Target.ToString(),
        Body = Bytes.Of(request.Body.Span),
        Metadata = request.Metadata,
        Context = Describe(request.Context),
        Timeout = (int?)request.Timeout?.TotalSeconds,
    };

    private static Msg Describe(Message message)
    {
        if (message is SendError error)
            return Describe(error.Request) with { Kind = error.Kind == SendErrorKind.Offline ? "offline" : "timeout" };
        var incoming = (IncomingMessage)message;
        return Describe(incoming.Blob) with
        {
            Kind = incoming is IncomingRequest ? "request" : "response",
            Peer = incoming.Source.ToString(),
            Body = Bytes.Of(incoming.Body.Span),
            Metadata = incoming.Metadata,
            Inherit = incoming.Inherit,
            Caps = Describe(incoming.Capabilities),
            Timeout = (int?)(incoming as IncomingRequest)?.Timeout?.TotalSeconds,
            Context = Describe((incoming as IncomingResponse)?.Context),
        };
    }

    private void Obey()
    {
        Report(new Msg { Kind = "started" });
        while (true)
        {
            var message = host.Receive();
            if (message is not IncomingRequest request || !IsFromSuite(request, our))
            {
                Report(Describe(message));
                continue;
            }

            var script = Msg.Decode(request.Text);
            if (script.Parts is [{ Kind: "return" }])
                return;
            Report(script with { Kind = "results", Parts = Array.ConvertAll(script.Parts, step => Ask(step) ?? Do(step)) });
        }
    }

    private void Report(Msg report) => host.SendRequest(new Request(_hub, report.Encode()));

    /// <summary>Takes a step that has a result, or gives null for any other.</summary>
    private Msg? Ask(Msg step) => step.Kind switch
    {
        "send-and-await-response" => Describe(host.SendAndAwaitResponse(RequestOf(step))),
        "our" => new Msg { Peer = host.Our().ToString() },
        "has-blob" => new Msg { Kind = host.HasBlob() ? "true" : "false" },
        "get-blob" => Describe(host.GetBlob()),
        "last-blob" => Describe(host.LastBlob()),
        "get-state" => new Msg { Blob = host.GetState() is { } state ? Bytes.Of(state) : null },
        "our-capabilities" => new Msg { Caps = Describe(host.OurCapabilities()) },
        "get-on-exit" => DescribeOnExit(),
        "spawn" or "spawn-public" => Spawn(step),
        _ => null,
    };

    private Msg Do(Msg step)
    {
        Action action = step.Kind switch
        {
            "send-request" => () => host.SendRequest(RequestOf(step)),
            "send-requests" => () => host.SendRequests(Array.ConvertAll(step.Parts, RequestOf)),
            "send-response" => () => host.SendResponse(new Response(step.Body!.ToArray())
            {
                Blob = BlobOf(step),
                Metadata = step.Metadata,
                Inherit = step.Inherit == true,
                Capabilities = CapabilitiesOf(step),
            }),
            "set-state" => () => host.SetState(step.Blob!.ToArray()),
            "clear-state" => host.ClearState,
            "save-capabilities" => () => host.SaveCapabilities(CapabilitiesOf(step)),
            "drop-capabilities" => () => host.DropCapabilities(CapabilitiesOf(step)),
            "set-on-exit" => () => host.SetOnExit(OnExitOf(step.Parts[0])),
            _ => throw new InvalidOperationException("The conformance suite told this probe to fail."),
        };
        action();
        return new Msg();
    }

    private Msg DescribeOnExit()
    {
        var setting = host.GetOnExit();
        var requests = new Msg[setting.Requests.Count];
        for (var i = 0; i < requests.Length; i++)
            requests[i] = Describe(setting.Requests[i]);
        return new Msg { Kind = setting.ToString(), Parts = requests };
    }

    private Msg Spawn(Msg step)
    {
        var options = new SpawnOptions(step.Body!.Text)
        {
            Name = step.Peer,
            IsPublic = step.Kind == "spawn-public",
            Capabilities = CapabilitiesOf(step),
            OnExit = OnExitOf(step.Parts[0]),
            Grants = Array.ConvertAll(step.Parts[1].Caps!, grant => new CapabilityGrant(Address.Parse(grant.Issuer).Process, grant.Params)),
        };
        return host.Spawn(options, out var error) is { } child
            ? new Msg { Kind = "spawned", Peer = child.At(our.Node).ToString() }
            : new Msg { Kind = error == SpawnError.NameTaken ? "name-taken" : "no-file-at-path" };
    }
}
