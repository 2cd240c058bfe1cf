using System.Diagnostics;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// What one run of a process sends and receives, by the rules of prompts, blobs and waiting (MSG-1 to MSG-18). Only the process's own
/// thread calls it, but for <see cref="Wake"/> and <see cref="AwaitsAny"/>.
/// </summary>
internal sealed class ProcessMessaging(Kernel kernel, ProcessInstance process)
{
    private static readonly Failure TooMuchUnread = new(
        SendErrorReason.OverBudget,
        $"its response was refused: the caller's unread responses exceed {nameof(NodeLimits.MaxPendingBytes)}. Receive them sooner.");

    private readonly Kernel _kernel = kernel;
    private readonly ProcessInstance _process = process;
    private readonly ProcessEntry _entry = process.Entry;
    private readonly Mailbox _mailbox = process.Mailbox;
    private readonly PendingTable _pending = process.Pending;
    private readonly Debts _debts = process.Debts;
    private readonly CancellationToken _stopping = process.Stopping;
    private readonly PendingQuota _quota = new(kernel.Limits, process.Memory);
    private readonly bool _hasOneBlob = process.Program.HasOneBlob;
    private bool _sendsCopies;
    private bool _forgetsBlobs;
    private Prompt _prompt;
    private Activity? _cause;
    private int _woken;

    /// <summary>Whether the latest message had a blob.</summary>
    public bool HasBlob { get; private set; }

    public Blob? LastBlob { get; private set; }

    public OfferedCapabilities? Offered { get; private set; }

    /// <summary>The span of the request that the process is working on.</summary>
    public Activity? Cause => _cause;

    /// <summary>Whether <see cref="Wake"/> ends a <see cref="Receive"/>, for <see cref="WrappedPlatform"/>.</summary>
    public bool ThrowsWhenWoken { get; set; }

    /// <summary>Whether it has sent a request whose outcome it has yet to receive. Any thread may ask.</summary>
    public bool AwaitsAny => _quota.HasRequests;

    private Address Address => _entry.Address;

    /// <summary>Saves the copies that the program has promised are not needed.</summary>
    public void TrustProgram() => (_sendsCopies, _forgetsBlobs) = (_process.Program.SendsCopies, _process.Program.ForgetsBlobs);

    /// <summary>Gives bytes that the program can no longer change.</summary>
    public ReadOnlyMemory<byte> Own(ReadOnlyMemory<byte> bytes) => _sendsCopies ? bytes : bytes.ToArray();

    public Blob? Own(Blob? blob) => blob is null || _sendsCopies ? blob : new Blob(blob.Bytes.ToArray(), blob.Mime);

    public void SendRequest(Request request) => Send(request, isAwaited: false);

    public void SendResponse(Response response)
    {
        if (ErrorResponse.IsError(response.Metadata))
        {
            SendErrorResponse(response);
            return;
        }

        if (_prompt.ReplyTo is not { } target)
        {
            Live().Printer.Print(SystemProcesses.Kernel, 0, $"{Address} sent a response, but has no request to answer");
            return;
        }

        Dispatch(new Envelope(_prompt.Id, Address, target, IsRequest: false, Own(response.Body))
        {
            Inherit = response.Inherit,
            Metadata = response.Metadata,
            Capabilities = _entry.Vouch(response.Capabilities),
            Blob = response.Inherit ? BlobLoan.Share(LastBlob) : Own(response.Blob),
        });

        // Only now, so that a kill before the response has left still tells the caller.
        _debts.Settle(_prompt.Id, target);
        _entry.Hold?.Nudge();
    }

    public Message SendAndAwaitResponse(Request request)
    {
        if (request.TimeoutSeconds is null)
            throw new ProcessFailedException("send-and-await-response needs a request that expects a response. Give it a timeout.");
        if (_kernel.Dispatcher.Resolve(request.Target) == Address)
            throw new ProcessFailedException(
                "send-and-await-response cannot target the caller, which could never answer. Use send-request.");
        var outcome = Await(request, out var response);

        // A send error would still show the request's blob.
        if (response is not null && _sendsCopies)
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
            if (ThrowsWhenWoken)
                throw new WrappedPlatform.WokenException();
        }
    }

    public Message? ReceiveOrWake()
    {
        _process.Turn.End();
        var message = Take();
        _process.Turn.Begin();
        return message;
    }

    public void Wake()
    {
        Volatile.Write(ref _woken, 1);
        _mailbox.Signal.Set();
    }

    /// <summary>Its body is the cause, which stays on the node (MSG-22).</summary>
    private void SendErrorResponse(Response response)
    {
        if (_prompt.ReplyTo is not { } target)
            return;
        var failure = Failure.Of(response.Metadata!, response.Body.Span);
        if (failure.ToResponse(_prompt.Id, Address, target, _prompt.Metadata, response.Metadata!) is { } envelope)
            Dispatch(envelope);
        _debts.Settle(_prompt.Id, target);
        _entry.Hold?.Nudge();
    }

    private Message? Take()
    {
        while (true)
        {
            _stopping.ThrowIfCancellationRequested();
            switch (_mailbox.TryTake())
            {
                case Envelope request when HandsBack(request):
                    continue;
                case Envelope request:
                    return Deliver(request);
                case Outstanding outcome:
                    return Deliver(outcome, outcome.Response);
            }

            if (Volatile.Read(ref _woken) == 1 && Interlocked.Exchange(ref _woken, 0) == 1)
                return null;
            if (_mailbox.Signal.WaitForRequest() is { } handed && !HandsBack(handed))
                return Deliver(handed);
        }
    }

    private bool HandsBack(Envelope request) => _entry.Hold is { IsSealed: true } hold && hold.TakeBack(request);

    private Outstanding? Send(Request request, bool isAwaited)
    {
        var inherits = request.Inherit && _prompt.ReplyTo is not null;
        var target = Live().Dispatcher.Resolve(request.Target);
        var envelope = new Envelope(inherits ? _prompt.Id : _pending.NewId(), Address, target, IsRequest: true, Own(request.Body))
        {
            Rsvp = request.TimeoutSeconds is not null ? Address : inherits ? _prompt.Rsvp : null,
            Inherit = request.Inherit,
            TimeoutSeconds = request.TimeoutSeconds,
            Metadata = request.Metadata,
            Capabilities = _entry.Vouch(request.Capabilities),
            Blob = Own(request.Blob) ?? (request.Inherit ? BlobLoan.Share(LastBlob) : null),
            Trace = _kernel.Telemetry.StartRequest(Address, target, request, _cause),
        };
        var outstanding = request.TimeoutSeconds is null ? null : Expect(envelope, request, isAwaited);
        if (outstanding is null && envelope.Rsvp is { } caller && !_debts.Settle(envelope.Id, caller))
            _kernel.Table.Find(caller)?.Endpoint?.Pending.Share(envelope.Id);
        Dispatch(envelope);
        return outstanding;
    }

    private Outstanding Expect(Envelope envelope, Request request, bool isAwaited)
    {
        ReadOnlyMemory<byte>? context = null;
        if (!isAwaited && request.Context is { } given)
            context = Own(given);
        var outstanding = new Outstanding(this, envelope, request.Target, context, isAwaited);
        _quota.AddRequest(outstanding.Size);
        _pending.Add(outstanding);
        return outstanding;
    }

    private Outstanding Await(Request request, out Envelope? response)
    {
        var outstanding = Send(request, isAwaited: true)!;
        for (response = null; response is null && !outstanding.IsComplete;)
        {
            // An inherited id may be shared, and only the table knows whose turn it is (MSG-16).
            if (request.Inherit)
                _mailbox.Signal.Wait();
            else
                response = _mailbox.Signal.WaitForResponse(outstanding.Sent.Id);
        }

        if (response is null)
            response = outstanding.Response;
        else if (_pending.Remove(outstanding))
            _kernel.Telemetry.EndRequest(outstanding.Sent, null);
        _stopping.ThrowIfCancellationRequested();
        return outstanding;
    }

    private void Dispatch(Envelope envelope) => Live().Dispatcher.Send(_process, envelope, lendsThread: true);

    private IncomingRequest Deliver(Envelope request)
    {
        if (request.IsAwaited)
        {
            _prompt = new Prompt(request.Id, request.ReplyTo, request.Rsvp, request.Metadata);
            _debts.Add(request);
        }

        _stopping.ThrowIfCancellationRequested();
        _cause = request.Trace;
        Note(request);
        return request.ToRequest();
    }

    private Message Deliver(Outstanding outcome, Envelope? response)
    {
        Release(outcome);
        (_prompt, _cause) = (outcome.Prompt, outcome.Span);
        if (response is not null)
        {
            Note(response);
            return response.ToResponse(outcome.Context);
        }

        HasBlob = false;
        return outcome.ToError(outcome.Failure!, outcome.Context);
    }

    private void Note(Envelope message)
    {
        HasBlob = message.Blob is not null;
        if (HasBlob && _forgetsBlobs)
            BlobLoan.Release(LastBlob, BlobLoan.Holder.Receiver);
        LastBlob = message.Blob ?? (_hasOneBlob ? null : LastBlob);
        if (message.Capabilities.Count > 0)
            (Offered ??= new(_kernel.Limits.MaxCapabilityBytes / 8)).Note(message);
    }

    private void Release(Outstanding outcome)
    {
        _quota.RemoveRequest(outcome.Size);
        if (!outcome.IsAwaited && outcome.Response is { } response)
            _quota.RemoveResponse(response.Size);
    }

    private Kernel Live()
    {
        _stopping.ThrowIfCancellationRequested();
        return _kernel;
    }

    private bool Admit(Envelope response)
    {
        if (_quota.TryAddResponse(response.Size))
            return true;
        _kernel.Printer.Print(
            SystemProcesses.Kernel,
            (byte)(_process.IsFirst(Address, Refusal.Full) ? 0 : 1),
            $"refused a response from {response.Source} to {Address}: its unread responses exceed {nameof(NodeLimits.MaxPendingBytes)}" +
            (_process.Account.LimitsMemory ? $", or {_process.Account.MemoryLimit}." : "."));
        return false;
    }

    /// <summary>The request being answered. With no <paramref name="ReplyTo"/>, there is none.</summary>
    private readonly record struct Prompt(ulong Id, Address? ReplyTo, Address? Rsvp, string? Metadata);

    private sealed class Outstanding(
        ProcessMessaging owner,
        Envelope sent,
        Address writtenTarget,
        ReadOnlyMemory<byte>? context,
        bool isAwaited) : PendingRequest(sent, writtenTarget)
    {
        private volatile bool _isComplete;

        public Prompt Prompt { get; } = owner._prompt;

        public Activity? Span { get; } = owner._cause;

        public ReadOnlyMemory<byte>? Context { get; } = context;

        public long Size { get; } = sent.Size + (context?.Length ?? 0);

        public bool IsAwaited { get; } = isAwaited;

        public bool IsComplete => _isComplete;

        public Envelope? Response { get; private set; }

        public Failure? Failure { get; private set; }

        public override void Complete(Envelope? response, Failure? failure)
        {
            (Response, Failure) = response is null || IsAwaited || owner.Admit(response) ? (response, failure) : (null, TooMuchUnread);
            owner._kernel.Telemetry.EndRequest(Sent, Failure?.Kind);
            _isComplete = true;
            if (IsAwaited)
                owner._mailbox.Signal.Set();
            else
                owner._mailbox.Add(this);
        }
    }
}
