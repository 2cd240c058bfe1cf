using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Wasmtime;

namespace ProcessLib.Build.Snapshots;

/// <summary>
/// Keeps the compiled runtime, which takes seconds to make, in a folder of the user's own. Without one, the build is only slower.
/// An entry ends in its SHA-256, because Wasmtime would run a damaged one.
/// </summary>
internal static class CompileCache
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    public static Module Load(Engine engine, string name, byte[] wasm, string? folder)
    {
        var key = ContentHash.Of([
            ContentHash.Of(wasm),
            typeof(Engine).Module.ModuleVersionId.ToString(),
            RuntimeInformation.RuntimeIdentifier,
        ]);
        Module? module = null;
        try
        {
            if (folder is not null)
            {
                PrivateFolder.Create(folder);
                var path = Path.Combine(folder, key + ".cwasm");
                using var turn = WaitForTurn(path + ".lock");
                if ((module = Read(engine, name, path)) is null)
                {
                    module = Module.FromBytes(engine, name, wasm);
                    var code = module.Serialize();
                    File.WriteAllBytes(path + ".new", code);
                    File.AppendAllBytes(path + ".new", SHA256.HashData(code));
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
        var entry = File.Exists(path) ? File.ReadAllBytes(path) : [];
        var code = entry.AsSpan(0, Math.Max(0, entry.Length - SHA256.HashSizeInBytes));
        try
        {
            return entry.AsSpan(code.Length).SequenceEqual(SHA256.HashData(code)) ? Module.Deserialize(engine, name, code) : null;
        }
        catch (WasmtimeException)
        {
            // It was compiled for another processor.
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
