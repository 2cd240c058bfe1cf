namespace ProcessLib;

public sealed partial class ProcessApp
{
    // What Rust reads as (), for a handler that returns nothing (HYP-2).
    private static readonly byte[] Null = "null"u8.ToArray();

    /// <summary>Handles the requests whose body is a <typeparamref name="TRequest"/>, and answers with the result as JSON.</summary>
    /// <typeparam name="TRequest">Any wire type. The handler of one case of a union goes before that of the whole union.</typeparam>
    /// <typeparam name="TResponse">Any wire type.</typeparam>
    public AppHandler Handle<[WireType] TRequest, [WireType] TResponse>(Func<TRequest, HandlerContext, TResponse> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        var converter = Json.GetConverter<TResponse>();
        return Add<TRequest>((value, context) => context.Reply(Json.Serialize(handler((TRequest)value!, context), converter)), null);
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
        var converter = Json.GetConverter<TResponse>();
        return Add<TRequest>(
            null,
            async (value, context) => context.Reply(Json.Serialize(await handler((TRequest)value!, context), converter)));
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
            (value, context) =>
            {
                handler((TRequest)value!, context);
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
        return Add<TRequest>(null, async (value, context) =>
        {
            await handler((TRequest)value!, context);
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
        return Handlers.AddRaw(new AppHandler(this, null) { Run = (_, context) => handler(context.Request) });
    }

    /// <inheritdoc cref="HandleRaw(Func{IncomingRequest, Response})"/>
    [RequiresService("timer:distro:sys")]
    public AppHandler HandleRaw(Func<IncomingRequest, Task<Response?>> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Handlers.AddRaw(new AppHandler(this, null) { RunAsync = (_, context) => handler(context.Request) });
    }

    /// <summary>
    /// Handles each <see cref="IncomingResponse"/> and <see cref="SendError"/> for a request that
    /// <see cref="ProcessContext.Send(Request)"/>
    /// sent with a timeout. Without this, responses are dropped and errors are logged.
    /// </summary>
    public void HandleOutcomes(Action<Message> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        var work = new AppWork("The handler of outcomes");
        Claim(message =>
        {
            if (message is IncomingRequest)
                return false;
            Execute(work, null, () =>
            {
                handler(message);
                return default(Response);
            });
            return true;
        });
    }

    private AppHandler Add<[WireType] TRequest>(
        Func<object?, HandlerContext, Response?>? run,
        Func<object?, HandlerContext, Task<Response?>>? runAsync) =>
        Handlers.Add(Json.GetConverter<TRequest>(), new AppHandler(this, typeof(TRequest)) { Run = run, RunAsync = runAsync });
}
