using System.Runtime.InteropServices;

namespace ProcessLib.Guest;

// The WIT types as the canonical ABI lays them out in 32-bit memory. A tag is one byte, and the padding after it holds anything.

/// <summary>A string or a list.</summary>
internal unsafe struct AbiSlice
{
    public byte* Start;
    public int Length;
}

internal struct AbiOptionalSlice
{
    public bool IsSome;
    public AbiSlice Value;
}

internal struct AbiProcessId
{
    public AbiSlice Name;
    public AbiSlice Package;
    public AbiSlice Publisher;
}

internal struct AbiAddress
{
    public AbiSlice Node;
    public AbiProcessId Process;
}

internal struct AbiCapability
{
    public AbiAddress Issuer;
    public AbiSlice Params;
}

internal struct AbiGrant
{
    public AbiProcessId Recipient;
    public AbiSlice Params;
}

internal struct AbiOptionalBlob
{
    public bool IsSome;
    public AbiOptionalSlice Mime;
    public AbiSlice Bytes;
}

[StructLayout(LayoutKind.Explicit, Size = 56)]
internal struct AbiRequest
{
    [FieldOffset(0)] public bool Inherit;
    [FieldOffset(8)] public bool ExpectsResponse;
    [FieldOffset(16)] public ulong TimeoutSeconds;
    [FieldOffset(24)] public AbiSlice Body;
    [FieldOffset(32)] public AbiOptionalSlice Metadata;
    [FieldOffset(44)] public AbiSlice Capabilities;
}

internal struct AbiResponse
{
    public bool Inherit;
    public AbiSlice Body;
    public AbiOptionalSlice Metadata;
    public AbiSlice Capabilities;
}

[StructLayout(LayoutKind.Explicit, Size = 64)]
internal struct AbiMessage
{
    [FieldOffset(0)] public bool IsResponse;
    [FieldOffset(8)] public AbiRequest Request;
    [FieldOffset(8)] public AbiResponse Response;
    [FieldOffset(40)] public AbiOptionalSlice Context;
}

/// <summary>The result of <c>receive</c> or <c>send-and-await-response</c>, and after it that of <c>get-blob</c>.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct AbiDelivery
{
    [FieldOffset(0)] public bool IsError;
    [FieldOffset(8)] public AbiAddress Source;
    [FieldOffset(40)] public AbiMessage Message;
    [FieldOffset(152)] public AbiOptionalBlob Blob;

    [FieldOffset(8)] public byte ErrorKind;
    [FieldOffset(12)] public AbiAddress ErrorTarget;
    [FieldOffset(48)] public AbiMessage ErrorMessage;
    [FieldOffset(112)] public AbiOptionalBlob ErrorBlob;

    /// <summary>Only <c>receive</c> gives it.</summary>
    [FieldOffset(136)] public AbiOptionalSlice ErrorContext;
}

/// <summary>The arguments of <c>send-request</c>.</summary>
internal struct AbiSend
{
    public AbiAddress Target;
    public AbiRequest Request;
    public AbiOptionalSlice Context;
    public AbiOptionalBlob Blob;
}

/// <summary>The arguments of <c>send-and-await-response</c>, or a request of <c>on-exit</c>.</summary>
internal struct AbiCall
{
    public AbiAddress Target;
    public AbiRequest Request;
    public AbiOptionalBlob Blob;
}

/// <summary>The arguments of <c>send-response</c>.</summary>
internal struct AbiRespond
{
    public AbiResponse Response;
    public AbiOptionalBlob Blob;
}

internal struct AbiPrint
{
    public byte Verbosity;
    public AbiSlice Message;
}

internal struct AbiOnExit
{
    public byte Kind;
    public AbiSlice Requests;
}

internal struct AbiSpawn
{
    public AbiOptionalSlice Name;
    public AbiSlice WasmPath;
    public AbiOnExit OnExit;
    public AbiSlice Capabilities;
    public AbiSlice Grants;
    public bool IsPublic;
}

[StructLayout(LayoutKind.Explicit)]
internal struct AbiSpawnResult
{
    [FieldOffset(0)] public bool IsError;
    [FieldOffset(4)] public AbiProcessId Process;
    [FieldOffset(4)] public byte Error;
}
