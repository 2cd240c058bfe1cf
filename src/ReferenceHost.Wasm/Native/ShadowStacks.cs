using System.Runtime.InteropServices;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>Windows' hardware stack protection (CET), which ends a program when Wasmtime resumes after a guest's fault.</summary>
internal static partial class ShadowStacks
{
    private const int UserShadowStackPolicy = 15;
    private const nint ThisProcess = -1;

    /// <summary>The policy's low bits are for shadow stacks, their audit, and checking where a context may resume.</summary>
    public static bool AreOn =>
        OperatingSystem.IsWindows() && GetProcessMitigationPolicy(ThisProcess, UserShadowStackPolicy, out var flags, sizeof(uint))
        && (flags & 0b101) != 0;

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool GetProcessMitigationPolicy(nint process, int policy, out uint flags, nuint length);
}
