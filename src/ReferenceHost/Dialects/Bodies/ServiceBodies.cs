using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Translates the bodies of one service. Each method gives null for a body that is to pass as it is. So does a body that cannot
/// be read, which leaves it to the service to refuse.
/// </summary>
internal abstract class ServiceBodies
{
    /// <summary>The services whose bodies differ in a dialect.</summary>
    public static Dictionary<ProcessId, ServiceBodies> Of(Dialect dialect, Address our) => !dialect.IsEarly
        ? new() { [SystemProcesses.Eth] = new EthBodies(dialect) }
        : new()
        {
            [SystemProcesses.Eth] = new EthBodies(dialect),
            [SystemProcesses.Vfs] = new VfsBodies(dialect),
            [SystemProcesses.KeyValue] = new DatabaseBodies(),
            [SystemProcesses.Sqlite] = new DatabaseBodies(),
            [SystemProcesses.HttpServer] = new HttpServerBodies(dialect),
            [SystemProcesses.HttpClient] = new HttpClientBodies(),
            [SystemProcesses.Net] = new NetBodies(dialect, our.Node),
            [SystemProcesses.Kernel] = new KernelBodies(dialect),
        };

    /// <summary>The body of a request to the service.</summary>
    public byte[]? Outward(Request request) => IfReadable(() => Ask(request));

    /// <summary>The body of its response.</summary>
    /// <param name="response">The response.</param>
    /// <param name="asked">The request's body as the process wrote it, or nothing if another process passed the request on.</param>
    public byte[]? Inward(IncomingResponse response, ReadOnlyMemory<byte> asked) => IfReadable(() => Answer(response, asked));

    /// <summary>The body of a request of its own.</summary>
    public byte[]? Inward(IncomingRequest request) => IfReadable(() => Tell(request.Body));

    /// <summary>Whether the blob of a response that was translated went into the new body.</summary>
    public virtual bool ConsumesBlob(IncomingResponse response) => false;

    protected virtual byte[]? Ask(Request request) => null;

    protected abstract byte[]? Answer(IncomingResponse response, ReadOnlyMemory<byte> asked);

    protected virtual byte[]? Tell(ReadOnlyMemory<byte> body) => null;

    // A JSON node throws InvalidOperationException for a value of the wrong kind, and MessagePack's reader throws FormatException.
    private static byte[]? IfReadable(Func<byte[]?> translate)
    {
        try
        {
            return translate();
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }
}
