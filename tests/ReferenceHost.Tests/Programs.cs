using System.Text;

namespace ProcessLib.Tests;

/// <summary>Lets a file whose text is <c>echo</c> stand for a component, where the test is about the kernel and not about Wasm.</summary>
internal static class Programs
{
    public static ProcessProgram? Load(string path, ReadOnlyMemory<byte> file) =>
        Encoding.UTF8.GetString(file.Span) == "echo" ? ProcessProgram.InProcess(Echo) : null;

    public static void Echo(ProcessContext process)
    {
        while (true)
        {
            if (process.Receive() is IncomingRequest request)
                request.Respond(request.Body, request.Blob);
        }
    }
}
