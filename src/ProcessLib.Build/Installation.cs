using System.Runtime.InteropServices;

namespace ProcessLib.Build;

/// <summary>The files that ship beside this program.</summary>
internal static class Installation
{
    public static string Framework { get; } = Path.Combine(AppContext.BaseDirectory, "framework");

    public static string NativeRuntime { get; } = Path.Combine(Framework, "dotnet.native.wasm");

    public static string CultureData { get; } = Path.Combine(Framework, "icudt.dat");

    /// <summary>The copy that was precompiled for this platform, if there is one.</summary>
    public static string Trimmer { get; } =
        Path.Combine(AppContext.BaseDirectory, "illink", RuntimeInformation.RuntimeIdentifier, "illink.dll") is var precompiled
        && File.Exists(precompiled)
            ? precompiled
            : Path.Combine(AppContext.BaseDirectory, "illink", "illink.dll");

    /// <summary>Changes with this program's code and glue, and with the framework.</summary>
    public static string Version { get; } =
        $"{typeof(Installation).Module.ModuleVersionId} {File.ReadAllText(Path.Combine(Framework, "version.txt"))}";
}
