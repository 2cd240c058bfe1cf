using System.Runtime.CompilerServices;
using ProcessLib;

namespace CaseRunner;

/// <summary>Each request names a case. The response says whether it returned or threw, and what, with NULs between the parts.</summary>
internal static class Program
{
    [ModuleInitializer]
    internal static void Initialize() => AppContext.SetSwitch(nameof(CaseRunner), true);

    private static async Task Main()
    {
        // It reads no static field, since that alone would have the initializer run.
        if (!AppContext.TryGetSwitch(nameof(CaseRunner), out _))
            throw new InvalidOperationException("The module's initializer has not run.");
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
