namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Sizes and offsets of the types of <c>standard</c> in the canonical ABI. A string or list is a pointer and a count.</summary>
internal static class Layout
{
    public const int List = 8;

    /// <summary>An optional string or list: a tag, then the payload at 4.</summary>
    public const int OptionalList = 12;
    public const int ProcessId = 3 * List;
    public const int Address = List + ProcessId;
    public const int Capability = Address + List;
    public const int OptionalBlob = 4 + OptionalList + List;

    /// <summary>The end of a request or response: body, metadata and capabilities.</summary>
    public const int Content = List + OptionalList + List;
    public const int RequestTimeout = 8;
    public const int RequestContent = 24;
    public const int Request = 56;
    public const int ResponseContent = 4;
    public const int Response = ResponseContent + Content;

    /// <summary>A tag, then the payload at 8.</summary>
    public const int Message = 8 + Request;
    public const int OnExit = OptionalList;

    /// <summary>(address, request, blob?): an on-exit request, and the arguments of <c>send-and-await-response</c>.</summary>
    public const int Call = Address + Request + OptionalBlob;

    /// <summary>(address, request, context?, blob?): the arguments of <c>send-request</c>, and an item of <c>send-requests</c>.</summary>
    public const int Send = 128;

    /// <summary>Where a send error's message stands, after its kind and perhaps its target.</summary>
    public static int ErrorMessage(WitGeneration generation) => generation.HasErrorTarget() ? 40 : 8;

    public static int SendError(WitGeneration generation) => ErrorMessage(generation) + Message + OptionalBlob;
}
