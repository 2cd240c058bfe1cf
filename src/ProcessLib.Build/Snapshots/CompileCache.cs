using System.Runtime.InteropServices;
using Wasmtime;

namespace ProcessLib.Build.Snapshots;

/// <summary>
/// Keeps the compiled runtime, which takes seconds to make, in a folder of the user's own. Without one, the build is only slower.
/// </summary>
internal static class CompileCache
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    public static Module Load(Engine engine, string name, byte[] wasm)
    {
        var key = ContentHash.Of([
            ContentHash.Of(wasm),
            typeof(Engine).Module.ModuleVersionId.ToString(),
            RuntimeInformation.RuntimeIdentifier,
        ]);
        Module? module = null;
        try
        {
            if (PrivateFolder.InUserCache("build") is { } folder)
            {
                PrivateFolder.Create(folder);
                var path = Path.Combine(folder, key + ".cwasm");
                using var turn = WaitForTurn(path + ".lock");
                if ((module = Read(engine, name, path)) is null)
                {
                    module = Module.FromBytes(engine, name, wasm);
                    File.WriteAllBytes(path + ".new", module.Serialize());
                    File.Move(path + ".new", path, overwrite: true);
                }
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            Console.WriteLine($"The compiled runtime is not cached: {e.Message}");
        }

        return module ?? Module.FromBytes(engine, name, wasm);
    }

    private static Module? Read(Engine engine, string name, string path)
    {
        try
        {
            return File.Exists(path) ? Module.DeserializeFile(engine, name, path) : null;
        }
        catch (WasmtimeException)
        {
            // It is damaged, or was compiled for another processor.
            return null;
        }
    }

    // Projects build in parallel. The first compiles, and the others wait for its result.
    private static FileStream WaitForTurn(string path)
    {
        for (var start = TimeProvider.System.GetTimestamp(); ; Thread.Sleep(50))
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (File.Exists(path) && TimeProvider.System.GetElapsedTime(start) < Patience)
            {
            }
        }
    }
}
