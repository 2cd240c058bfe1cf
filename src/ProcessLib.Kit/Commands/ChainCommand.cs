using System.CommandLine;

namespace ProcessLib.Kit;

internal sealed class ChainCommand : KitCommand
{
    private const string Listening = "Listening on 127.0.0.1:";

    private readonly Option<int?> _port;
    private readonly Option<string> _anvil;
    private readonly Option<bool> _persist;
    private readonly Option<bool> _verbose;

    public ChainCommand()
        : base("chain", "c", "Run a local Ethereum chain with a name registry, on Foundry's Anvil")
    {
        _port = this.Option<int?>("--port", "-p", "Its port, or 0 for a free one [default: 8545]", "PORT").Within(0, ushort.MaxValue);
        _anvil = this.PathOption("--anvil", null, "The anvil program [default: the one on the PATH]", "FILE");
        _persist = this.Option<bool>("--persist", null, "Go on with the chain of the last such run, and keep it for the next");
        _verbose = this.Option<bool>("--verbose", "-v", "Show Anvil's output: its accounts and keys, and each call");
    }

    public override IReadOnlyList<string> Examples => ["pkit chain", "pkit chain --persist", "pkit chain -p 8546 -v"];

    public override async Task<int> RunAsync(ParseResult line, KitContext kit, CancellationToken stopping)
    {
        var wanted = line.GetValue(_port) ?? ChainFlags.FakeChainPort;
        var stored = line.GetValue(_persist) ? Path.Combine(kit.Home, "chain", "state.json") : null;
        using var turn = stored is null ? null : await Files.LockAsync(Path.ChangeExtension(stored, "lock"), kit.Screen, stopping);

        // Anvil saves as it ends. The interval bounds what a kill loses.
        string[] keeping = stored is null ? [] : ["--state", stored, "--state-interval", "10"];
        var anvil = new ChildProcess(
            line.GetValue(_anvil) ?? "anvil",
            ["--host", "127.0.0.1", "--port", $"{wanted}", "--chain-id", $"{ChainFlags.FakeChainId}", .. keeping],
            Environment.CurrentDirectory,
            "Install Foundry from https://getfoundry.sh, or run `npm install --global @foundry-rs/anvil`. " +
            "If it is not on the PATH, name it with --anvil.")
        {
            Grace = stored is null ? default : TimeSpan.FromSeconds(30),
        };
        var (isVerbose, trouble) = (line.GetValue(_verbose), "");
        var listening = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var running = anvil.RunAsync(OnLine, ending.Token);
        try
        {
            if (await Task.WhenAny(running, listening.Task) != running && await listening.Task is var port)
            {
                await DevRegistry.DeployAsync(port, stopping);
                kit.Screen.Say(
                    $"Chain {ChainFlags.FakeChainId} is running at ws://127.0.0.1:{port}, until Ctrl+C. " +
                    $"Give a node --fakechain-port {port} to use it.{(stored is null ? "" : $" It is kept in {stored}.")}");
            }

            var code = await running;
            return code == 0 ? 0 : throw new KitException($"Anvil ended with code {code}. {trouble}");
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // This is how a server is meant to end.
            return 0;
        }
        finally
        {
            await ending.CancelAsync();
            await ((Task)running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        void OnLine(string text)
        {
            if (isVerbose)
                kit.Screen.Print(text);
            if (text.StartsWith(Listening, StringComparison.Ordinal) && int.TryParse(text.AsSpan(Listening.Length), out var port))
                listening.TrySetResult(port);
            else if (text.StartsWith("Error", StringComparison.OrdinalIgnoreCase))
                trouble = $"It said: {text}. {AdviceOn(text)}";
        }

        string AdviceOn(string error) => error.Contains("--state", StringComparison.Ordinal)
            ? $"To start a new chain, move or delete {stored}."
            : "If its port is in use, choose another with --port.";
    }
}
