using System.Reflection;
using System.Runtime.InteropServices;
using Wasmtime;

namespace ProcessLib.Build.Snapshots;

/// <summary>Wasmtime's compiler that does not optimize, for code that runs only once. The .NET binding refuses to name it.</summary>
internal static class Winch
{
    private const byte Strategy = 2;

    public static void UseIn(Config config)
    {
        var handle = typeof(Config).GetProperty("NativeHandle", BindingFlags.NonPublic | BindingFlags.Instance)!;
        SetStrategy((SafeHandle)handle.GetValue(config)!, Strategy);
    }

    [DllImport("wasmtime", EntryPoint = "wasmtime_config_strategy_set")]
    private static extern void SetStrategy(SafeHandle config, byte strategy);
}
