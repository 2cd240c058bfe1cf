using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// Wasmtime replaces a thread's signal stack if it is small, as .NET's is, and .NET then never frees its own. So hold this around all
/// that may run Wasm: it lends the thread one that Wasmtime accepts, and then puts .NET's back.
/// </summary>
internal readonly unsafe partial struct SignalStack : IDisposable
{
    private const int Size = 256 << 10, Guard = 64 << 10;
    private const int NoAccess = 0, ReadWrite = 3, PrivateAnonymous = 0x22;

    private readonly nint _mapping;
    private readonly Stack _own;

    private SignalStack(nint mapping, Stack own) => (_mapping, _own) = (mapping, own);

    /// <exception cref="ProcessFailedException">The system has no room for it.</exception>
    public static SignalStack Lend()
    {
        if (!OperatingSystem.IsLinux())
            return default;
        var mapping = mmap(0, Guard + Size, NoAccess, PrivateAnonymous, -1, 0);
        Stack lent = new(mapping + Guard, 0, Size), own;
        if (mapping != -1 && mprotect(lent.Start, Size, ReadWrite) == 0 && sigaltstack(&lent, &own) == 0)
            return new(mapping, own);
        if (mapping != -1)
            _ = munmap(mapping, Guard + Size);
        throw new ProcessFailedException("The system has no memory or mapping to spare for it. Stop other processes.");
    }

    public void Dispose()
    {
        var own = _own;
        if (_mapping != 0 && sigaltstack(&own, null) == 0)
            _ = munmap(_mapping, Guard + Size);
    }

    [LibraryImport("libc")]
    private static partial int sigaltstack(Stack* stack, Stack* previous);

    [LibraryImport("libc")]
    private static partial nint mmap(nint address, nuint length, int access, int flags, int file, nint offset);

    [LibraryImport("libc")]
    private static partial int mprotect(nint address, nuint length, int access);

    [LibraryImport("libc")]
    private static partial int munmap(nint address, nuint length);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Stack(nint Start, int Flags, nuint Size);
}
