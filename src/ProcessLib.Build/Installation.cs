using System.Runtime.InteropServices;

namespace ProcessLib.Build;

/// <summary>The files that ship beside this program.</summary>
internal static class Installation
{
    public static string Framework { get; } = Path.Combine(AppContext.BaseDirectory, "framework");

    public static string NativeRuntime { get; } = Path.Combine(Framework, "dotnet.native.wasm");

    /// <summary>The copy that was precompiled for this platform, if there is one.</summary>
    public static string Trimmer { get; } =
        Path.Combine(AppContext.BaseDirectory, "illink", RuntimeInformation.RuntimeIdentifier, "illink.dll") is var precompiled
        && File.Exists(precompiled)
            ? precompiled
            : Path.Combine(AppContext.BaseDirectory, "illink", "illink.dll");

    /// <summary>Changes with this program's code and glue, and so with the runtime pack that they pin.</summary>
    public static string Version { get; } = typeof(Installation).Module.ModuleVersionId.ToString();
}
