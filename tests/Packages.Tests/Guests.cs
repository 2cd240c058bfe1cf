using System.Text;

namespace ProcessLib.Tests;

/// <summary>In-process stand-ins for components, picked by the text of the file. Any other file is left to the node.</summary>
public static class Guests
{
    public static ProcessProgram? Load(string path, ReadOnlyMemory<byte> file) =>
        Encoding.UTF8.GetString(file.Span[..Math.Min(32, file.Length)]).Split(' ') switch
        {
            ["agent", var version] => ProcessProgram.InProcess(process => Agent(process, version)),
            ["upper"] => ScriptOf(arguments => arguments.ToUpperInvariant()),
            ["throw"] => ScriptOf(arguments => throw new InvalidOperationException($"no good: {arguments}")),
            ["caps"] => ScriptOf(_ => string.Join('\n', ProcessContext.Current.GetCapabilities())),
            ["call"] => ScriptOf(target => ProcessContext.Current.Call(new Request(Address.Parse(target), "version")).Text),
            ["trap"] => ProcessProgram.InProcess(void (_) => throw new ProcessFailedException("panicked at src/lib.rs")),
            ["mute"] => ProcessProgram.InProcess(process => process.Receive()),
            ["nap"] => ProcessProgram.InProcess(_ => Script.Run(async arguments => await NapAsync(arguments))),
            ["listen"] => ScriptOf(Listen),
            ["listen-and-nap"] => ProcessProgram.InProcess(_ => Script.Run(async arguments => await NapAsync(Listen(arguments)))),
            ["hang"] => ProcessProgram.InProcess(Hang),
            _ => null,
        };

    private static ProcessProgram ScriptOf(Func<string, string> script) => ProcessProgram.InProcess(_ => Script.Run(script));

    private static async Task<string> NapAsync(string arguments)
    {
        await ProcessContext.Current.SleepAsync(TimeSpan.FromSeconds(1));
        return $"{arguments} rested";
    }

    /// <summary>Receives another request, as a script does that connects to a channel.</summary>
    private static string Listen(string arguments)
    {
        var process = ProcessContext.Current;
        process.Send(new Request(process.Address, "heard") { Timeout = TimeSpan.FromSeconds(5) });
        return $"{arguments} {((IncomingRequest)process.Receive()).Text}";
    }

    private static void Hang(ProcessContext process)
    {
        process.Receive();
        process.Print($"hanging as {process.Address.Process}");
        process.Receive();
    }

    private static void Agent(ProcessContext process, string version)
    {
        while (true)
        {
            if (process.Receive() is not IncomingRequest request)
                continue;
            request.Respond(request.Text.Split(' ') switch
            {
                ["version"] => version,
                ["count"] => Count(process).ToString(),
                ["spawn", var file] => Spawn(process, file),
                ["ask", var target] => Ask(process, target),
                _ => request.Text,
            });
        }
    }

    private static string Spawn(ProcessContext process, string file) => process.Spawn(new SpawnOptions($"/{process.Package}/pkg/{file}")
    {
        OnExit = OnExit.Restart,
        IsPublic = true,
        Capabilities = process.GetCapabilities(),
    }).Process.ToString();

    private static int Count(ProcessContext process)
    {
        process.TryGetState(out int count);
        process.SetState(++count);
        return count;
    }

    private static string Ask(ProcessContext process, string target)
    {
        try
        {
            return process.Call(new Request(process.Local(ProcessId.Parse(target)), "version")).Text;
        }
        catch (SendException)
        {
            return "refused";
        }
    }
}
