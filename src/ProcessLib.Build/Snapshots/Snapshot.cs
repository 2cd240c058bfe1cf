using ProcessLib.Build.Glue;
using ProcessLib.Build.Trimming;
using Wasmtime;

namespace ProcessLib.Build.Snapshots;

/// <summary>
/// Boots the runtime and warms the SDK at build time, so that a process starts from that memory. None of the program's code runs.
/// </summary>
internal static class Snapshot
{
    // The start of memory is the glue's.
    private const int GlueBytes = 1024;

    // Where binding.wat looks for the method that init calls.
    private const int EntryAddress = 0x110;

    // Where allocator.wat keeps arrays that the collector must see.
    private const int RootsAddress = 0x130;
    private const int RootsLength = 16;

    // Every busy instance dirties its whole nursery, so that is small. Compiled code fills it much sooner. The ratio keeps full collections
    // as rare as with a larger one.
    private const string InterpretedCollector = "nursery-size=512k,default-allowance-ratio=10";
    private const string CompiledCollector = "nursery-size=2m";

    // The jiterpreter makes Wasm modules as it runs, which takes a JavaScript host.
    private static readonly string[] Options =
        ["--no-jiterpreter-traces-enabled", "--no-jiterpreter-interp-entry-enabled", "--no-jiterpreter-jit-call-enabled"];

    /// <returns>A module that defines the memory.</returns>
    public static byte[] Take(RuntimeModule runtime, GlueModules glue, Contents contents)
    {
        using var sandbox = new Sandbox(runtime, glue);
        try
        {
            Boot(sandbox, contents, runtime.IsCompiled);
            Prepare(sandbox);
        }
        catch (WasmtimeException e)
        {
            var cause = sandbox.Errors.Length > 0 ? sandbox.Errors : (e.InnerException ?? e).Message;
            throw new BuildException(
                BuildError.Snapshot,
                $"The runtime could not load {contents.Program}. " +
                $"Check that ProcessLib and ProcessLib.Build have the same version. {cause}");
        }

        FillHoles(sandbox);
        var image = sandbox.Memory.GetSpan(0, sandbox.Call("sbrk", 0));
        image[Math.Max(GlueBytes, runtime.StackBase - RuntimeModule.StackBytes)..runtime.StackBase].Clear();
        return MemoryModule.FromImage(image);
    }

    private static void Boot(Sandbox sandbox, Contents contents, bool isCompiled)
    {
        sandbox.Call("__wasm_call_ctors");
        AddFiles(sandbox, contents);
        (string, string)[] variables =
        [
            ("TZ", "UTC"),
            ("MONO_GC_PARAMS", isCompiled ? CompiledCollector : InterpretedCollector),
            ("DOTNET_SYSTEM_TIMEZONE_INVARIANT", contents.Switches.HasTimeZones ? "false" : "true"),
        ];
        foreach (var (name, value) in variables)
            sandbox.Call("mono_wasm_setenv", sandbox.Copy(name), sandbox.Copy(value));
        sandbox.Call("mono_wasm_parse_runtime_options", Options.Length, sandbox.Copy(Options));

        (string Name, string Value)[] properties =
            [
                ("APP_CONTEXT_BASE_DIRECTORY", "/pkg/"),
                ("RUNTIME_IDENTIFIER", "browser-wasm"),
                ("ProcessLib.Program", contents.Program),
                ("ProcessLib.Initializers", isCompiled ? string.Join('/', WithInitializers(contents)) : ""),
                .. contents.Switches.All,
            ];
        var names = sandbox.Copy(properties.Select(property => property.Name));
        var values = sandbox.Copy(properties.Select(property => property.Value));
        sandbox.Call("mono_wasm_load_runtime", 0, properties.Length, names, values);
        if (isCompiled)
            sandbox.Call("load_instances");
        sandbox.Call("mono_wasm_register_root", RootsAddress, RootsLength, 0);
    }

    /// <summary>The assemblies that have a module initializer, the program last.</summary>
    private static IEnumerable<string> WithInitializers(Contents contents) => contents.Assemblies
        .Where(file => AssemblyFacts.HasModuleInitializer(file.Bytes))
        .Select(file => Path.GetFileNameWithoutExtension(file.Name))
        .OrderBy(name => name == contents.Program);

    private static void AddFiles(Sandbox sandbox, Contents contents)
    {
        foreach (var (name, bytes) in contents.Assemblies.Concat(contents.LineTables))
            sandbox.Call("mono_wasm_add_assembly", sandbox.Copy(name), sandbox.Copy(bytes), bytes.Length);
        foreach (var (culture, (name, bytes)) in contents.Satellites)
            sandbox.Call("mono_wasm_add_satellite_assembly", sandbox.Copy(name), sandbox.Copy(culture), sandbox.Copy(bytes), bytes.Length);
        if (contents.Switches.HasCultures)
            sandbox.Call("mono_wasm_load_icu_data",
                sandbox.Copy(IcuData.WithoutFormats(File.ReadAllBytes(Installation.CultureData)), alignment: 16));

        // The interpreter then notes which IL each instruction came from. It still optimizes, which it would not for a debugger.
        if (contents.LineTables.Count > 0)
            sandbox.EnableLineNumbers();
    }

    private static void Prepare(Sandbox sandbox)
    {
        var library = sandbox.Call("mono_wasm_assembly_load", sandbox.Copy("ProcessLib"));
        var entry = sandbox.Call("mono_wasm_assembly_find_class", library, sandbox.Copy("ProcessLib.Guest"), sandbox.Copy("GuestEntry"));
        var enter = sandbox.Call("mono_wasm_assembly_find_method", entry, sandbox.Copy("Enter"), 0);
        sandbox.Call("mono_wasm_invoke_jsexport", enter, 0);
        sandbox.Memory.WriteInt32(EntryAddress, enter);
    }

    /// <summary>
    /// Takes every block that start-up freed, and zeroes it. Zeros take no room in the file, and an instance's own allocations
    /// then lie together at the end, where they would otherwise each make a shared page private.
    /// </summary>
    private static void FillHoles(Sandbox sandbox)
    {
        var end = sandbox.Call("sbrk", 0);
        foreach (var size in (int[])[32764, 4092, 508, 60, 12])
        {
            int block;
            while ((block = sandbox.Call("malloc", size)) + size <= end)
                sandbox.Memory.GetSpan(block, size).Clear();
            sandbox.Call("free", block);
        }
    }
}
