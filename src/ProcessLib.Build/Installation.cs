using System.Reflection;
using System.Runtime.InteropServices;

namespace ProcessLib.Build;

/// <summary>The files that ship beside this program.</summary>
internal static class Installation
{
    public static string Framework { get; } = Path.Combine(AppContext.BaseDirectory, "framework");

    public static string NativeRuntime { get; } = Path.Combine(Framework, "dotnet.native.wasm");

    /// <summary>The name of each of its functions.</summary>
    public static string NativeSymbols { get; } = Path.Combine(Framework, "dotnet.native.js.symbols");

    public static string CultureData { get; } = Path.Combine(Framework, "icudt.dat");

    /// <summary>The copy that was precompiled for this platform, if there is one.</summary>
    public static string Trimmer { get; } =
        Path.Combine(AppContext.BaseDirectory, "illink", RuntimeInformation.RuntimeIdentifier, "illink.dll") is var precompiled
        && File.Exists(precompiled)
            ? precompiled
            : Path.Combine(AppContext.BaseDirectory, "illink", "illink.dll");

    /// <summary>The version of the packages that the framework came from.</summary>
    public static string RuntimeVersion { get; } =
        typeof(Installation).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(one => one.Key == "RuntimePackVersion").Value!;

    /// <summary>Changes with the patched framework.</summary>
    public static string FrameworkVersion { get; } = File.ReadAllText(Path.Combine(Framework, "version.txt"));

    /// <summary>Changes with this program's code and glue, and with the framework.</summary>
    public static string Version { get; } = $"{typeof(Installation).Module.ModuleVersionId} {FrameworkVersion}";

    private static HashSet<string?> Assemblies =>
        field ??= [.. Directory.GetFiles(Framework, "*.dll").Select(Path.GetFileNameWithoutExtension)];

    /// <summary>Whether the framework has an assembly of this name.</summary>
    public static bool HasAssembly(string name) => Assemblies.Contains(name);

    /// <summary>Loads the trimmer's own copy of the library that reads assemblies. Call it before any method that uses that.</summary>
    public static void LoadCecil() => Assembly.LoadFrom(Path.Combine(Path.GetDirectoryName(Trimmer)!, "Mono.Cecil.dll"));

    /// <summary>A source file that this program holds.</summary>
    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Installation).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
