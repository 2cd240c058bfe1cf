namespace ProcessLib.Conformance;

/// <summary>How a probe is spawned. By default it is public, and may use the network and every service.</summary>
internal sealed record Setup
{
    private static readonly string[] Services =
    [
        KernelId,
        StateId,
        VfsId,
        KvId,
        SqliteId,
        ServerId,
        ClientId,
        EthId,
        NetId,
        HomepageId,
        TerminalId,
    ];

    /// <summary>Public, but holds nothing.</summary>
    public static Setup Bare { get; } = new() { Holds = [] };

    /// <summary>Open only to the suite's scripts, and holds nothing.</summary>
    public static Setup Private { get; } = Bare with { IsPublic = false };

    /// <summary>In the package <c>&lt;other&gt;</c>.</summary>
    public static Setup Foreign { get; } = new() { Package = NodeLink.OtherPackage };

    /// <summary>On the node <c>&lt;peer&gt;</c>.</summary>
    public static Setup Remote { get; } = new() { IsOnPeer = true };

    public string Package { get; init; } = NodeLink.MainPackage;

    public bool IsPublic { get; init; } = true;

    public bool IsOnPeer { get; init; }

    public Cap[] Holds { get; init; } = [Network, .. Services.Select(Messaging)];

    /// <summary>Each names the process that gets a capability issued by the probe.</summary>
    public Cap[] Grants { get; init; } = [];

    public Msg OnExit { get; init; } = Step("None");

    public Setup And(params Cap[] more) => this with { Holds = [.. Holds, .. more] };

    public Msg ToStep(string? name, string? path = null) => new()
    {
        Kind = IsPublic ? "spawn-public" : "spawn",
        Peer = name,
        Body = path ?? $"/{Package}/pkg/probe.wasm",
        Caps = Holds,
        Parts = [OnExit, new Msg { Caps = IsPublic ? Grants : [.. Grants, Messaging(ServerId)] }],
    };
}

// Probes, packages, and requests from the RPC endpoint.
internal sealed partial class Trial
{
    private bool _hasOwnPackage;

    /// <summary>Spawns a probe. Its id becomes the variable <paramref name="name"/>, and its address that name after an <c>@</c>.</summary>
    public async Task<Probe> Probe(string name, Setup? setup = null)
    {
        setup ??= new Setup();
        var node = setup.IsOnPeer ? _session.Peer ?? throw Skip("It needs a second node (--peer-url).") : _session.Node;
        var probe = Adopt(name, $"<tag>-{name}:{setup.Package}", node);
        await RootOf(setup.Package, node).Does(setup.ToStep($"<tag>-{name}"), new() { Kind = "spawned" });
        return probe;
    }

    public async Task<(Probe A, Probe B)> Pair() => (await Probe("a", Setup.Bare), await Probe("b", Setup.Bare));

    public async Task<(Probe A, Probe B, Probe C)> Trio() =>
        (await Probe("a", Setup.Bare), await Probe("b", Setup.Bare), await Probe("c", Setup.Bare));

    /// <summary>The probe that holds every capability. All cases share it, so it is only for calls that end at once.</summary>
    public Probe RootOf(string package = NodeLink.MainPackage, NodeLink? node = null) =>
        new(this, node ?? _session.Node, "root", $"root:{package}");

    /// <summary>Names a probe that the case starts in some other way, and sees to its end.</summary>
    public Probe Adopt(string name, string id, NodeLink? node = null)
    {
        node ??= _session.Node;
        Vars[name] = id = Vars.Fill(id);
        Vars["@" + name] = $"{node.Name}@{id}";
        Finally(async () =>
        {
            await node.Rpc.SendAsync(SendStep(KernelId, $$"""{"KillProcess":"{{id}}"}"""), Token);
            node.Forget(id);
        });
        return new Probe(this, node, name, id);
    }

    /// <summary>Sends a request from the RPC endpoint, and checks its response.</summary>
    public async Task<Msg> Rpc(string process, Bytes body, Bytes expected, Msg? with = null, Msg? and = null) =>
        Expect(
            $"the response of {process}",
            await RpcSend(process, body, (with ?? new()) with { Timeout = Long }),
            (and ?? new()) with
            {
                Kind = "response",
                Body = expected,
            });

    public async Task<Msg> RpcSend(string process, Bytes body, Msg? with = null)
    {
        var request = SendStep(Vars.Fill(process), Vars.Fill(body), with);
        Note($"rpc: {request.Peer} {Variables.Show(request.Body)}");
        await Needs(_session.Node, request.Peer);
        return await _session.Node.Rpc.SendAsync(request, Token);
    }

    public Task Kill(Probe probe, string? metadata = null) =>
        Rpc(KernelId, $$"""{"KillProcess":"{{probe.Id}}"}""", $$"""{"KilledProcess":"{{probe.Id}}"}""", new() { Metadata = metadata });

    /// <summary>Waits until the kernel no longer knows the process.</summary>
    public Task Gone(Probe probe) => Eventually(() => IsAbsent(probe));

    public Task IsAbsent(Probe probe) => Describes(probe, "null");

    public Task Describes(Probe probe, string expected) =>
        Rpc(
            KernelId,
            """{"Debug":{"Process":"ID"}}""".Replace("ID", probe.Id, StringComparison.Ordinal),
            """{"Debug":{"Process":""" + expected + "}}");

    /// <summary>Installs the package <c>&lt;own&gt;</c>, with the probe in it.</summary>
    public async Task Install(string manifest, params (string Name, Bytes Content)[] files)
    {
        var refusal = await TryInstall(manifest, files);
        Require(refusal is null, $"The package was not installed: {refusal}");
    }

    /// <summary>Gives null, or else the store's refusal.</summary>
    public Task<string?> TryInstall(string manifest, params (string Name, Bytes Content)[] files)
    {
        RemoveOwnPackageFinally();
        Note($"install: {Variables.Show(Vars.Fill(manifest))}");
        return _session.Node.Rpc.TryInstallAsync(Vars["own"], Zips.Package(Vars.Fill(manifest), files), Token);
    }

    public void RemoveOwnPackageFinally()
    {
        if (!_hasOwnPackage)
            Finally(() => _session.Node.RemoveAsync(Vars["own"], Token));
        _hasOwnPackage = true;
    }
}
