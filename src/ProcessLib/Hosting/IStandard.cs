namespace ProcessLib.Hosting;

/// <summary>
/// The 19 functions of the WIT interface <c>standard</c>, which is all that a process can do. A component calls its imports
/// through it, and a host implements it. Apps use <c>ProcessContext</c> instead.
/// </summary>
/// <remarks>All calls come from the process's one thread.</remarks>
public interface IStandard
{
    /// <summary>Prints on the node's terminal, if <paramref name="verbosity"/> is within the node's.</summary>
    void PrintToTerminal(byte verbosity, string message);

    /// <summary>The process's address.</summary>
    Address Our();

    /// <summary>What happens when the process ends.</summary>
    OnExit GetOnExit();

    /// <summary>Changes what happens when the process ends.</summary>
    void SetOnExit(OnExit onExit);

    /// <summary>The stored state, or null if there is none.</summary>
    byte[]? GetState();

    /// <summary>Replaces the state, and returns once it is stored.</summary>
    void SetState(ReadOnlyMemory<byte> bytes);

    /// <summary>Deletes the state.</summary>
    void ClearState();

    /// <summary>Starts a child and gives its id, or gives null and the <paramref name="error"/>.</summary>
    ProcessId? Spawn(SpawnOptions options, out SpawnError error);

    /// <summary>Adds capabilities to the process's store.</summary>
    void SaveCapabilities(IReadOnlyList<Capability> capabilities);

    /// <summary>Removes capabilities from the process's store.</summary>
    void DropCapabilities(IReadOnlyList<Capability> capabilities);

    /// <summary>Lists the process's store.</summary>
    IReadOnlyList<Capability> OurCapabilities();

    /// <summary>Waits for the next message. Unlike in the WIT, it comes with its blob.</summary>
    Message Receive();

    /// <summary>Whether the latest message had a blob.</summary>
    bool HasBlob();

    /// <summary>The latest message's blob.</summary>
    Blob? GetBlob();

    /// <summary>The blob of the latest message that had one.</summary>
    Blob? LastBlob();

    /// <summary>Sends a request.</summary>
    void SendRequest(Request request);

    /// <summary>Sends requests in order.</summary>
    void SendRequests(IReadOnlyList<Request> requests);

    /// <summary>Answers the prompt: the request that the node takes this process to be working on.</summary>
    void SendResponse(Response response);

    /// <summary>
    /// Sends a request and waits for its <see cref="IncomingResponse"/> or <see cref="SendError"/>, holding other messages back.
    /// The request's context is not used.
    /// </summary>
    Message SendAndAwaitResponse(Request request);
}
