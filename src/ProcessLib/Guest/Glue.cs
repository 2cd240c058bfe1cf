using System.Runtime.CompilerServices;

namespace ProcessLib.Guest;

/// <summary>The functions of ProcessLib.Build's <c>binding.wat</c>, by their slots in the runtime's function table.</summary>
internal enum GlueCall
{
    Print = 4500,
    Our,
    GetOnExit,
    SetOnExit,
    GetState,
    SetState,
    ClearState,
    Spawn,
    SaveCapabilities,
    DropCapabilities,
    OurCapabilities,
    Receive,
    HasBlob,
    GetBlob,
    LastBlob,
    SendRequest,
    SendRequests,
    SendResponse,
    SendAndAwaitResponse,
    Allocate,
    WriteError,
    Trap,
    NextTimer,
    RunBackground,
}

/// <summary>The way out of a component's managed code. Outside a component, any use of it is a crash.</summary>
/// <remarks>The fixed addresses are listed in <c>system.wat</c>.</remarks>
internal static unsafe class Glue
{
    /// <summary>Whether the runtime has queued pool work or finalizers.</summary>
    public static bool HasJobs => *(int*)0x100 != 0;

    /// <summary>Whether it has neither jobs nor a timer.</summary>
    public static bool IsIdle => *(long*)0x100 == 0;

    /// <summary>The addresses that the glue compares each message's source with.</summary>
    public static AbiAddress* CachedAddresses => (AbiAddress*)0x200;

    /// <summary>Where a call leaves its result. That, and all that it points to, is good until the next call or allocation.</summary>
    public static void* Result => (void*)0x300;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Call(GlueCall call, void* argument = null) => ((delegate* unmanaged<int, int>)(int)call)((int)argument);

    /// <summary>Gives memory for the arguments of the next call, which also releases it.</summary>
    public static byte* Allocate(int size) => (byte*)Call(GlueCall.Allocate, (void*)size);
}
