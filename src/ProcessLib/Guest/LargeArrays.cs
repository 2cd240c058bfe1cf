using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ProcessLib.Guest;

/// <summary>The arrays that <c>allocator.wat</c> makes when the host asks for much room, so that the bytes need no second copy.</summary>
internal static unsafe class LargeArrays
{
    /// <summary>Smaller requests are served from the arena.</summary>
    public const int MinLength = 16384;

    private const int RootCount = 4;

    private static nint* Roots => (nint*)0x130;

    /// <summary>Tells the glue which type to make. An object's first word is its vtable.</summary>
    public static void Prepare()
    {
        var sample = Array.Empty<byte>();
        *(nint*)0x114 = *(nint*)Unsafe.As<byte[], nint>(ref sample);
    }

    /// <summary>Gives the array that is exactly this slice, if there is one.</summary>
    public static byte[]? Take(AbiSlice* slice)
    {
        for (var root = Roots; root < Roots + RootCount; root++)
        {
            if (Unsafe.AsRef<byte[]?>(root) is { } array && array.Length == slice->Length &&
                Unsafe.AreSame(ref MemoryMarshal.GetArrayDataReference(array), ref *slice->Start))
            {
                *root = 0;
                return array;
            }
        }

        return null;
    }
}
