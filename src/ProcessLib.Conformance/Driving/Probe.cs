using System.Text.Json;
using System.Text.Json.Nodes;

namespace ProcessLib.Conformance;

/// <summary>
/// A running <see cref="ProbeProgram"/>, as a case drives it. It receives whenever it is idle, so its prompt and blob are those of the
/// messages that have reached it, whether or not the case has looked at them. A target without a node is on the probe's own.
/// </summary>
internal sealed class Probe(Trial trial, NodeLink node, string name, string id)
{
    public string Id { get; } = id;

    public static implicit operator string(Probe probe) => probe.ToString();

    public override string ToString() => $"{node.Name}@{Id}";

    /// <summary>Takes steps with no message received between them, and gives their results.</summary>
    public async Task<Msg[]> Run(params Msg[] steps) => await node.RunAsync(Id, await Prepare(steps), trial.Token);

    /// <summary>Gives it a step that it may not survive.</summary>
    public async Task Start(Msg step) => await node.StartAsync(Id, await Prepare([step]), trial.Token);

    public async Task<Msg> Does(Msg step, Msg expected) => Check($"what {step.Kind} gave {name}", (await Run(step))[0], expected);

    public Task Send(string target, Bytes body, Msg? with = null) => Run(SendStep(target, body, with));

    public Task Respond(Bytes body, Msg? with = null) => Run((with ?? new()) with { Kind = "send-response", Body = body });

    /// <summary>Calls, and checks the response's body <paramref name="and"/> any other members.</summary>
    public Task<Msg> Ask(string target, Bytes body, Bytes expected, Msg? with = null, Msg? and = null) =>
        Does(CallStep(target, body, with), (and ?? new()) with { Kind = "response", Body = expected });

    /// <summary>Calls, and gets <c>timeout</c> long before the time is up.</summary>
    public Task IsRefused(string target, Bytes body) => Does(CallStep(target, body), new() { Kind = "timeout" });

    /// <summary>Shows that a request gets no answer, by the answer to a later one.</summary>
    public async Task IsIgnored(string target, Bytes body, Bytes later)
    {
        await Send(target, body, Asking);
        await Ask(target, later, "…");
        await GetsNothing();
    }

    public async Task<Msg> Gets(Msg expected)
    {
        trial.Note($"{name}: waits for {expected.Kind ?? "a message"} {Variables.Show(expected.Body ?? "")}");
        return Check($"the next message to {name}", await node.ReportsOf(Id).Messages.Reader.ReadAsync(trial.Token), expected);
    }

    public Task<Msg> GetsRequest(Bytes body, Msg? and = null) => Gets((and ?? new()) with { Kind = "request", Body = body });

    public Task<Msg> GetsResponse(Bytes body, Msg? and = null) => Gets((and ?? new()) with { Kind = "response", Body = body });

    /// <summary>An empty script is a marker: whatever was routed to the probe before it has been reported by its end.</summary>
    public async Task GetsNothing()
    {
        await Run();
        if (node.ReportsOf(Id).Messages.Reader.TryRead(out var message))
            throw new ConformanceException(
                $"{name} should have got nothing, but got: {message.Kind} {message.Peer} {Variables.Show(message.Body)}");
    }

    /// <summary>Waits for the next run of the process to begin.</summary>
    public async Task Starts()
    {
        trial.Note($"{name}: should start");
        await node.ReportsOf(Id).Starts.Reader.ReadAsync(trial.Token);
    }

    public Task Save(params Cap[] caps) => Run(Step("save-capabilities") with { Caps = caps });

    public Task Drop(params Cap[] caps) => Run(Step("drop-capabilities") with { Caps = caps });

    /// <summary>Sends capabilities to another probe, which saves them.</summary>
    public async Task Give(Probe other, params Cap[] caps)
    {
        await Send(other, "a gift", new() { Caps = caps });
        await other.Save((await other.GetsRequest("a gift")).Caps!);
    }

    public Task Holds(Cap cap) => Holds(cap, expected: true);

    public Task Lacks(Cap cap) => Holds(cap, expected: false);

    public async Task Holds(Cap cap, bool expected)
    {
        var (wanted, held) = (Resolve(cap), (await Run(Step("our-capabilities")))[0].Caps!);
        Require(
            held.Any(each => each.Issuer == wanted.Issuer && AreSameJson(each.Params, wanted.Params)) == expected,
            $"{name} should {(expected ? "" : "not ")}hold {wanted.Issuer} {wanted.Params}.");
    }

    public Task SetState(Bytes state)
    {
        trial.Finally(async () =>
        {
            await trial.Needs(node, StateId);
            await node.Rpc.CallAsync(StateId, $$"""{"DeleteState":"{{Id}}"}""", null, trial.Token);
        });
        return Run(Step("set-state") with { Blob = state });
    }

    public Task HasState(Bytes state) => Does(Step("get-state"), new() { Blob = state });

    public Task SetOnExit(Msg setting) => Run(Step("set-on-exit") with { Parts = [setting] });

    public Task Returns() => Start(Step("return"));

    public Task Traps() => Start(Step("trap"));

    /// <summary>Spawns a child, which the case knows by <paramref name="childName"/>.</summary>
    public async Task<Probe> Spawn(string childName, Setup setup)
    {
        var child = trial.Adopt(childName, $"<tag>-{childName}:{setup.Package}", node);
        await Does(setup.ToStep($"<tag>-{childName}"), new() { Kind = "spawned", Peer = child });
        return child;
    }

    public Msg Check(string what, Msg actual, Msg expected) => trial.Expect(what, actual, expected with
    {
        Peer = expected.Peer is { } peer ? Resolve(peer) : null,
        Caps = expected.Caps?.Select(Resolve).ToArray(),
    });

    private static bool AreSameJson(string one, string other)
    {
        try
        {
            return one == other || JsonNode.DeepEquals(JsonNode.Parse(one), JsonNode.Parse(other));
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private string Resolve(string target) =>
        trial.Vars.Fill(target) is var filled && filled.Contains('@') ? filled : $"{node.Name}@{filled}";

    private Cap Resolve(Cap cap) => new(Resolve(cap.Issuer), trial.Vars.Fill(cap.Params));

    private Msg Resolve(Msg step) => step with
    {
        Peer = step.Peer is null ? null : step.Kind is "spawn" or "spawn-public" ? trial.Vars.Fill(step.Peer) : Resolve(step.Peer),
        Body = step.Body is null ? null : trial.Vars.Fill(step.Body),
        Blob = step.Blob is null ? null : trial.Vars.Fill(step.Blob),
        Caps = step.Caps?.Select(Resolve).ToArray(),
        Parts = [.. step.Parts.Select(Resolve)],
    };

    private async Task<Msg[]> Prepare(Msg[] steps)
    {
        // All cases share the root, so a call that gets no answer must not hold it for long.
        var longest = name == "root" ? trial.RootPatience : Long;
        Msg[] resolved = [.. steps.Select(step => Resolve(step.Timeout == Long ? step with { Timeout = longest } : step))];
        foreach (var step in resolved)
        {
            trial.Note($"{name}: {step.Kind} {step.Peer} {Variables.Show(step.Body ?? "")}");
            await trial.Needs(node, step.Peer);
        }

        return resolved;
    }
}
