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
public sealed partial class AppHandler
{
    internal AppHandler(ProcessApp app, string name, Func<HandlerContext, Response?>? run, Func<HandlerContext, Task<Response?>>? runAsync)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        (App, _run, _runAsync) = (app, run, runAsync);
        Work = new AppWork(name) { Awaits = runAsync is not null };
    }

    /// <summary>The app that it belongs to.</summary>
    public ProcessApp App { get; }

    /// <summary>What the log calls it, such as "The handler of Add".</summary>
    public string Name => Work.Name;

    /// <summary>What the app reads its requests' bodies as. It is null for a raw handler, a route and the like.</summary>
    public Type? RequestType { get; private set; }

    /// <summary>The name of its type, or its one tag if it has a converter of its own.</summary>
    internal string? RequestName { get; set; }

    /// <summary>What a typed handler answers with, for its description.</summary>
    internal Type? ResultType { get; init; }

    /// <summary>Whether its request or its response is not JSON.</summary>
    internal bool IsBinary { get; set; }

    internal Callers Callers { get; set; } = Callers.Local;

    internal AppWork Work { get; }

    /// <summary>
    /// Gives a handler from <c>CreateHandler</c> the requests whose body <paramref name="converter"/> reads, as <c>Handle</c> does for a
    /// type. It finds what was read in <see cref="HandlerContext.Value"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">It reads a type already.</exception>
    public AppHandler Reads<T>(WireConverter<T> converter) =>
        Enter(converter ?? throw new ArgumentNullException(nameof(converter)), isOwn: true);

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

    internal AppHandler Enter<T>(WireConverter<T> converter, bool isOwn)
    {
        if (RequestType is not null)
            throw new InvalidOperationException($"{Name} reads {RequestType.Name} already. Create a handler for each type.");
        (RequestType, IsBinary) = (typeof(T), IsBinary || converter.IsBinary);
        App.Handlers.Add(converter, this, isOwn);
        return this;
    }
}
