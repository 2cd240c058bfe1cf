using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// Wasmtime's C API, from the native library in the Wasmtime package. A returned <c>nint</c> is mostly an error, or zero.
/// </summary>
/// <remarks>
/// The package's own classes make an object of every byte of a component value, cannot define a resource, and allocate on each
/// call across the boundary. Names that are passed as a string and a length are ours, and ASCII.
/// </remarks>
internal static unsafe partial class Libwasmtime
{
    /// <summary>The version whose structures are mirrored here. They change between major versions.</summary>
    public const int MajorVersion = 50;

    /// <summary>The version under which that release defines WASI. A guest may import any 0.2.</summary>
    public const string WasiVersion = "0.2.12";

    private const string Library = "wasmtime";

    // Engine

    [LibraryImport(Library)]
    public static partial nint wasm_config_new();

    [LibraryImport(Library)]
    public static partial void wasmtime_config_epoch_interruption_set(nint config, [MarshalAs(UnmanagedType.U1)] bool enable);

    [LibraryImport(Library)]
    public static partial void wasmtime_config_memory_may_move_set(nint config, [MarshalAs(UnmanagedType.U1)] bool enable);

    [LibraryImport(Library)]
    public static partial void wasmtime_config_signals_based_traps_set(nint config, [MarshalAs(UnmanagedType.U1)] bool enable);

    [LibraryImport(Library)]
    public static partial void wasmtime_config_wasm_threads_set(nint config, [MarshalAs(UnmanagedType.U1)] bool enable);

    [LibraryImport(Library)]
    public static partial void wasmtime_config_wasm_memory64_set(nint config, [MarshalAs(UnmanagedType.U1)] bool enable);

    [LibraryImport(Library)]
    public static partial void wasmtime_config_wasm_gc_set(nint config, [MarshalAs(UnmanagedType.U1)] bool enable);

    [LibraryImport(Library)]
    public static partial void wasmtime_config_wasm_branch_hinting_set(nint config, [MarshalAs(UnmanagedType.U1)] bool enable);

    [LibraryImport(Library)]
    public static partial void wasmtime_config_wasm_exceptions_set(nint config, [MarshalAs(UnmanagedType.U1)] bool enable);

    [LibraryImport(Library)]
    public static partial void wasmtime_config_wasm_component_model_async_set(nint config, [MarshalAs(UnmanagedType.U1)] bool enable);

    [LibraryImport(Library)]
    public static partial void wasmtime_config_macos_use_mach_ports_set(nint config, [MarshalAs(UnmanagedType.U1)] bool enable);

    [LibraryImport(Library)]
    public static partial void wasmtime_config_max_wasm_stack_set(nint config, nuint bytes);

    [LibraryImport(Library)]
    public static partial nint wasm_engine_new_with_config(nint config);

    [LibraryImport(Library)]
    public static partial void wasm_engine_delete(nint engine);

    [LibraryImport(Library)]
    public static partial void wasmtime_engine_increment_epoch(NativeHandle engine);

    // Errors

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint wasmtime_error_new(string message);

    [LibraryImport(Library)]
    public static partial void wasmtime_error_message(nint error, NativeVector* message);

    [LibraryImport(Library)]
    public static partial void wasmtime_error_delete(nint error);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint wasmtime_trap_new(string message, nuint length);

    [LibraryImport(Library)]
    public static partial void wasm_trap_message(nint trap, NativeVector* message);

    [LibraryImport(Library)]
    public static partial void wasm_trap_delete(nint trap);

    [LibraryImport(Library)]
    public static partial void wasm_byte_vec_new_uninitialized(NativeVector* vector, nuint count);

    [LibraryImport(Library)]
    public static partial void wasm_byte_vec_delete(NativeVector* vector);

    // Compiled code

    [LibraryImport(Library)]
    public static partial nint wasmtime_module_new(NativeHandle engine, ReadOnlySpan<byte> wasm, nuint length, out nint module);

    [LibraryImport(Library)]
    public static partial nint wasmtime_module_serialize(NativeHandle module, out NativeVector bytes);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint wasmtime_module_deserialize_file(NativeHandle engine, string path, out nint module);

    [LibraryImport(Library)]
    public static partial void wasmtime_module_delete(nint module);

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_new(NativeHandle engine, ReadOnlySpan<byte> wasm, nuint length, out nint component);

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_serialize(NativeHandle component, out NativeVector bytes);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint wasmtime_component_deserialize_file(NativeHandle engine, string path, out nint component);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_delete(nint component);

    // Stores

    [LibraryImport(Library)]
    public static partial nint wasmtime_store_new(NativeHandle engine, nint data, nint finalizer);

    [LibraryImport(Library)]
    public static partial nint wasmtime_store_context(NativeHandle store);

    [LibraryImport(Library)]
    public static partial void wasmtime_store_limiter(
        NativeHandle store, long memoryBytes, long tableElements, long instances, long tables, long memories);

    [LibraryImport(Library)]
    public static partial void wasmtime_store_epoch_deadline_callback(
        NativeHandle store, delegate* unmanaged<nint, nint, ulong*, byte*, nint> callback, nint data, nint finalizer);

    [LibraryImport(Library)]
    public static partial void wasmtime_store_delete(nint store);

    [LibraryImport(Library)]
    public static partial nint wasmtime_context_get_data(nint context);

    [LibraryImport(Library)]
    public static partial void wasmtime_context_set_data(nint context, nint data);

    [LibraryImport(Library)]
    public static partial void wasmtime_context_set_epoch_deadline(nint context, ulong ticks);

    [LibraryImport(Library)]
    public static partial nint wasmtime_context_set_wasi(nint context, nint config);

    // WASI

    [LibraryImport(Library)]
    public static partial nint wasi_config_new();

    [LibraryImport(Library)]
    public static partial void wasi_config_delete(nint config);

    [LibraryImport(Library)]
    [return: MarshalAs(UnmanagedType.U1)]
    public static partial bool wasi_config_set_env(nint config, nuint count, nint* names, nint* values);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    [return: MarshalAs(UnmanagedType.U1)]
    public static partial bool wasi_config_preopen_dir(
        nint config, string path, string guestPath, [MarshalAs(UnmanagedType.U1)] bool writable);

    [LibraryImport(Library)]
    public static partial void wasi_config_set_stderr_custom(
        nint config, delegate* unmanaged<nint, byte*, nuint, nint> write, nint data, delegate* unmanaged<nint, void> finalizer);

    [LibraryImport(Library)]
    public static partial nint wasmtime_linker_new(NativeHandle engine);

    [LibraryImport(Library)]
    public static partial nint wasmtime_linker_define_wasi(NativeHandle linker);

    [LibraryImport(Library)]
    [return: MarshalAs(UnmanagedType.U1)]
    public static partial bool wasmtime_linker_get(
        NativeHandle linker, nint context, ReadOnlySpan<byte> module, nuint moduleLength, ReadOnlySpan<byte> name, nuint nameLength,
        out Extern item);

    [LibraryImport(Library)]
    public static partial void wasmtime_linker_delete(nint linker);

    // Core instances

    [LibraryImport(Library)]
    public static partial nint wasmtime_instance_new(
        nint context, NativeHandle module, ReadOnlySpan<Extern> imports, nuint count, out StoreItem instance, nint* trap);

    [LibraryImport(Library)]
    [return: MarshalAs(UnmanagedType.U1)]
    public static partial bool wasmtime_instance_export_get(
        nint context, in StoreItem instance, ReadOnlySpan<byte> name, nuint length, out Extern item);

    [LibraryImport(Library)]
    public static partial byte* wasmtime_memory_data(nint context, in StoreItem memory);

    [LibraryImport(Library)]
    [SuppressGCTransition]
    public static partial nuint wasmtime_memory_data_size(nint context, in StoreItem memory);

    [LibraryImport(Library)]
    public static partial void wasmtime_func_new_unchecked(
        nint context, nint type, delegate* unmanaged<nint, nint, RawValue*, nuint, nint> callback, nint data, nint finalizer,
        out StoreItem function);

    [LibraryImport(Library)]
    public static partial nint wasmtime_func_call_unchecked(nint context, StoreItem* function, RawValue* values, nuint count, nint* trap);

    [LibraryImport(Library)]
    public static partial nint wasmtime_func_type(nint context, in StoreItem function);

    [LibraryImport(Library)]
    public static partial nint wasm_functype_new(NativeVector* parameters, NativeVector* results);

    [LibraryImport(Library)]
    public static partial NativeVector* wasm_functype_params(nint type);

    [LibraryImport(Library)]
    public static partial NativeVector* wasm_functype_results(nint type);

    [LibraryImport(Library)]
    public static partial void wasm_functype_delete(nint type);

    [LibraryImport(Library)]
    public static partial nint wasm_valtype_new(byte kind);

    [LibraryImport(Library)]
    [return: MarshalAs(UnmanagedType.U1)]
    public static partial bool wasmtime_wasm_valtype_equal(nint left, nint right);

    [LibraryImport(Library)]
    public static partial void wasm_valtype_delete(nint type);

    [LibraryImport(Library)]
    public static partial void wasm_valtype_vec_new_uninitialized(NativeVector* vector, nuint count);
}
