using System.Runtime.InteropServices;
using ProcessLib;

namespace TypedEcho;

/// <summary>Small parts that this guest plays when its name says so.</summary>
public static class Roles
{
    public const string Changer = "changer";

    /// <summary>A process named so, and then a suffix, calls the one named <see cref="Callee"/> with that suffix.</summary>
    public const string Caller = "caller";
    public const string Callee = "echo";

    /// <summary>Answers with the request's blob, whose last byte it has inverted.</summary>
    public static void RunChanger(ProcessContext process)
    {
        while (true)
        {
            var request = (IncomingRequest)process.Receive();
            var bytes = MemoryMarshal.AsMemory(request.Blob!.Bytes);
            bytes.Span[^1] ^= 0xFF;
            request.Respond(request.Body, new Blob(bytes));
        }
    }

    /// <summary>Makes as many 64-byte calls as each request says.</summary>
    public static void RunCaller(ProcessContext process)
    {
        var callee = process.Local(new ProcessId(Callee + process.Address.Process.Name[Caller.Length..], process.Package));
        var call = new Request(callee, new byte[64]) { Timeout = TimeSpan.FromMinutes(1) };
        while (true)
        {
            var order = (IncomingRequest)process.Receive();
            for (var left = BitConverter.ToInt32(order.Body.Span); left > 0; left--)
            {
                if (process.Call(call).Body.Length != call.Body.Length)
                    throw new InvalidOperationException("A call got a wrong reply.");
            }

            order.Respond("");
        }
    }
}
