using System.Diagnostics;
using System.Security.Cryptography;

namespace ProcessLib.Conformance;

// What a node must do before any case can run, in stages. Each rests only on those before it.
internal sealed partial class NodeLink
{
    private const int Stages = 5;

    private static readonly TimeSpan Prompt = TimeSpan.FromSeconds(30);

    // The first load compiles the probe's runtime.
    private static readonly TimeSpan Compiling = TimeSpan.FromMinutes(5);

    /// <summary>How long the node took to spawn a probe and have it answer.</summary>
    public TimeSpan StartTime { get; private set; }

    public Task ReadNameAsync(CancellationToken cancellationToken)
    {
        Require(
            Url.IsAbsoluteUri && Url.Scheme == "http",
            $"The suite speaks plain HTTP, so it cannot use {Url}. Give an address such as http://localhost:8080.");
        return StageAsync(1, "its name", "HOM-5", new("GET /our", "200 and the node's name, such as fake.os", Prompt), async token =>
        {
            (var status, Name) = await Rpc.GetAsync("/our", token);
            var isName = Name.Length > 0 && Name.All(each => char.IsAsciiLetterOrDigit(each) || each is '-' or '.');
            return status == 200 && isName ? null : $"{status} {Variables.Show(Name)}";
        }, cancellationToken);
    }

    public async Task ConnectAsync(CancellationToken cancellationToken)
    {
        await ReadNameAsync(cancellationToken);
        await InstallAsync(MainPackage, $"[{HubEntry},{RootEntry}]", cancellationToken);
        _polling = Task.Run(PollAsync, CancellationToken.None);
        await InstallAsync(OtherPackage, $"[{RootEntry}]", cancellationToken);
        var running = new Checkpoint(
            $"by RPC, a request to root:{MainPackage} and one to root:{OtherPackage}, with the metadata {ProbeProgram.ScriptMark}",
            $"each then sends a request to {Hub.Id}, which passes it on in its response to a request by RPC",
            Compiling);
        await StageAsync(4, "running the package", "INS-4", running, async token =>
        {
            await Task.WhenAll(_installed.Select(package => RunAsync($"root:{package}", [], token)));
            return null;
        }, cancellationToken);
        _isReady = true;
        await SpawnWitnessAsync(cancellationToken);
    }

    private async Task InstallAsync(string package, string manifest, CancellationToken cancellationToken)
    {
        var zip = Zips.Package(manifest);
        await AskStoreAsync(2, "taking a package", "APP-1", RpcClient.NewPackageBody(package), zip, RpcClient.Stored, Prompt);

        // Noted first, as an install that is interrupted here may still be carried out there.
        _installed.Push(package);
        await AskStoreAsync(
            3, "installing it", "APP-2", RpcClient.InstallBody(package, RpcClient.HashOf(zip)), null, RpcClient.Installed, Compiling);

        Task AskStoreAsync(int number, string what, string rule, string body, Bytes? blob, string expected, TimeSpan patience)
        {
            var sent = $"POST {RpcClient.Path} for {StoreId}: {body.ReplaceLineEndings("")}{(blob is null ? "" : " and a zip")}";
            return StageAsync(number, what, rule, new(sent, expected, patience), async token =>
                await Rpc.CallAsync(StoreId, body, blob, token) is var answer && answer.Body?.Raw == expected
                    ? null
                    : RpcClient.Describe(answer), cancellationToken);
        }
    }

    private async Task SpawnWitnessAsync(CancellationToken cancellationToken)
    {
        var name = $"witness-{RandomNumberGenerator.GetHexString(6, lowercase: true)}";
        var setup = new Setup();
        var step = (setup with { Holds = [.. setup.Holds.Select(cap => cap with { Issuer = $"{Name}@{cap.Issuer}" })] }).ToStep(name);
        var check = new Checkpoint($"root:{MainPackage} calls spawn for {step.Body!.Text}", "a child that answers as root did", Compiling);
        var start = Stopwatch.GetTimestamp();
        _witness = $"{name}:{MainPackage}";
        await StageAsync(5, "spawning", "SPN-1", check, async token =>
        {
            if ((await RunAsync($"root:{MainPackage}", [step], token))[0].Kind is var result and not "spawned")
                return result;
            await RunAsync(_witness, [], token);
            return null;
        }, cancellationToken);
        StartTime = Stopwatch.GetElapsedTime(start);
    }

    private async Task StageAsync(
        int number, string what, string rule, Checkpoint check, Func<CancellationToken, Task<string?>> exchange, CancellationToken token)
    {
        if (await check.RunAsync(exchange, token) is { } failure)
        {
            throw new ConformanceException(
                $"{Url} failed check {number} of {Stages}, {what}, so no case can run.{failure}\n" +
                Specification.PointTo(rule, AppContext.BaseDirectory));
        }
    }
}
