using System.Runtime.CompilerServices;
using ProcessLib.Generated;

namespace ProcessLib;

/// <summary>
/// A contract that an app serves. A method marked <see cref="LocalAttribute"/>, <see cref="RemoteAttribute"/> or
/// <see cref="HttpAttribute"/> has those callers. Only processes on this node may call the rest, unless they are opened here.
/// </summary>
/// <typeparam name="T">The contract.</typeparam>
public sealed class ServedContract<T>
    where T : class
{
    internal ServedContract(ProcessApp app, Func<HandlerContext, T> implementation)
    {
        foreach (var source in ContractRegistry.Handlers<T>())
        {
            var (method, stopping) = (source.Method, app.Stopping);
            var name = "The handler of " + method.Title;
            var handler = source.Run is { } run
                ? app.CreateHandler(name, call => call.Reply(run(implementation(call), (ITuple)call.Value!, stopping)))
                : app.CreateHandler(
                    name, async call => call.Reply(await source.RunAsync!(implementation(call), (ITuple)call.Value!, stopping)));
            handler.Reads(source);
            if (method.IsHttpOnly)
                handler.Callers = Callers.None;
            if (method.IsRemote)
                handler.AllowRemote();
            if (method.IsReadOnly)
                handler.ReadOnly();
            Methods.Add((method, handler));
        }
    }

    internal List<(ContractMethod Method, AppHandler Handler)> Methods { get; } = [];

    /// <summary>Lets processes on other nodes call the unmarked methods too. The manifest must set <c>request_networking</c>.</summary>
    public ServedContract<T> AllowRemote()
    {
        foreach (var (method, handler) in Methods)
        {
            if (!method.IsMarked)
                handler.AllowRemote();
        }

        return this;
    }

    /// <summary>Wraps each of its methods in a filter, for which <see cref="HandlerContext.Value"/> is the tuple of arguments.</summary>
    public ServedContract<T> AddFilter(Func<HandlerContext, HandlerDelegate, ValueTask<Response?>> filter)
    {
        foreach (var (_, handler) in Methods)
            handler.AddFilter(filter);
        return this;
    }
}
