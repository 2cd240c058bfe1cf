using ProcessLib.Build.Glue;
using ProcessLib.Build.Wasm;

namespace ProcessLib.Build.Compiling;

/// <summary>Links a program's code with the runtime's libraries and the C library.</summary>
internal static class Linker
{
    private const string Replacement = "instead_of_";

    private static readonly string[] RuntimeLibraries =
    [
        "libmonosgen-2.0", "libmono-ee-interp", "libmono-icall-table", "libmono-wasm-eh-js", "libmono-wasm-simd",
        "libmono-component-marshal-ilgen-static", "libmono-component-debugger-stub-static",
        "libmono-component-diagnostics_tracing-stub-static", "libmono-component-hot_reload-stub-static", "libSystem.Native",
        "libSystem.IO.Compression.Native", "libz", "libSystem.Globalization.Native", "libicui18n", "libicuuc", "libicudata",
        "wasm-bundled-timezones",
    ];

    public static WasmModule Link(Workspace workspace, Contents contents, IEnumerable<string> objects)
    {
        string[] arguments =
        [
            "--no-entry", "--import-undefined", "--strip-debug", "--keep-section=name", "--compress-relocations", "--no-demangle",

            // A stack that overflows must run off the memory, and not into the runtime's data.
            "--stack-first", "-z", $"stack-size={RuntimeModule.StackBytes}", $"--table-base={RuntimeModule.GlueSlotsEnd}",
            .. RuntimeModule.Exports.Where(name => contents.Switches.HasCultures || name != "mono_wasm_load_icu_data")
                .Concat(Unwinding.Helpers)
                .Concat(NativeParts.Named(Replacement).Select(name => Replacement + name))
                .Select(name => $"--export={name}"),
            .. NativeParts.Named("__wrap_").Select(name => $"--wrap={name}"),
            .. objects,
            .. RuntimeLibraries.Select(name => Path.Combine(workspace.Mono.Runtime, name + ".a")),
            .. workspace.Llvm.Libraries,
        ];

        // A command line has no room for them all.
        File.WriteAllLines(
            workspace.PathOf("link.txt"),
            arguments.Select(argument => $"\"{argument.Replace(@"\", @"\\").Replace("\"", "\\\"")}\""));
        workspace.Llvm.Linker.Run(workspace.Folder, "--rsp-quoting=posix", "@link.txt", "-o", "linked.wasm");
        var module = new WasmModule(File.ReadAllBytes(workspace.PathOf("linked.wasm")));
        foreach (var name in NativeParts.Named(Replacement))
            Replace(module, name);
        return module;
    }

    // The linker wraps only public functions. Our instead_of_X takes the place of a private X, which it can call as private_X.
    private static void Replace(WasmModule module, string name)
    {
        var (functions, old, ours, import) =
            (module.Functions, module.IndexOf(name), module.IndexOf(Replacement + name), module.IndexOf("private_" + name));
        (functions[old], functions[import], functions[ours]) = (functions[ours], functions[old], functions[import]);
    }
}
