using System.Runtime.InteropServices;
using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>A host function on the general path. It gives its result, or null if it has none.</summary>
internal delegate Value? GeneralFunction(GuestStore store, ReadOnlySpan<Value> arguments);

/// <summary>Builds the one component linker that all of a node's guests share, and receives their calls.</summary>
internal static unsafe class GeneralLinker
{
    public static NativeHandle Create(NativeHandle engine)
    {
        var linker = new NativeHandle(wasmtime_component_linker_new(engine), wasmtime_component_linker_delete);
        NativeError.Check(wasmtime_component_linker_add_wasip2(linker));
        wasmtime_component_linker_allow_shadowing(linker, true);
        using var root = new NativeHandle(wasmtime_component_linker_root(linker), wasmtime_component_linker_instance_delete);
        foreach (var generation in Enum.GetValues<WitGeneration>())
        {
            foreach (var name in generation.Functions().Keys)
                Define(root, generation.ImportName(), name, GeneralStandard.Find(name, generation));
        }

        foreach (var (from, name, type) in GeneralWasi.Resources)
        {
            using var instance = Open(root, $"{from}@{WasiVersion}");
            using var resource =
                new NativeHandle(wasmtime_component_resource_type_new_host((uint)type), wasmtime_component_resource_type_delete);
            NativeError.Check(
                wasmtime_component_linker_instance_add_resource(instance, name, (nuint)name.Length, resource, &OnDrop, (nint)type, 0));
        }

        foreach (var (from, prefix, names, function) in GeneralWasi.Functions)
        {
            foreach (var name in names.Split(' '))
                Define(root, $"{from}@{WasiVersion}", prefix + name, function);
        }

        return linker;
    }

    private static NativeHandle Open(NativeHandle root, string name)
    {
        NativeError.Check(wasmtime_component_linker_instance_add_instance(root, name, (nuint)name.Length, out var instance));
        return new NativeHandle(instance, wasmtime_component_linker_instance_delete);
    }

    private static void Define(NativeHandle root, string from, string name, GeneralFunction function)
    {
        using var instance = Open(root, from);
        var data = GCHandle<GeneralFunction>.ToIntPtr(new(function));
        NativeError.Check(wasmtime_component_linker_instance_add_func(instance, name, (nuint)name.Length, &OnCall, data, &Free));
    }

    [UnmanagedCallersOnly]
    private static nint OnCall(nint data, nint context, nint type, Value* arguments, nuint count, Value* results, nuint resultCount)
    {
        var store = GuestStore.Of(context);
        try
        {
            var result = GCHandle<GeneralFunction>.FromIntPtr(data).Target(store, new ReadOnlySpan<Value>(arguments, (int)count));
            if (result is not { } value)
                return resultCount == 0 ? 0 : throw Value.Mismatch();
            if (resultCount != 1)
            {
                wasmtime_component_val_delete(&value);
                throw Value.Mismatch();
            }

            *results = value;
            return 0;
        }
        catch (Exception fault)
        {
            return Fail(store, fault);
        }
    }

    [UnmanagedCallersOnly]
    private static nint OnDrop(nint type, nint context, uint handle)
    {
        var store = GuestStore.Of(context);
        try
        {
            GeneralResources.Drop(store, (HostResource)type, handle);
            return 0;
        }
        catch (Exception fault)
        {
            return Fail(store, fault);
        }
    }

    [UnmanagedCallersOnly]
    private static void Free(nint data) => GCHandle<GeneralFunction>.FromIntPtr(data).Dispose();

    private static nint Fail(GuestStore store, Exception fault)
    {
        store.Fail(fault);
        return wasmtime_error_new("host");
    }
}
