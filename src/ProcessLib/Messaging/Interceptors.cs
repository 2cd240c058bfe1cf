namespace ProcessLib;

/// <summary>Chains the interceptors of a process or an app, so that a lone one costs a single call.</summary>
internal static class Interceptors
{
    public static void Add(ref Func<IncomingRequest, bool>? chain, Func<IncomingRequest, bool> tryTake)
    {
        ArgumentNullException.ThrowIfNull(tryTake);
        chain = chain is { } earlier ? request => earlier(request) || tryTake(request) : tryTake;
    }

    public static Func<IncomingRequest, bool> From(Address source, Func<IncomingRequest, bool> tryTake)
    {
        ArgumentNullException.ThrowIfNull(tryTake);
        return request => request.Source.Equals(source) && tryTake(request);
    }
}
