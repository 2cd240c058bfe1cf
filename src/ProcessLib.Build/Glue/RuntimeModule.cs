using ProcessLib.Build.Wasm;

namespace ProcessLib.Build.Glue;

/// <summary>The .NET runtime as a core module, split into its code and the data that it starts from.</summary>
internal sealed class RuntimeModule
{
    /// <summary>The table's slots from 4500 up to this are for binding.wat.</summary>
    public const int GlueSlotsEnd = 4600;

    public const int StackBytes = 5 << 20;

    /// <summary>What the snapshot and binding.wat call.</summary>
    public static readonly string[] Exports =
    [
        "__wasm_call_ctors", "malloc", "free", "memalign", "sbrk", "mono_debug_init", "mono_background_exec", "mono_jiterp_try_newarr",
        "mono_wasm_add_assembly", "mono_wasm_add_satellite_assembly", "mono_wasm_assembly_find_class", "mono_wasm_assembly_find_method",
        "mono_wasm_assembly_load", "mono_wasm_execute_timer", "mono_wasm_invoke_jsexport", "mono_wasm_load_icu_data",
        "mono_wasm_load_runtime", "mono_wasm_parse_runtime_options", "mono_wasm_register_root", "mono_wasm_setenv",
        "load_instances",
    ];

    /// <param name="module">Its first global is the stack pointer.</param>
    /// <param name="isCompiled">Whether it holds a program's own code, and so is no other's.</param>
    public RuntimeModule(WasmModule module, bool isCompiled)
    {
        KeepOnlyOurExports(module);
        var code = new CodeModule(module);
        (Code, Imports, IsCompiled) = (code.Write(), [.. code.Imports], isCompiled);
        (Data, MemoryPages, StackBase) = (module.Data, module.MemoryPages, module.Globals[0].Value);
    }

    /// <summary>A module with no data, which imports its memory from <c>snapshot</c> and its functions from <c>system</c>.</summary>
    public byte[] Code { get; }

    public bool IsCompiled { get; }

    public IReadOnlyList<(string Name, FunctionType Type)> Imports { get; }

    /// <summary>The content of the data section.</summary>
    public ReadOnlyMemory<byte> Data { get; }

    public int MemoryPages { get; }

    /// <summary>The C stack grows down from here.</summary>
    public int StackBase { get; }

    /// <summary>The rest are for a browser's scripts.</summary>
    private static void KeepOnlyOurExports(WasmModule module)
    {
        foreach (var unused in module.Exports.Keys.Except(Exports).ToList())
            module.Exports.Remove(unused);
    }
}
