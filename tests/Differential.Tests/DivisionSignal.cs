using System.Runtime.InteropServices;

namespace Differential.Tests;

/// <summary>
/// Wasmtime takes SIGFPE on the small signal stack, and passes it on to .NET, which overflows that stack while it throws.
/// So once a component is loaded, a division by zero on the desktop would end the test host.
/// </summary>
internal static class DivisionSignal
{
    private const int SigFpe = 8;
    private const int OnSignalStack = 0x08000000;

    // In Linux's struct sigaction, the flags follow an 8-byte handler and a 128-byte mask.
    private const int FlagsIndex = (8 + 128) / sizeof(int);

    public static void HandleOnTheThreadsOwnStack()
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
            return;

        var action = new int[64];
        Assert.That(SigAction(SigFpe, null, action), Is.Zero);
        action[FlagsIndex] &= ~OnSignalStack;
        Assert.That(SigAction(SigFpe, action, null), Is.Zero);
    }

    [DllImport("libc", EntryPoint = "sigaction")]
    private static extern int SigAction(int signal, int[]? action, [Out] int[]? previous);
}
