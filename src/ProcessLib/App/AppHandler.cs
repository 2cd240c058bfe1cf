namespace ProcessLib;

/// <summary>Where a request came from.</summary>
[Flags]
internal enum Callers
{
    None = 0,
    Local = 1,
    Remote = 2,

    /// <summary>A web client, by the hyperapp convention. ProcessLib.Http opens handlers to it.</summary>
    Http = 4,
}

/// <summary>A handler of a <see cref="ProcessApp"/>. Only processes on this node may call it, unless it is opened to others here.</summary>
public sealed class AppHandler
{
    internal AppHandler(ProcessApp app, Type? requestType)
    {
        (App, RequestType) = (app, requestType);
        Work = new AppWork(requestType is null ? "The raw handler" : "The handler of " + requestType.Name);
    }

    internal ProcessApp App { get; }

    /// <summary>What it reads the body as, or null if it is raw.</summary>
    internal Type? RequestType { get; }

    internal Callers Callers { get; set; } = Callers.Local;

    internal AppWork Work { get; }

    /// <summary>The handler, from the body as read to its response. This or <see cref="RunAsync"/> is set.</summary>
    internal Func<object?, HandlerContext, Response?>? Run { get; init; }

    internal Func<object?, HandlerContext, Task<Response?>>? RunAsync { get; init; }

    /// <summary>Lets processes on other nodes call it too. The manifest must set <c>request_networking</c>.</summary>
    public AppHandler AllowRemote()
    {
        Callers |= Callers.Remote;
        return this;
    }

    /// <summary>Lets processes on other nodes call it, and none on this one. The manifest must set <c>request_networking</c>.</summary>
    public AppHandler RemoteOnly()
    {
        Callers = (Callers | Callers.Remote) & ~Callers.Local;
        return this;
    }

    /// <summary>Promises that it does not change the app's state, which spares serializing the state to look for a change.</summary>
    public AppHandler ReadOnly()
    {
        Work.IsReadOnly = true;
        return this;
    }
}
