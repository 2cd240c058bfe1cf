using static ProcessLib.ReferenceHost.Wasm.Libwasmtime;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>The resources of <c>wasi:io</c> that this host defines in place of Wasmtime's.</summary>
internal enum HostResource : uint
{
    Pollable = 1,
    InputStream,
    OutputStream,
}

/// <summary>Converts between a resource as a component value and the number that stands for it here.</summary>
internal static class GeneralResources
{
    public static Value Give(GuestStore store, HostResource type, uint handle)
    {
        using var resource = new NativeHandle(
            wasmtime_component_resource_host_new(owned: true, handle, (uint)type), wasmtime_component_resource_host_delete);
        NativeError.Check(wasmtime_component_resource_host_to_any(store.Context, resource, out var any));
        return Value.Resource(any);
    }

    /// <summary>Reads a borrowed argument. This also ends the borrow, as a function must before it returns.</summary>
    public static uint Take(GuestStore store, Value borrowed)
    {
        NativeError.Check(wasmtime_component_resource_any_to_host(store.Context, borrowed.AsResource, out var pointer));
        using var resource = new NativeHandle(pointer, wasmtime_component_resource_host_delete);
        return wasmtime_component_resource_host_rep(resource);
    }

    public static void Drop(GuestStore store, HostResource type, uint handle)
    {
        if (type == HostResource.Pollable)
            store.Clock.Drop(handle);
        else
            store.OpenStreams--;
    }
}
