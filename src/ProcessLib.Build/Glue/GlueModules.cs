using ProcessLib.Build.Wasm;
using Wasmtime;

namespace ProcessLib.Build.Glue;

/// <summary>The core modules that are the same in every component, and the component that joins them to a snapshot.</summary>
internal sealed class GlueModules
{
    // Emscripten's error numbers. Its system calls return them negated.
    private const int BadDescriptor = 8;
    private const int NoSuchFile = 44;
    private const int NotSupported = 138;

    public GlueModules(RuntimeModule runtime)
    {
        var system = Text("system");
        var stubs = runtime.Imports
            .Where(import => !system.Contains($"(export \"{import.Name}\")", StringComparison.Ordinal))
            .Select(import => Stub(import.Name, import.Type));
        Shared =
        [
            ("allocator", Module.ConvertText(Text("allocator"))),
            ("system", Module.ConvertText(system.Replace("(;stubs;)", string.Join('\n', stubs), StringComparison.Ordinal))),
            ("runtime", runtime.Code),
            ("binding", Module.ConvertText(Text("binding"))),
        ];
    }

    /// <summary>In the order of instantiation, which begins with the snapshot. Each imports from earlier ones by these names.</summary>
    public IReadOnlyList<(string Name, byte[] Bytes)> Shared { get; }

    public byte[] Wrap(byte[] snapshot)
    {
        var outline = Module.ConvertText(Text("component"));
        var modules = new Queue<byte[]>([snapshot, .. Shared.Select(module => module.Bytes)]);
        var component = new WasmWriter().Bytes(outline.AsSpan(0, WasmReader.HeaderLength));
        foreach (var (id, content) in WasmReader.Sections(outline))
            component.Section(id, id == SectionId.CoreModule ? modules.Dequeue() : content.Span);
        return component.ToArray();
    }

    private static string Stub(string name, FunctionType signature)
    {
        var head = $"(func ${name} (export \"{name}\") {signature}";
        return StubBody(name) is { } body
            ? $"{head} {body})"
            : $"""
               (data ${name} "{name}\00")
               {head} (memory.init ${name} (i32.const 0x180) (i32.const 0) (i32.const {name.Length + 1})) (call $missing_import) unreachable)
               """;
    }

    // The framework's file calls go to ProcessLib.Framework. Those of the runtime itself, and its socket calls, fail as they would on a
    // system that has none. What remains cannot be reached; docs/components.md says why for each.
    private static string? StubBody(string name) => name switch
    {
        "environ_get" or "fd_close" or "strftime" => "i32.const 0",
        "_tzset_js" or "_localtime_js" or "_gmtime_js" or "mono_wasm_console_clear" or "mono_wasm_asm_loaded" => "",
        "mono_interp_record_interp_entry" or "mono_wasm_free_method_data" or "mono_wasm_debugger_log" => "",
        "__syscall_socket" or "_mmap_js" or "_munmap_js" or "_msync_js" => $"i32.const -{NotSupported}",
        _ when name.StartsWith("__syscall_", StringComparison.Ordinal) => $"i32.const -{NoSuchFile}",
        _ when name.StartsWith("fd_", StringComparison.Ordinal) => $"i32.const {BadDescriptor}",
        _ => null,
    };

    private static string Text(string name) => Installation.Resource(name + ".wat");
}
