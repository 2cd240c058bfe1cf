namespace ProcessLib;

/// <summary>A protocol that has wrapped a call in a request of its own, as HTTP does, and so must wrap the outcome.</summary>
public interface IRequestTransport
{
    /// <summary>Gives the response that carries <paramref name="result"/>, whose body is JSON.</summary>
    Response Reply(Response result);

    /// <summary>
    /// Gives the response to a request that failed or was refused, or null for none. The app has logged it, and undone its changes.
    /// </summary>
    Response? Fail(Exception exception);
}
