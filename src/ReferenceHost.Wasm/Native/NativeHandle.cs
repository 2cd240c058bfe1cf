using Microsoft.Win32.SafeHandles;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Owns one of Wasmtime's objects.</summary>
internal sealed class NativeHandle : SafeHandleZeroOrMinusOneIsInvalid
{
    private readonly Action<nint> _delete;

    public NativeHandle(nint pointer, Action<nint> delete)
        : base(ownsHandle: true)
    {
        _delete = delete;
        SetHandle(pointer);
    }

    protected override bool ReleaseHandle()
    {
        _delete(handle);
        return true;
    }
}
