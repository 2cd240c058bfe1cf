using System.Runtime.CompilerServices;

namespace ProcessLib;

/// <summary>Runs a process as a terminal script: one line of arguments in, and text out.</summary>
public static class Script
{
    /// <summary>The metadata with which a terminal asks to be told of failure. Hyperdrive's does not, and is sent nothing.</summary>
    internal const string WatchMetadata = "\"watch-script\"";

    /// <summary>The metadata of the request that tells it. Its body is the message, which the script has printed already.</summary>
    internal const string FailedMetadata = "\"script-failed\"";

    /// <summary>
    /// Calls <paramref name="script"/> with the arguments as typed. Its result is the response if one is expected, as in a pipe,
    /// and is otherwise printed unless empty. A script fails by throwing: the message is printed, and a pipe stops.
    /// </summary>
    public static void Run(Func<string, string> script)
    {
        ArgumentNullException.ThrowIfNull(script);
        var process = ProcessContext.Current;
        IncomingRequest? request;
        do
            request = process.Receive() as IncomingRequest;
        while (request is null);

        // Posted work runs before the process next receives, and a script that never receives needs no timer.
        if (request.ExpectsResponse)
            process.Scheduler.Post(static request => KeepAnswerable((IncomingRequest)request!), request);
        Finish(process, request, script);
    }

    /// <inheritdoc cref="Run(Func{string, string})"/>
    [RequiresService("timer:distro:sys")]
    public static void Run(Func<string, Task<string>> script)
    {
        ArgumentNullException.ThrowIfNull(script);
        Run(arguments =>
        {
            var output = script(arguments);
            ProcessContext.Current.Pump.RunUntil(output);
            return output.GetAwaiter().GetResult();
        });
    }

    /// <summary>
    /// As <see cref="Run(Func{string, string})"/>, with the arguments split as <c>m</c> splits them: at white space, except inside single
    /// quotes. Name the parameter's type, as in <c>(string[] args) => ...</c>.
    /// </summary>
    [OverloadResolutionPriority(-1)]
    public static void Run(Func<string[], string> script) => Run(WithWords(script));

    /// <inheritdoc cref="Run(Func{string[], string})"/>
    [OverloadResolutionPriority(-1)]
    [RequiresService("timer:distro:sys")]
    public static void Run(Func<string[], Task<string>> script) => Run(WithWords(script));

    private static Func<string, T> WithWords<T>(Func<string[], T> script)
    {
        ArgumentNullException.ThrowIfNull(script);
        return arguments => script([.. Words.Split(arguments).ConvertAll(word => word.Text)]);
    }

    private static void KeepAnswerable(IncomingRequest request)
    {
        if (request.Exchange!.Prompt == request)
            request.Defer();
    }

    private static void Finish(ProcessContext process, IncomingRequest request, Func<string, string> script)
    {
        string output;
        try
        {
            output = script(request.Text) ?? "";
        }
        catch (Exception e)
        {
            request.Abandon();
            process.Print(e.Message);
            process.Print(e.ToString(), verbosity: 1);
            if (request.Metadata == WatchMetadata)
                process.Send(new Request(request.Source, e.Message) { Metadata = FailedMetadata });
            return;
        }

        if (request.Timeout is null)
        {
            if (output.Length > 0)
                process.Print(output);
            return;
        }

        request.Respond(output);
    }
}
