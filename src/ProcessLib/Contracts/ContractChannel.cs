using System.ComponentModel;

namespace ProcessLib.Generated;

/// <summary>Carries a generated client's calls: from a process, from the host, or over HTTP. Not for use by hand.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ContractChannel
{
    private readonly bool _ignoresResults;

    internal ContractChannel(bool ignoresResults = false) => _ignoresResults = ignoresResults;

    /// <summary>Sends what <see cref="ContractMethod.StartCall"/> began, and waits for the result.</summary>
    public T Call<T>(ContractMethod method, WireWriter call, WireConverter<T> result, CancellationToken cancellationToken)
    {
        call.EndObject();
        var json = Send(method, call.Finish(), cancellationToken);
        return _ignoresResults ? default! : Read(json.Span, result);
    }

    /// <summary>Sends what <see cref="ContractMethod.StartCall"/> began, and gives the result.</summary>
    public Task<T> CallAsync<T>(ContractMethod method, WireWriter call, WireConverter<T> result, CancellationToken cancellationToken)
    {
        call.EndObject();
        return SendAsync(method, call.Finish(), result, cancellationToken);
    }

    internal abstract ReadOnlyMemory<byte> Send(ContractMethod method, byte[] body, CancellationToken cancellationToken);

    internal abstract Task<T> SendAsync<T>(
        ContractMethod method, byte[] body, WireConverter<T> result, CancellationToken cancellationToken);

    /// <summary>As <see cref="Json.Deserialize{T}(ReadOnlySpan{byte}, WireConverter{T})"/>, for both of a hyperapp's forms.</summary>
    internal static T Read<T>(ReadOnlySpan<byte> json, WireConverter<T> converter)
    {
        var reader = new WireReader(json) { ReadsWitForms = true };
        try
        {
            var value = converter.Read(ref reader);
            reader.End();
            return value;
        }
        catch (Exception e) when (e is ArgumentException or FormatException or OverflowException)
        {
            throw reader.Error(e.Message, e);
        }
    }

    internal static Request RequestFor(ContractMethod method, Address target, byte[] body, ulong? timeoutSeconds)
    {
        // A Rust hyperapp would crash on it (HYP-4).
        if (method.HttpMethod is not null && method.IsHttpOnly)
        {
            throw new InvalidOperationException(
                $"{method.Title} is open only to HTTP, so a message cannot call it. Use httpClient.Client<T>(url), of ProcessLib.Http.");
        }

        return new(target, body) { TimeoutSeconds = timeoutSeconds, Metadata = ErrorResponse.Mark };
    }
}
