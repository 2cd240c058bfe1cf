using System.Threading.Channels;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>
/// An ordinary process that a test drives, one step at a time and in order. It receives only when asked to, so messages wait
/// in its mailbox until then.
/// </summary>
public sealed class Probe
{
    private readonly TestNode _node;
    private readonly Channel<Action<ProcessContext>> _steps = Channel.CreateUnbounded<Action<ProcessContext>>(
        new() { AllowSynchronousContinuations = true });

    internal Probe(TestNode node, ProcessId id)
    {
        _node = node;
        Address = id.At(node.Node.Name);
        Program = ProcessProgram.InProcess(Serve);
    }

    /// <summary>The probe's address.</summary>
    public Address Address { get; internal set; }

    /// <summary>
    /// How many messages wait in its mailbox. A local send has arrived when it returns, so zero then shows that nothing came.
    /// </summary>
    public int QueuedMessages => (_node.Node.Kernel.Table.Find(Address)?.Endpoint as ProcessInstance)?.Mailbox.Count ?? 0;

    internal ProcessProgram Program { get; }

    /// <summary>Lets the probe message <paramref name="target"/>.</summary>
    public void Allow(Address target) => _node.Node.Grant(Address.Process, Capability.Messaging(target));

    /// <summary>Runs a step as the probe. It may block, on a call say, and later steps wait for it.</summary>
    public Task<T> RunAsync<T>(Func<ProcessContext, T> step) => Enqueue(step, "a step");

    /// <inheritdoc cref="RunAsync{T}(Func{ProcessContext, T})"/>
    public Task RunAsync(Action<ProcessContext> step) => RunAsync(process =>
    {
        step(process);
        return true;
    });

    /// <summary>Runs an async step as the probe, to its end. Requests that arrive meanwhile are kept for <see cref="NextAsync"/>.</summary>
    public Task<T> RunAsync<T>(Func<ProcessContext, Task<T>> step) => RunAsync(process =>
    {
        var task = step(process);
        process.Pump.RunUntil(task);
        return task.Result;
    });

    /// <inheritdoc cref="RunAsync{T}(Func{ProcessContext, Task{T}})"/>
    public Task RunAsync(Func<ProcessContext, Task> step) => RunAsync(process => process.Pump.RunUntil(step(process)));

    /// <summary>Sends a request. Once the task ends it has been routed, and its timeout is running.</summary>
    public Task SendAsync(Request request) => RunAsync(process => process.Send(request));

    /// <summary>Makes a blocking call as the probe.</summary>
    /// <exception cref="SendException">The request was refused, or the test moved the clock past its timeout.</exception>
    public Task<IncomingResponse> CallAsync(Request request) =>
        Enqueue(process => process.Call(request), $"a response from {request.Target}");

    /// <summary>Answers a request that the probe received.</summary>
    public Task RespondAsync(IncomingRequest request, Response response) => RunAsync(_ => request.Respond(response));

    /// <summary>Receives the next message.</summary>
    public Task<Message> NextAsync() => Enqueue(process => process.Receive(), "a message");

    /// <summary>Receives the next message, and fails unless it is a request.</summary>
    public Task<IncomingRequest> NextRequestAsync() => NextAsync<IncomingRequest>("a request");

    /// <summary>Receives the next message, and fails unless it is a response.</summary>
    public Task<IncomingResponse> NextResponseAsync() => NextAsync<IncomingResponse>("a response");

    /// <summary>Receives the next message, and fails unless it is a send error.</summary>
    public Task<SendError> NextErrorAsync() => NextAsync<SendError>("a send error");

    private static string Describe(Message message) => message switch
    {
        IncomingRequest request => $"a request from {request.Source}: {request.Text}",
        IncomingResponse response => $"a response from {response.Source}: {response.Text}",
        _ => $"a send error: {message}",
    };

    private Task<T> NextAsync<T>(string wanted)
        where T : Message => Enqueue(
        process => process.Receive() switch
        {
            T message => message,
            var other => throw new InvalidOperationException($"{Address} expected {wanted}, but got {Describe(other)}"),
        },
        wanted);

    private Task<T> Enqueue<T>(Func<ProcessContext, T> step, string wanted)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        _steps.Writer.TryWrite(process =>
        {
            try
            {
                result.SetResult(step(process));
            }
            catch (Exception e)
            {
                result.SetException(e);
            }
        });
        return _node.Within(result.Task, $"{wanted} at {Address}");
    }

    private void Serve(ProcessContext process)
    {
        var self = ProcessInstance.OnThisThread!;
        while (true)
        {
            while (_steps.Reader.TryRead(out var step))
                step(process);
            self.Scheduler.Wait(_steps.Reader.WaitToReadAsync().AsTask(), self.Stopping);
        }
    }
}
