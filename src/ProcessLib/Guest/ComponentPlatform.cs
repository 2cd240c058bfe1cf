using ProcessLib.Hosting;

namespace ProcessLib.Guest;

/// <summary>The platform inside a component: each method calls the import of the same name.</summary>
internal sealed unsafe class ComponentPlatform : IProcessPlatform
{
    public TimeProvider Time => TimeProvider.System;

    public long RunBackgroundWork() => Glue.IsIdle ? -1 : BackgroundWork.Run();

    public void Wake()
    {
        // There is no other thread to call this.
    }

    public void PrintToTerminal(byte verbosity, string message)
    {
        var print = new AbiPrint { Verbosity = verbosity, Message = AbiWriter.Text(message) };
        Glue.Call(GlueCall.Print, &print);
    }

    public Address Our() => AbiReader.Address((AbiAddress*)Get(GlueCall.Our));

    public OnExit GetOnExit() => AbiReader.OnExit((AbiOnExit*)Get(GlueCall.GetOnExit));

    public void SetOnExit(OnExit onExit)
    {
        var encoded = AbiWriter.OnExit(onExit);
        Glue.Call(GlueCall.SetOnExit, &encoded);
    }

    public byte[]? GetState()
    {
        var state = (AbiOptionalSlice*)Get(GlueCall.GetState);
        return state->IsSome ? AbiReader.Bytes(&state->Value) : null;
    }

    public void SetState(ReadOnlyMemory<byte> bytes)
    {
        fixed (byte* start = bytes.Span)
            Pass(GlueCall.SetState, new AbiSlice { Start = start, Length = bytes.Length });
    }

    public void ClearState() => Glue.Call(GlueCall.ClearState);

    public ProcessId? Spawn(SpawnOptions options, out SpawnError error)
    {
        var spawn = new AbiSpawn
        {
            WasmPath = AbiWriter.Text(options.WasmPath),
            OnExit = AbiWriter.OnExit(options.OnExit),
            Capabilities = AbiWriter.Capabilities(options.Capabilities),
            Grants = AbiWriter.Grants(options.Grants),
            IsPublic = options.IsPublic,
        };
        AbiWriter.OptionalText(&spawn.Name, options.Name);
        Glue.Call(GlueCall.Spawn, &spawn);
        var result = (AbiSpawnResult*)Glue.Result;
        error = result->IsError ? (SpawnError)result->Error : default;
        return result->IsError ? null : AbiReader.ProcessId(&result->Process);
    }

    public void SaveCapabilities(IReadOnlyList<Capability> capabilities) =>
        Pass(GlueCall.SaveCapabilities, AbiWriter.Capabilities(capabilities));

    public void DropCapabilities(IReadOnlyList<Capability> capabilities) =>
        Pass(GlueCall.DropCapabilities, AbiWriter.Capabilities(capabilities));

    public IReadOnlyList<Capability> OurCapabilities() => AbiReader.Capabilities((AbiSlice*)Get(GlueCall.OurCapabilities));

    public Message Receive() => ReceiveOrWake();

    public Message ReceiveOrWake()
    {
        var source = Glue.Call(GlueCall.Receive);
        var delivery = (AbiDelivery*)Glue.Result;
        return delivery->IsError ? AbiReader.Error(delivery, &delivery->ErrorContext) : AbiReader.Message(delivery, source);
    }

    public bool HasBlob() => Glue.Call(GlueCall.HasBlob) != 0;

    public Blob? GetBlob() => AbiReader.Blob((AbiOptionalBlob*)Get(GlueCall.GetBlob));

    public Blob? LastBlob() => AbiReader.Blob((AbiOptionalBlob*)Get(GlueCall.LastBlob));

    public void SendRequest(Request request)
    {
        AbiSend send = default;
        AbiWriter.Context(&send.Context, request);
        Send(GlueCall.SendRequest, request, &send.Target, &send.Request, &send.Blob);
    }

    public void SendBody(Address target, byte[] body)
    {
        AbiSend send = default;
        send.Target = *AddressCache.Encode(target);
        fixed (byte* start = body)
        {
            send.Request.Body.Start = start;
            send.Request.Body.Length = body.Length;
            Glue.Call(GlueCall.SendRequest, &send);
        }
    }

    public void SendRequests(IReadOnlyList<Request> requests) => Pass(GlueCall.SendRequests, AbiWriter.Requests(requests));

    public void SendResponse(Response response)
    {
        AbiRespond respond = default;
        respond.Response.Inherit = response.Inherit;
        if (response.Metadata is not null)
            AbiWriter.OptionalText(&respond.Response.Metadata, response.Metadata);
        if (response.Capabilities != AbiWriter.NoCapabilities)
            respond.Response.Capabilities = AbiWriter.Capabilities(response.Capabilities);
        CallPinned(GlueCall.SendResponse, &respond, &respond.Response.Body, response.Body.Span, &respond.Blob, response.Blob);
    }

    public Message SendAndAwaitResponse(Request request)
    {
        AbiCall call = default;
        var source = Send(GlueCall.SendAndAwaitResponse, request, &call.Target, &call.Request, &call.Blob);
        var delivery = (AbiDelivery*)Glue.Result;
        return delivery->IsError ? AbiReader.Error(delivery, null) : AbiReader.Message(delivery, source);
    }

    // The target is the first of the arguments.
    private static int Send(GlueCall call, Request request, AbiAddress* target, AbiRequest* place, AbiOptionalBlob* blob)
    {
        AbiWriter.RequestHead(place, request);
        *target = *AddressCache.Encode(request.Target);
        return CallPinned(call, target, &place->Body, request.Body.Span, blob, request.Blob);
    }

    // The host reads a body and a blob from where they are.
    private static int CallPinned(
        GlueCall call,
        void* arguments,
        AbiSlice* bodyPlace,
        ReadOnlySpan<byte> body,
        AbiOptionalBlob* blobPlace,
        Blob? blob)
    {
        fixed (byte* bodyStart = body)
        {
            bodyPlace->Start = bodyStart;
            bodyPlace->Length = body.Length;
            if (blob is null)
                return Glue.Call(call, arguments);
            fixed (byte* blobStart = AbiWriter.BlobHead(blobPlace, blob))
            {
                blobPlace->Bytes.Start = blobStart;
                return Glue.Call(call, arguments);
            }
        }
    }

    private static void* Get(GlueCall call)
    {
        Glue.Call(call);
        return Glue.Result;
    }

    private static void Pass(GlueCall call, AbiSlice list) => Glue.Call(call, &list);
}
