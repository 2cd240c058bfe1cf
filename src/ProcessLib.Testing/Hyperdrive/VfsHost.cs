using ProcessLib.ReferenceHost;
using ProcessLib.Vfs;

namespace ProcessLib.Testing;

/// <summary>
/// Takes a process's requests to the VFS through <see cref="FileHandles"/>. Each is carried out at once, by a blocking call in the
/// process's name. If the process did not block, the answer then reaches its mailbox by way of the imitation's echo.
/// </summary>
internal sealed class VfsHost(IProcessHost inner, Imitation imitation) : ProcessHostWrapper(inner)
{
    private const ulong OneWayTimeoutSeconds = 60;

    // Hyperdrive allocates a read's length before it looks at the file.
    private const ulong UnallocatableBytes = 1UL << 40;

    private readonly Address _vfs = SystemProcesses.Vfs.At(inner.Our().Node);
    private readonly Address _echo = Imitation.ServiceId.At(inner.Our().Node);

    // A component asks for a message's blob afterwards, and the kernel has not seen the same messages.
    private bool _hasBlob;
    private Blob? _lastBlob;

    public override bool HasBlob() => _hasBlob;

    public override Blob? GetBlob() => _hasBlob ? _lastBlob : null;

    public override Blob? LastBlob() => _lastBlob;

    public override Message SendAndAwaitResponse(Request request) =>
        Deliver(Read(request) is { } asked ? Serve(request, asked) : base.SendAndAwaitResponse(request));

    public override void SendRequest(Request request)
    {
        if (Read(request) is not { } asked)
        {
            base.SendRequest(request);
            return;
        }

        // The answer to a request that is passed on is not this process's, and the kernel has its own way to report a refusal.
        var isPassedOn = request is { Inherit: true, TimeoutSeconds: null };
        if (isPassedOn || !OurCapabilities().Contains(Capability.Messaging(_vfs)))
        {
            base.SendRequest(request with { Body = Json.Serialize(asked) });
            return;
        }

        var outcome = Serve(request with { TimeoutSeconds = request.TimeoutSeconds ?? OneWayTimeoutSeconds }, asked);
        if (request.TimeoutSeconds is null)
            return;

        // The echo can bring only a response, so a send error becomes an error of the VFS.
        var answer = outcome as IncomingResponse
            ?? new IncomingResponse(_vfs, Json.Serialize<VfsResponse>(new VfsResponse.Err(new VfsError.IOError(outcome.ToString()!))));
        base.SendRequest(new Request(_echo, answer.Body)
        {
            Blob = answer.Blob,
            Metadata = answer.Metadata,
            Context = request.Context,
            TimeoutSeconds = request.TimeoutSeconds,
        });
    }

    public override Message Receive()
    {
        var message = base.Receive();
        return Deliver(message is IncomingResponse echo && echo.Source == _echo
            ? new IncomingResponse(_vfs, echo.Body) { Blob = echo.Blob, Metadata = echo.Metadata, Context = echo.Context }
            : message);
    }

    private Message Deliver(Message message)
    {
        var blob = (message as IncomingMessage)?.Blob;
        (_hasBlob, _lastBlob) = (blob is not null, blob ?? _lastBlob);
        return message;
    }

    private VfsRequest? Read(Request request) =>
        request.Target.Process == _vfs.Process
        && (request.Target.Node == _vfs.Node || request.Target.Node == Address.OurNode)
        && Json.TryDeserialize<VfsRequest>(request.Body.Span, out var asked)
            ? asked with { At = null }
            : null;

    private Message Serve(Request request, VfsRequest asked)
    {
        if (asked.Action is VfsAction.ReadExact { Length: >= UnallocatableBytes } read)
            imitation.Fail($"Hyperdrive would abort: {Our().Process} asks to read {read.Length} bytes at once. Ask for the length first.");
        var blob = request.Blob ?? (request.Inherit ? LastBlob() : null);
        return imitation.Files.Serve(new VfsCall(
            asked,
            blob?.Bytes,
            changed => base.SendAndAwaitResponse(request with { Body = Json.Serialize(changed) }),
            (response, bytes) => new IncomingResponse(_vfs, Json.Serialize(response)) { Blob = bytes, Metadata = request.Metadata }));
    }
}

/// <summary>One request to the VFS, with the two ways to answer it.</summary>
/// <param name="Asked">The request.</param>
/// <param name="Bytes">Its blob.</param>
/// <param name="Send">Has the real service carry out a request in its place.</param>
/// <param name="Answer">Makes a response as if from the service.</param>
internal sealed record VfsCall(
    VfsRequest Asked, ReadOnlyMemory<byte>? Bytes, Func<VfsRequest, Message> Send, Func<VfsResponse, Blob?, Message> Answer);
