using ProcessLib.Generated;

namespace ProcessLib;

public sealed partial class ProcessContext
{
    /// <summary>
    /// Gives a client of the contract that <paramref name="target"/> serves. A method that returns a task lets other messages be
    /// handled meanwhile, and any other blocks. A call that fails throws <see cref="SendException"/>.
    /// </summary>
    /// <typeparam name="T">An interface marked <see cref="ContractAttribute"/>, or one from an API file.</typeparam>
    /// <param name="target">The process to call.</param>
    /// <param name="timeout">How long each call waits. Defaults to 5 s.</param>
    public T Client<[Contract] T>(Address target, TimeSpan? timeout = null)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(target);
        return ContractRegistry.Client<T>(new MessageCalls(this, target, timeout is { } time ? WireTime.ToSeconds(time) : null));
    }

    private sealed class MessageCalls(ProcessContext process, Address target, ulong? timeoutSeconds) : ContractChannel
    {
        // Setting the default here spares a copy of the request. A new child gets longer.
        private ulong? Timeout => timeoutSeconds ?? (process.Exchange.NewChildren is null ? Request.DefaultTimeoutSeconds : null);

        internal override ReadOnlyMemory<byte> Send(ContractMethod method, byte[] body, CancellationToken cancellationToken)
        {
            cancellationToken.ThrowIfCancellationRequested();
            return process.Call(RequestFor(method, target, body, Timeout)).Body;
        }

        internal override async Task<T> SendAsync<T>(
            ContractMethod method, byte[] body, WireConverter<T> result, CancellationToken cancellationToken) =>
            Read((await process.CallAsync(RequestFor(method, target, body, Timeout), cancellationToken)).Body.Span, result);
    }
}
