using System.Diagnostics.CodeAnalysis;
using ProcessLib.Hosting;

namespace ProcessLib.Guest;

/// <summary>
/// Runs the start of a process and the message path before the snapshot, so that every instance starts with them
/// optimized, in pages that all share. (Code that is not yet optimized counts its calls, and so makes its pages private.)
/// </summary>
internal static class Rehearsal
{
    // The interpreter optimizes a method on its 1,000th call.
    private const int Rounds = 1100;

    // Each is kept by the type that it rehearses, so a program has only those that it needs.
    private static readonly string[] Apps = ["ProcessLib.Guest.AppRehearsal", "ProcessLib.Http.WebRehearsal, ProcessLib.Http"];

    /// <param name="start">Runs a program as <c>init</c> will.</param>
    public static void Run(Action<Func<Task?>> start)
    {
        foreach (var name in Apps)
        {
            if (FindCopies(name) is { } copies)
                Repeat(start, copies);
        }

        Repeat(start, [(Action<string[]>)Perform<int>, (Action<string[]>)Perform<long>]);
        AddressCache.Clear();
    }

    [UnconditionalSuppressMessage("Trimming", "IL2057", Justification = "It is meant to be missing where it was trimmed.")]
    private static Action[]? FindCopies(string type) => Type.GetType(type)?.GetMethod("Copies")?.CreateDelegate<Func<Action[]>>()();

    // Two copies of a program take turns, so that each stays short of being optimized. Otherwise it would inline what it calls just
    // before the 1,000th call of that, and every instance would make that call.
    private static void Repeat(Action<Func<Task?>> start, Delegate[] copies)
    {
        Func<Task?>[] mains = [ProcessRuntime.Bind(copies[0]), ProcessRuntime.Bind(copies[1])];
        for (var round = 0; round < Rounds; round++)
        {
            AddressCache.Clear();
            Stage.OwnAddress();
            start(mains[round % mains.Length]);
        }
    }

    private static void Perform<TCopy>(string[] arguments)
        where TCopy : struct
    {
        var process = ProcessContext.Current;
        Stage.Request("peer"u8, isService: false, "body"u8);
        var request = (IncomingRequest)process.Receive();
        request.Respond(request.Body, request.Blob);

        Stage.Response("peer"u8, isService: false, "body"u8);
        process.Call(new Request(request.Source, request.Body) { Blob = request.Blob });
        process.Send(new Request(request.Source, request.Body));
        process.Print(request.Text);
    }
}
