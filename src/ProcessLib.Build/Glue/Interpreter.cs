using ProcessLib.Build.Trimming;
using ProcessLib.Build.Wasm;

namespace ProcessLib.Build.Glue;

/// <summary>The runtime of a component that is not compiled: the pack's <c>dotnet.native.wasm</c>, which programs share.</summary>
internal static class Interpreter
{
    /// <summary>What follows, and the table slots in binding.wat, are facts of one build of the runtime.</summary>
    private const string PinnedHash = "253c57775ef06eb1ca57fdfbe66a0715415cddafe87d54cf3ea49393a2b0363d";

    public static RuntimeModule Load(Contents contents)
    {
        var original = File.ReadAllBytes(Installation.NativeRuntime);
        if (ContentHash.Of(original) != PinnedHash)
        {
            throw new BuildException(
                BuildError.Installation,
                "dotnet.native.wasm is not the build that ProcessLib.Build was made for. " +
                "Delete the package from the NuGet cache and restore.");
        }

        var module = new WasmModule(original);
        foreach (var (function, line) in module.Functions.Zip(File.ReadLines(Installation.NativeSymbols))
            .Where(pair => !pair.First.IsImport))
            (function.Name, function.Code) = (line.Split(':', 2)[1], Casts.Saturate(function.Code.ToArray()));
        module.Exports["mono_debug_init"] = module.IndexOf("mono_debug_init");
        module.MemoryPages = (module.Globals[0].Value >> 16) + 1;
        module.Table.AddRange(Enumerable.Repeat(WasmModule.Empty, RuntimeModule.GlueSlotsEnd - module.Table.Count));

        // A snapshot holds only memory, so the stack's two bounds start as the runtime's constructors leave them.
        var stackBase = module.Globals[0].Value;
        (module.Globals[2], module.Globals[3]) = ((true, stackBase - RuntimeModule.StackBytes), (true, stackBase));
        DispatchLoop.Unroll(module.Functions[module.IndexOf("mono_interp_exec_method")]);
        EmptySlots(module, Unused(contents));
        return new RuntimeModule(module, isCompiled: false);
    }

    // Code that no slot and no call reaches is left out. A host with no cache compiles all of a component at each start.
    private static void EmptySlots(WasmModule module, Func<string, bool> isUnused)
    {
        for (var slot = 0; slot < module.Table.Count; slot++)
        {
            if (module.Table[slot] != WasmModule.Empty && isUnused(module.Functions[module.Table[slot]].Name))
                module.Table[slot] = WasmModule.Empty;
        }
    }

    // There are only four answers, so that programs still share their runtime, and a host compiles it once.
    private static Func<string, bool> Unused(Contents contents)
    {
        var imports = ((string[])["System.Private.CoreLib.dll", "ProcessLib.Framework.dll"])
            .SelectMany(file => AssemblyFacts.NativeImports(File.ReadAllBytes(Path.Combine(Installation.Framework, file))))
            .ToHashSet();
        var compresses = contents.Assemblies.Any(file => file.Name == "System.IO.Compression.dll");
        return name => name.Split('_')[0] switch
        {
            "GlobalizationNative" => !contents.Switches.HasCultures || !imports.Contains(name),
            "CompressionNative" => !compresses,
            _ => name is "hot_reload_apply_changes" or "receive_debugger_agent_message",
        };
    }
}
