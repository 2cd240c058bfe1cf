using System.Diagnostics;

namespace ProcessLib.ReferenceHost;

// The prompt, blob and await rules: MSG-1 to MSG-18. Only the process's own thread touches these fields, unless they say otherwise.
internal sealed partial class ProcessInstance
{
    private Prompt _prompt;
    private Activity? _cause;
    private Blob? _lastBlob;
    private bool _hasBlob;
    private int _pendingCount;
    private long _pendingBytes;

    // Other threads change these two.
    private long _unreadResponseBytes;
    private int _woken;

    public bool HasBlob() => _hasBlob;

    public Blob? GetBlob() => _hasBlob || _program.HasOneBlob ? _lastBlob : null;

    public Blob? LastBlob() => _lastBlob;

    public void SendRequest(Request request) => Send(request, isAwaited: false);

    public void SendRequests(IReadOnlyList<Request> requests)
    {
        foreach (var request in requests)
            SendRequest(request);
    }

    public void SendResponse(Response response)
    {
        if (_prompt.ReplyTo is not { } target)
        {
            Live().Printer.Print(SystemProcesses.Kernel, 0, $"{Address} sent a response, but has no request to answer");
            return;
        }

        Route(new Envelope(_prompt.Id, Address, target, IsRequest: false, Own(response.Body))
        {
            Inherit = response.Inherit,
            Metadata = response.Metadata,
            Capabilities = Entry.Vouch(response.Capabilities),
            Blob = response.Inherit ? BlobLoan.Share(_lastBlob) : Own(response.Blob),
        });
    }

    public Message SendAndAwaitResponse(Request request)
    {
        if (request.TimeoutSeconds is null)
            throw new ProcessFailedException("send-and-await-response needs a request that expects a response. Give it a timeout.");
        if (_kernel.Router.Resolve(request.Target) == Address)
            throw new ProcessFailedException(
                "send-and-await-response cannot target the caller, which could never answer. Use send-request.");
        var outcome = Await(request, out var response);

        // A send error would still show the request's blob.
        if (response is not null)
            BlobLoan.Release(request.Blob, BlobLoan.Holder.Caller);
        return Deliver(outcome, response);
    }

    /// <summary>Calls in the process's name without its noticing: the prompt and the blob stay as they are (MSG-12).</summary>
    public Envelope? CallUnseen(Request request)
    {
        Release(Await(request, out var response));
        return response;
    }

    public Message Receive()
    {
        while (true)
        {
            if (ReceiveOrWake() is { } message)
                return message;
        }
    }

    public Message? ReceiveOrWake()
    {
        while (true)
        {
            Stopping.ThrowIfCancellationRequested();
            switch (_mailbox.TryTake())
            {
                case Envelope request:
                    return Deliver(request);
                case Outstanding outcome:
                    return Deliver(outcome, outcome.Response);
            }

            if (Volatile.Read(ref _woken) == 1 && Interlocked.Exchange(ref _woken, 0) == 1)
                return null;
            if (Bell.WaitForRequest() is { } handed && !Stopping.IsCancellationRequested)
                return Deliver(handed);
        }
    }

    public void Wake()
    {
        Volatile.Write(ref _woken, 1);
        Bell.Ring();
    }

    private Outstanding? Send(Request request, bool isAwaited)
    {
        var inherits = request.Inherit && _prompt.ReplyTo is not null;
        var target = Live().Router.Resolve(request.Target);
        var envelope = new Envelope(inherits ? _prompt.Id : Pending.NewId(), Address, target, IsRequest: true, Own(request.Body))
        {
            Rsvp = request.TimeoutSeconds is not null ? Address : inherits ? _prompt.Rsvp : null,
            Inherit = request.Inherit,
            TimeoutSeconds = request.TimeoutSeconds,
            Metadata = request.Metadata,
            Capabilities = Entry.Vouch(request.Capabilities),
            Blob = Own(request.Blob) ?? (request.Inherit ? BlobLoan.Share(_lastBlob) : null),
            Trace = _kernel.Telemetry.StartRequest(Address, target, isOneWay: request.TimeoutSeconds is null, _cause),
        };
        var outstanding = request.TimeoutSeconds is null ? null : Expect(envelope, request, isAwaited);
        Route(envelope);
        return outstanding;
    }

    private Outstanding Expect(Envelope envelope, Request request, bool isAwaited)
    {
        ReadOnlyMemory<byte>? context = null;
        if (!isAwaited && request.Context is { } given)
            context = Own(given);
        var outstanding = new Outstanding(this, envelope, request.Target, context, isAwaited);
        _pendingBytes += outstanding.Size;
        if (++_pendingCount > _kernel.Limits.MaxPendingRequests || _pendingBytes > _kernel.Limits.MaxPendingBytes)
        {
            throw new ProcessFailedException(
                $"It has {_pendingCount:N0} requests of {_pendingBytes:N0} bytes outstanding, which exceeds {nameof(NodeLimits.MaxPendingRequests)} " +
                $"or {nameof(NodeLimits.MaxPendingBytes)}. Receive some responses before sending more.");
        }

        Pending.Add(outstanding);
        return outstanding;
    }

    private Outstanding Await(Request request, out Envelope? response)
    {
        var outstanding = Send(request, isAwaited: true)!;
        for (response = null; response is null && !outstanding.IsComplete;)
        {
            // An inherited id may be shared, and only the table knows whose turn it is (MSG-16).
            if (request.Inherit)
                Bell.Wait();
            else
                response = Bell.WaitForResponse(outstanding.Sent.Id);
        }

        if (response is null)
            response = outstanding.Response;
        else if (Pending.Remove(outstanding))
            _kernel.Telemetry.EndRequest(outstanding.Sent, null);
        Stopping.ThrowIfCancellationRequested();
        return outstanding;
    }

    private void Route(Envelope envelope) => Live().Router.SendAsync(this, envelope, lendsThread: true, Stopping).GetAwaiter().GetResult();

    private IncomingRequest Deliver(Envelope request)
    {
        if (request.TimeoutSeconds is not null || request.Rsvp is not null)
            _prompt = new Prompt(request.Id, request.ReplyTo, request.Rsvp);
        _cause = request.Trace;
        Note(request);
        return request.ToRequest();
    }

    private Message Deliver(Outstanding outcome, Envelope? response)
    {
        Release(outcome);
        (_prompt, _cause) = (outcome.Prompt, outcome.Cause);
        if (response is not null)
        {
            Note(response);
            return response.ToResponse(outcome.Context);
        }

        _hasBlob = false;
        return outcome.ToError(outcome.Error, outcome.Context);
    }

    private void Note(Envelope message)
    {
        _hasBlob = message.Blob is not null;
        if (_hasBlob && _program.ForgetsBlobs)
            BlobLoan.Release(_lastBlob, BlobLoan.Holder.Receiver);
        _lastBlob = message.Blob ?? (_program.HasOneBlob ? null : _lastBlob);
        if (message.Capabilities.Count > 0)
            (_offered ??= new(_kernel.Limits.MaxCapabilityBytes / 8)).Note(message);
    }

    private void Release(Outstanding outcome)
    {
        _pendingCount--;
        _pendingBytes -= outcome.Size;
        if (!outcome.IsAwaited && outcome.Response is { } response)
            Interlocked.Add(ref _unreadResponseBytes, -response.Size);
    }

    /// <summary>A mailbox admits every response, so this is what stops a process from piling up answers that it never reads.</summary>
    private bool Admit(Envelope response)
    {
        if (Interlocked.Add(ref _unreadResponseBytes, response.Size) <= _kernel.Limits.MaxPendingBytes)
            return true;
        Interlocked.Add(ref _unreadResponseBytes, -response.Size);
        _kernel.Printer.Print(
            SystemProcesses.Kernel,
            (byte)(IsFirst(Address, Refusal.Full) ? 0 : 1),
            $"refused a response from {response.Source} to {Address}: its unread responses exceed {nameof(NodeLimits.MaxPendingBytes)}.");
        return false;
    }

    /// <summary>The request being answered. With no <paramref name="ReplyTo"/>, there is none.</summary>
    private readonly record struct Prompt(ulong Id, Address? ReplyTo, Address? Rsvp);

    private sealed class Outstanding(
        ProcessInstance owner,
        Envelope sent,
        Address writtenTarget,
        ReadOnlyMemory<byte>? context,
        bool isAwaited) : PendingRequest(sent, writtenTarget)
    {
        private volatile bool _isComplete;

        public Prompt Prompt { get; } = owner._prompt;

        public Activity? Cause { get; } = owner._cause;

        public ReadOnlyMemory<byte>? Context { get; } = context;

        public long Size { get; } = sent.Size + (context?.Length ?? 0);

        public bool IsAwaited { get; } = isAwaited;

        public bool IsComplete => _isComplete;

        public Envelope? Response { get; private set; }

        public SendErrorKind Error { get; private set; }

        public override void Complete(Envelope? response, SendErrorKind error)
        {
            (Response, Error) = response is null || IsAwaited || owner.Admit(response) ? (response, error) : (null, SendErrorKind.Timeout);
            owner._kernel.Telemetry.EndRequest(Sent, Response is null ? Error : null);
            _isComplete = true;
            if (IsAwaited)
                owner.Bell.Ring();
            else
                owner._mailbox.Add(this);
        }
    }
}
