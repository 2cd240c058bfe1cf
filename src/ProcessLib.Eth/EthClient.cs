using System.Text.Json;

namespace ProcessLib.Eth;

/// <summary>A process's way to <c>eth:distro:sys</c>.</summary>
public sealed class EthClient
{
    internal EthClient(ProcessContext process) => (Process, Service) = (process, process.Local(SystemProcesses.Eth));

    /// <summary>The node's providers, and whom it serves. It needs the root capability.</summary>
    public EthConfigClient Config => field ??= new EthConfigClient(this);

    /// <summary>How long each call may take. Defaults to 30 s.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    internal ProcessContext Process { get; }

    internal Address Service { get; }

    /// <summary>A chain, such as 1 for Ethereum, 8453 for Base or 31337 for Anvil. Nothing is sent until it is used.</summary>
    public EthProvider Chain(ulong chainId) => new(this, chainId);

    /// <summary>
    /// For a loop of your own: gives the update in a message, or null if it is not an update of <see cref="EthProvider.Subscribe"/>.
    /// </summary>
    public Result<EthSub, EthSubError>? ReadUpdate(Message message) =>
        message is IncomingRequest request
        && request.Source.Equals(Service)
        && Json.TryDeserialize<Result<EthSub, EthSubError>>(request.Body.Span, out var update)
            ? update
            : null;

    /// <param name="action">What to ask.</param>
    /// <param name="answer">Reads the whole answer.</param>
    /// <param name="what">How an error names the operation.</param>
    /// <param name="chainId">Its chain, if it has one.</param>
    /// <param name="mode">Whether to block.</param>
    internal async ValueTask<T> AskAsync<T>(byte[] action, WireConverter<T> answer, string what, ulong? chainId, CallMode mode)
    {
        try
        {
            return Json.Deserialize((await Process.CallAsync(new Request(Service, action) { Timeout = Timeout }, mode)).Body.Span, answer);
        }
        catch (SendException e)
        {
            throw new EthException(what, chainId, new EthError.RpcTimeout(), e);
        }
        catch (JsonException e)
        {
            throw new EthException(what, chainId, new EthError.RpcMalformedResponse(), e);
        }
    }
}
