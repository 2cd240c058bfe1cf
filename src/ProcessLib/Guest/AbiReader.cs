using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace ProcessLib.Guest;

/// <summary>Copies what the host wrote into objects that own their data.</summary>
internal static unsafe class AbiReader
{
    /// <param name="delivery">The result of the call.</param>
    /// <param name="cachedSource">Where the glue found the source in the <see cref="AddressCache"/>, or -1.</param>
    public static Message Message(AbiDelivery* delivery, int cachedSource)
    {
        var source = AddressCache.Resolve(cachedSource, &delivery->Source);
        var blob = delivery->Blob.IsSome ? Blob(&delivery->Blob) : null;
        if (delivery->Message.IsResponse)
            return Response(source, &delivery->Message, blob);

        // Most messages have neither metadata nor capabilities, and in an interpreter every call that is not made counts.
        var request = &delivery->Message.Request;
        var body = Bytes(&request->Body);
        return new IncomingRequest(source, body)
        {
            BodyArray = body,
            Inherit = request->Inherit,
            TimeoutSeconds = request->ExpectsResponse ? request->TimeoutSeconds : null,
            Blob = blob,
            Metadata = request->Metadata.IsSome ? Metadata(&request->Metadata.Value) : null,
            Capabilities = request->Capabilities.Length == 0 ? AbiWriter.NoCapabilities : Capabilities(&request->Capabilities),
        };
    }

    public static SendError Error(AbiDelivery* delivery, AbiOptionalSlice* context)
    {
        // Only a request can fail (MSG-15), but the type allows a response, which is then reported in a request's form.
        var message = &delivery->ErrorMessage;
        var response = &message->Response;
        var request = message->IsResponse
            ? new AbiRequest
            {
                Inherit = response->Inherit,
                Body = response->Body,
                Metadata = response->Metadata,
                Capabilities = response->Capabilities,
            }
            : message->Request;
        var failed = Request(&delivery->ErrorTarget, &request, &delivery->ErrorBlob);
        if (context is not null && context->IsSome)
            failed = failed with { Context = Bytes(&context->Value) };
        return new SendError((SendErrorKind)delivery->ErrorKind, failed);
    }

    public static OnExit OnExit(AbiOnExit* onExit)
    {
        if ((OnExitKind)onExit->Kind != OnExitKind.Requests)
            return (OnExitKind)onExit->Kind == OnExitKind.None ? ProcessLib.OnExit.None : ProcessLib.OnExit.Restart;
        var requests = new Request[onExit->Requests.Length];
        var call = (AbiCall*)onExit->Requests.Start;
        for (var i = 0; i < requests.Length; i++, call++)
            requests[i] = Request(&call->Target, &call->Request, &call->Blob);
        return ProcessLib.OnExit.Send(requests);
    }

    public static Capability[] Capabilities(AbiSlice* list)
    {
        var capabilities = new Capability[list->Length];
        var capability = (AbiCapability*)list->Start;
        for (var i = 0; i < capabilities.Length; i++, capability++)
            capabilities[i] = new Capability(Address(&capability->Issuer), Text(&capability->Params));
        return capabilities;
    }

    public static Address Address(AbiAddress* address) => new(Text(&address->Node), ProcessId(&address->Process), default);

    public static ProcessId ProcessId(AbiProcessId* id) =>
        new(Text(&id->Name), new PackageId(Text(&id->Package), Text(&id->Publisher), default), default(Unchecked));

    public static Blob? Blob(AbiOptionalBlob* blob) => blob->IsSome ? new Blob(Bytes(&blob->Bytes), OptionalText(&blob->Mime)) : null;

    public static byte[] Bytes(AbiSlice* slice)
    {
        if (slice->Length >= LargeArrays.MinLength && LargeArrays.Take(slice) is { } array)
            return array;
        var bytes = new byte[slice->Length];
        Unsafe.CopyBlockUnaligned(ref MemoryMarshal.GetArrayDataReference(bytes), ref *slice->Start, (uint)slice->Length);
        return bytes;
    }

    private static IncomingResponse Response(Address source, AbiMessage* message, Blob? blob)
    {
        var response = &message->Response;
        var result = new IncomingResponse(source, Bytes(&response->Body))
        {
            Inherit = response->Inherit,
            Blob = blob,
            Metadata = OptionalText(&response->Metadata),
            Capabilities = response->Capabilities.Length == 0 ? AbiWriter.NoCapabilities : Capabilities(&response->Capabilities),
        };
        if (message->Context.IsSome)
            result.OwnContext = Bytes(&message->Context.Value);
        return result;
    }

    private static Request Request(AbiAddress* target, AbiRequest* request, AbiOptionalBlob* blob) =>
        new(Address(target), Bytes(&request->Body))
        {
            Inherit = request->Inherit,
            TimeoutSeconds = request->ExpectsResponse ? request->TimeoutSeconds : null,
            Blob = Blob(blob),
            Metadata = OptionalText(&request->Metadata),
            Capabilities = Capabilities(&request->Capabilities),
        };

    private static string? OptionalText(AbiOptionalSlice* text) => text->IsSome ? Text(&text->Value) : null;

    // The mark has 23 bytes, which three overlapping words cover.
    private static string Metadata(AbiSlice* text)
    {
        fixed (byte* mark = ErrorResponse.MarkBytes)
        {
            var given = text->Start;
            return text->Length == 23 && *(long*)given == *(long*)mark && *(long*)(given + 8) == *(long*)(mark + 8)
                && *(long*)(given + 15) == *(long*)(mark + 15) ? ErrorResponse.Mark : Text(text);
        }
    }

    private static string Text(AbiSlice* text) => text->Length == 0 ? "" : Encoding.UTF8.GetString(text->Start, text->Length);
}
