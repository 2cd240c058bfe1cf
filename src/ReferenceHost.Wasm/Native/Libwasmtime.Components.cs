using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost.Wasm;

internal static unsafe partial class Libwasmtime
{
    // Components

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_linker_new(NativeHandle engine);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_linker_allow_shadowing(NativeHandle linker, [MarshalAs(UnmanagedType.U1)] bool allow);

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_linker_add_wasip2(NativeHandle linker);

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_linker_root(NativeHandle linker);

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_linker_instantiate(
        NativeHandle linker, nint context, NativeHandle component, out StoreItem instance);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_linker_delete(nint linker);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint wasmtime_component_linker_instance_add_instance(
        NativeHandle parent, string name, nuint length, out nint instance);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint wasmtime_component_linker_instance_add_func(
        NativeHandle instance,
        string name,
        nuint length,
        delegate* unmanaged<nint, nint, nint, Value*, nuint, Value*, nuint, nint> callback,
        nint data, delegate* unmanaged<nint, void> finalizer);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint wasmtime_component_linker_instance_add_resource(
        NativeHandle instance, string name, nuint length, NativeHandle type, delegate* unmanaged<nint, nint, uint, nint> destructor,
        nint data, nint finalizer);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_linker_instance_delete(nint instance);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint wasmtime_component_get_export_index(NativeHandle component, nint parent, string name, nuint length);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_export_index_delete(nint index);

    [LibraryImport(Library)]
    [return: MarshalAs(UnmanagedType.U1)]
    public static partial bool wasmtime_component_instance_get_func(
        in StoreItem instance, nint context, NativeHandle index, out ComponentFunction function);

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_func_call(
        in ComponentFunction function, nint context, Value* arguments, nuint count, Value* results, nuint resultCount);

    // Component values

    [LibraryImport(Library)]
    public static partial Value* wasmtime_component_val_new(Value* value);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_val_delete(Value* value);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_vallist_new_uninit(NativeVector* vector, nuint count);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_valtuple_new_uninit(NativeVector* vector, nuint count);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_valrecord_new_uninit(NativeVector* vector, nuint count);

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_resource_type_new_host(uint type);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_resource_type_delete(nint type);

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_resource_host_new([MarshalAs(UnmanagedType.U1)] bool owned, uint handle, uint type);

    [LibraryImport(Library)]
    public static partial uint wasmtime_component_resource_host_rep(NativeHandle resource);

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_resource_host_to_any(nint context, NativeHandle resource, out nint any);

    [LibraryImport(Library)]
    public static partial void wasmtime_component_resource_host_delete(nint resource);

    [LibraryImport(Library)]
    public static partial nint wasmtime_component_resource_any_to_host(nint context, nint any, out nint resource);
}
