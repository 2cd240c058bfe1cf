using Microsoft.Extensions.Logging;

namespace ProcessLib.ReferenceHost;

/// <summary>The node as one <see cref="NodeService"/> sees it. Any thread may use it. It sends buffers without copying them.</summary>
public sealed class ServiceContext
{
    private readonly ProcessEntry _entry;

    internal ServiceContext(Kernel kernel, ProcessEntry entry, NodeService service)
    {
        (Kernel, _entry) = (kernel, entry);
        Logger = kernel.Options.LoggerFactory.CreateLogger(service.GetType());
        Endpoint = new ServiceEndpoint(entry, service, this);
    }

    /// <summary>The service's address.</summary>
    public Address Address => _entry.Address;

    /// <summary>The folder of the node's data. A service keeps its own in a subfolder.</summary>
    public string Home => Kernel.Home;

    /// <summary>The node's clock.</summary>
    public TimeProvider Time => Kernel.Time;

    /// <summary>The node's limits.</summary>
    public NodeLimits Limits => Kernel.Limits;

    /// <summary>The service's log.</summary>
    public ILogger Logger { get; }

    /// <summary>Cancelled when the node stops.</summary>
    public CancellationToken Stopping => Kernel.Services.Stopping;

    internal Kernel Kernel { get; }

    internal ServiceEndpoint Endpoint { get; }

    /// <summary>Prints on the node's terminal, under the service's name.</summary>
    public void Print(string text, byte verbosity = 0) => Kernel.Printer.Print(_entry.Id, verbosity, text);

    /// <summary>Whether a local process has the capability in its store. The embedder counts as holding all.</summary>
    public bool Holds(Address process, Capability capability) => Kernel.Table.Find(process)?.Holds(capability) == true;

    /// <summary>Puts capabilities in a local process's store. False if there is no such process, or its store is full.</summary>
    public bool Grant(Address process, params IEnumerable<Capability> capabilities)
    {
        if (Kernel.Table.Find(process) is not { } holder || holder.Capabilities.Bytes >= Limits.MaxCapabilityBytes)
            return false;
        Kernel.Ledger.Grant(holder, capabilities);
        return true;
    }

    /// <summary>Runs work in the background. The node cancels it and waits for it as it stops. An exception is logged.</summary>
    public void Run(Func<CancellationToken, Task> work) => Kernel.Services.Run(_entry.Id, work);

    /// <summary>
    /// Sends a request, and ignores any response. The task ends when the request is queued or refused, so awaiting it before
    /// sending more keeps the order and lets a full mailbox slow the source down.
    /// </summary>
    public Task SendAsync(Request request, CancellationToken cancellationToken = default) =>
        Kernel.Router.SendAsync(Endpoint, Wrap(request, request.TimeoutSeconds), lendsThread: false, cancellationToken);

    /// <summary>Sends a request and gives its response.</summary>
    /// <param name="request">The request. Without a <see cref="Request.Timeout"/>, the wait is 5 s.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="SendException">No response came.</exception>
    public Task<IncomingResponse> CallAsync(Request request, CancellationToken cancellationToken = default) =>
        CallAsync(Wrap(request, request.TimeoutSeconds ?? Request.DefaultTimeoutSeconds, isOneWay: false), request, cancellationToken);

    internal Task<IncomingResponse> CallAsync(Envelope envelope, Request request, CancellationToken cancellationToken)
    {
        if (cancellationToken.IsCancellationRequested)
            return Task.FromCanceled<IncomingResponse>(cancellationToken);
        var call = new ServiceCall(envelope, request, this, cancellationToken);
        Endpoint.Pending.Add(call);

        // The outcome reports whatever becomes of the send.
        _ = Kernel.Router.SendAsync(Endpoint, call.Sent, lendsThread: false, cancellationToken);
        return call.Task;
    }

    internal void Respond(ulong id, Address target, Response response)
    {
        var envelope = new Envelope(id, Address, target, IsRequest: false, response.Body)
        {
            Metadata = response.Metadata,
            Capabilities = _entry.Vouch(response.Capabilities),
            Blob = response.Blob,
        };

        // Only a full connection to another node makes a response wait.
        _ = Kernel.Router.SendAsync(Endpoint, envelope, lendsThread: false, Stopping);
    }

    internal Envelope Wrap(Request request, ulong? timeoutSeconds, bool isOneWay = true)
    {
        var target = Kernel.Router.Resolve(request.Target);
        return new(Endpoint.Pending.NewId(), Address, target, IsRequest: true, request.Body)
        {
            Rsvp = timeoutSeconds is null ? null : Address,
            Inherit = request.Inherit,
            TimeoutSeconds = timeoutSeconds,
            Metadata = request.Metadata,
            Capabilities = _entry.Vouch(request.Capabilities),
            Blob = request.Blob,
            Trace = Kernel.Telemetry.StartRequest(Address, target, isOneWay),
        };
    }
}
