namespace ProcessLib.ReferenceHost;

/// <summary>An entry's first byte. These numbers are in stored files, so they must stay. docs/recordings.md has the format.</summary>
internal enum EntryKind : byte
{
    Header = 1,
    End = 2,
    Print = 3,

    // Calls, with their arguments. Each is written before it is made, so that a recording shows what its process waited for.
    Receive = 16,
    SendRequest = 17,
    SendResponse = 18,
    SendAndAwaitResponse = 19,
    GetState = 20,
    SetState = 21,
    ClearState = 22,
    GetOnExit = 23,
    SetOnExit = 24,
    OurCapabilities = 25,
    SaveCapabilities = 26,
    DropCapabilities = 27,
    Spawn = 28,

    // What the call before it gave.
    Message = 32,
    State = 33,
    OnExit = 34,
    Capabilities = 35,
    Spawned = 36,

    // What the process read. The last four are there only if the answer was not the one that the header or the last message implies.
    Timestamp = 48,
    UtcNow = 49,
    Random = 50,
    Our = 51,
    HasBlob = 52,
    GetBlob = 53,
    LastBlob = 54,
}

/// <summary>Why a recording ends. These numbers are in stored files too.</summary>
internal enum Ending : byte
{
    /// <summary>It has no last entry: the node was killed, or is still writing.</summary>
    Cut = 0,
    Returned = 1,
    Crashed = 2,

    /// <summary>The node failed it for its last call.</summary>
    Refused = 3,
    Killed = 4,
    OverBudget = 5,

    /// <summary>The process went on, and the recording could not.</summary>
    Full = 6,
}

/// <summary>What an entry of <see cref="EntryKind.Message"/> holds.</summary>
internal enum MessageKind : byte
{
    Request = 0,
    Response = 1,
    SendError = 2,
}
