using ProcessLib;

namespace CaseRunner;

/// <summary>Each request names a case. The response says whether it returned or threw, and what, with NULs between the parts.</summary>
internal static class Program
{
    private static async Task Main()
    {
        var process = ProcessContext.Current;
        while (await process.ReceiveAsync() is IncomingRequest request)
            request.Respond(await RunAsync(request.Text));
    }

    // Being async, this also undoes a case's change to the current culture.
    private static async Task<string> RunAsync(string name)
    {
        try
        {
            return "returned\0" + await Catalog.RunAsync(name);
        }
        catch (Exception error)
        {
            return $"threw\0{error.GetBaseException().Message}\0{error}";
        }
    }
}
