namespace ProcessLib.Build.Wasm;

/// <summary>The instructions that the build looks for or writes.</summary>
internal static class Op
{
    public const byte Unreachable = 0x00;
    public const byte Block = 0x02;
    public const byte Loop = 0x03;
    public const byte If = 0x04;
    public const byte Else = 0x05;
    public const byte End = 0x0b;
    public const byte Branch = 0x0c;
    public const byte BranchIf = 0x0d;
    public const byte BranchTable = 0x0e;
    public const byte Return = 0x0f;
    public const byte Call = 0x10;
    public const byte CallIndirect = 0x11;
    public const byte LocalGet = 0x20;
    public const byte LocalSet = 0x21;
    public const byte GlobalGet = 0x23;
    public const byte GlobalSet = 0x24;
    public const byte Constant = 0x41;

    /// <summary>The type of a block that has no result.</summary>
    public const byte NoResult = 0x40;

    /// <summary>The type i32.</summary>
    public const byte Int = 0x7f;
}
