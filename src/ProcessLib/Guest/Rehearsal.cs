using System.Runtime.InteropServices;
using ProcessLib.Hosting;

namespace ProcessLib.Guest;

/// <summary>
/// Runs the start of a process and the message path before the snapshot, so that every instance starts with them
/// optimized, in pages that all share. (Code that is not yet optimized counts its calls, and so makes its pages private.)
/// At build time the imports do nothing, so whatever is put in the place of their result is what they seem to return.
/// </summary>
internal static unsafe class Rehearsal
{
    // The interpreter optimizes a method on its 1,000th call.
    private const int Rounds = 1100;

    /// <param name="start">Runs a program as <c>init</c> will.</param>
    public static void Run(Action<Func<Task?>> start)
    {
        // Each of the two stays short of being optimized. Otherwise it would inline what it calls just before the 1,000th call of that,
        // and every instance would make that call.
        Func<Task?>[] mains = [ProcessRuntime.Bind(Perform<int>), ProcessRuntime.Bind(Perform<long>)];
        for (var round = 0; round < Rounds; round++)
        {
            AddressCache.Clear();
            *(AbiAddress*)Glue.Result = Address("self"u8);
            start(mains[round % mains.Length]);
        }

        AddressCache.Clear();
    }

    private static void Perform<TCopy>(string[] arguments)
        where TCopy : struct
    {
        var process = ProcessContext.Current;
        Stage(isResponse: false);
        var request = (IncomingRequest)process.Receive();
        request.Respond(request.Body, request.Blob);

        Stage(isResponse: true);
        process.Call(new Request(request.Source, request.Body) { Blob = request.Blob });
        process.Send(new Request(request.Source, request.Body));
        process.Print(request.Text);
    }

    private static void Stage(bool isResponse)
    {
        var delivery = (AbiDelivery*)Glue.Result;
        *delivery = new AbiDelivery { Source = Address("peer"u8), Blob = { IsSome = true, Bytes = Slice("blob"u8) } };
        delivery->Message.IsResponse = isResponse;
        if (isResponse)
            delivery->Message.Response.Body = Slice("body"u8);
        else
            delivery->Message.Request = new AbiRequest { ExpectsResponse = true, TimeoutSeconds = 5, Body = Slice("body"u8) };
    }

    private static AbiAddress Address(ReadOnlySpan<byte> name) =>
        new()
        {
            Node = Slice("node.os"u8),
            Process =
            {
                Name = Slice(name),
                Package = Slice("package"u8),
                Publisher = Slice("publisher.os"u8),
            },
        };

    // A literal lies in the assembly's image, which never moves.
    private static AbiSlice Slice(ReadOnlySpan<byte> literal)
    {
        fixed (byte* start = &MemoryMarshal.GetReference(literal))
            return new AbiSlice { Start = start, Length = literal.Length };
    }
}
