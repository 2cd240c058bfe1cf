namespace ProcessLib;

public sealed partial class ProcessApp
{
    private const string RawName = "The raw handler";

    // What Rust reads as (), for a handler that returns nothing (HYP-2).
    private static readonly byte[] Null = "null"u8.ToArray();

    /// <summary>Handles the requests whose body is a <typeparamref name="TRequest"/>, and answers with the result as JSON.</summary>
    /// <typeparam name="TRequest">Any wire type. The handler of one case of a union goes before that of the whole union.</typeparam>
    /// <typeparam name="TResponse">Any wire type.</typeparam>
    public AppHandler Handle<[WireType] TRequest, [WireType] TResponse>(Func<TRequest, HandlerContext, TResponse> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        var converter = MessageBody.ConverterOf<TResponse>();
        return Add<TRequest>(
            context => context.Reply(Json.Serialize(handler((TRequest)context.Value!, context), converter)),
            null,
            typeof(TResponse),
            converter.IsBinary);
    }

    /// <inheritdoc cref="Handle{TRequest, TResponse}(Func{TRequest, HandlerContext, TResponse})"/>
    public AppHandler Handle<[WireType] TRequest, [WireType] TResponse>(Func<TRequest, TResponse> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Handle<TRequest, TResponse>((request, _) => handler(request));
    }

    /// <inheritdoc cref="Handle{TRequest, TResponse}(Func{TRequest, HandlerContext, TResponse})"/>
    [RequiresService("timer:distro:sys")]
    public AppHandler Handle<[WireType] TRequest, [WireType] TResponse>(Func<TRequest, HandlerContext, Task<TResponse>> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        var converter = MessageBody.ConverterOf<TResponse>();
        return Add<TRequest>(
            null,
            async context => context.Reply(Json.Serialize(await handler((TRequest)context.Value!, context), converter)),
            typeof(TResponse),
            converter.IsBinary);
    }

    /// <inheritdoc cref="Handle{TRequest, TResponse}(Func{TRequest, HandlerContext, TResponse})"/>
    [RequiresService("timer:distro:sys")]
    public AppHandler Handle<[WireType] TRequest, [WireType] TResponse>(Func<TRequest, Task<TResponse>> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Handle<TRequest, TResponse>((request, _) => handler(request));
    }

    /// <summary>
    /// Handles the requests whose body is a <typeparamref name="TRequest"/>. A sender that waits is answered with <c>null</c>.
    /// </summary>
    /// <typeparam name="TRequest">Any wire type. The handler of one case of a union goes before that of the whole union.</typeparam>
    public AppHandler Handle<[WireType] TRequest>(Action<TRequest, HandlerContext> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Add<TRequest>(
            context =>
            {
                handler((TRequest)context.Value!, context);
                return context.Reply(Null);
            },
            null);
    }

    /// <inheritdoc cref="Handle{TRequest}(Action{TRequest, HandlerContext})"/>
    public AppHandler Handle<[WireType] TRequest>(Action<TRequest> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Handle<TRequest>((request, _) => handler(request));
    }

    /// <inheritdoc cref="Handle{TRequest}(Action{TRequest, HandlerContext})"/>
    [RequiresService("timer:distro:sys")]
    public AppHandler Handle<[WireType] TRequest>(Func<TRequest, HandlerContext, Task> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Add<TRequest>(null, async context =>
        {
            await handler((TRequest)context.Value!, context);
            return context.Reply(Null);
        });
    }

    /// <inheritdoc cref="Handle{TRequest}(Action{TRequest, HandlerContext})"/>
    [RequiresService("timer:distro:sys")]
    public AppHandler Handle<[WireType] TRequest>(Func<TRequest, Task> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Handle<TRequest>((request, _) => handler(request));
    }

    /// <summary>Handles the requests that no typed handler takes. The handler gives the response, or null for none.</summary>
    public AppHandler HandleRaw(Func<IncomingRequest, Response?> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Handlers.AddRaw(new AppHandler(this, RawName, context => handler(context.Request), null));
    }

    /// <inheritdoc cref="HandleRaw(Func{IncomingRequest, Response})"/>
    [RequiresService("timer:distro:sys")]
    public AppHandler HandleRaw(Func<IncomingRequest, Task<Response?>> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Handlers.AddRaw(new AppHandler(this, RawName, null, context => handler(context.Request)));
    }

    /// <summary>
    /// Handles each <see cref="IncomingResponse"/> and <see cref="SendError"/> for a request that
    /// <see cref="ProcessContext.Send(Request)"/>
    /// sent with a timeout. Without this, responses are dropped and errors are logged.
    /// </summary>
    public void HandleOutcomes(Action<Message> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        _outcomes ??= CreateHandler("The handler of outcomes", context =>
        {
            handler((Message)context.Value!);
            return default(Response);
        });
    }

    private AppHandler Add<[WireType] TRequest>(
        Func<HandlerContext, Response?>? run,
        Func<HandlerContext, Task<Response?>>? runAsync,
        Type? result = null,
        bool isBinary = false) =>
        new AppHandler(this, "The handler of " + typeof(TRequest).Name, run, runAsync)
        {
            ResultType = result ?? typeof(Unit),
            IsBinary = isBinary,
        }.Enter(MessageBody.ConverterOf<TRequest>().Exact, isOwn: false);
}
