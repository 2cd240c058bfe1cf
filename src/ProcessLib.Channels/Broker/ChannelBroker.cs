namespace ProcessLib.Channels;

/// <summary>
/// The process that introduces clients to servers, and knows who holds each end of each channel. Messages do not pass through it.
/// <c>pkit</c> installs it as a package, and an embedder starts it with <c>node.StartChannelBroker()</c>.
/// </summary>
public static class ChannelBroker
{
    internal const string IdText = "broker:channels:sys";
    internal const int MaxServices = 256;
    internal const int MaxNameLength = 128;

    /// <summary><c>broker:channels:sys</c>, which an app's manifest must request.</summary>
    public static ProcessId Id { get; } = ProcessId.Parse(IdText);

    /// <summary>Runs the broker, for ever. The process must have <see cref="Id"/>, and grant the timer messaging.</summary>
    public static void Run(ProcessContext process) => RunWith(process, static (_, _) => true);

    /// <summary>To a client, a provider that it may not be connected to is as if it were not there.</summary>
    internal static void RunWith(ProcessContext process, Func<ProcessId, ProcessId, bool> mayConnect)
    {
        ArgumentNullException.ThrowIfNull(process);
        var registry = new Registry(process, mayConnect);
        while (true)
        {
            if (process.Receive() is IncomingRequest request && request.Source.Node == process.Address.Node
                && Json.TryDeserialize<BrokerRequest>(request.Body.Span, out var body))
            {
                registry.Handle(request, body);
            }
        }
    }

    internal static bool IsName(string? name)
    {
        foreach (var letter in name ?? "")
        {
            if (!char.IsAsciiLetterOrDigit(letter) && letter is not ('-' or '_' or '.' or '/'))
                return false;
        }

        return name is { Length: > 0 and <= MaxNameLength };
    }
}
