using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// Wasmtime takes SIGFPE on the small signal stack and passes on what is not a guest's. .NET then overflows that stack while it throws,
/// so any division by zero in the host's program would end it. On the thread's own stack both work.
/// </summary>
internal static unsafe partial class DivisionSignal
{
    private const int SigFpe = 8;
    private const int OnSignalStack = 0x08000000;

    // In struct sigaction, the flags follow an 8-byte handler and a 128-byte mask.
    private const int FlagsIndex = (8 + 128) / sizeof(int);

    /// <summary>Call it once an engine exists. Arm has no such signal, and other systems do not send .NET its faults as signals.</summary>
    public static void KeepOnThreadStack()
    {
        if (!OperatingSystem.IsLinux() || RuntimeInformation.ProcessArchitecture != Architecture.X64)
            return;
        var action = stackalloc int[64];
        if (sigaction(SigFpe, null, action) != 0)
            return;
        action[FlagsIndex] &= ~OnSignalStack;
        _ = sigaction(SigFpe, action, null);
    }

    [LibraryImport("libc")]
    private static partial int sigaction(int signal, int* action, int* previous);
}
