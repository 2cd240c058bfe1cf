using System.Runtime.InteropServices;

namespace ProcessLib.Guest;

/// <summary>
/// The last few addresses that were sources or targets, each as an object and in the ABI's form. A process talks to few
/// others, and converting four strings would cost more than all the rest of a message.
/// </summary>
internal static unsafe class AddressCache
{
    // binding.wat searches as many.
    private const int Size = 8;

    private static readonly Address?[] Addresses = new Address?[Size];
    private static int s_oldest;

    /// <summary>Gives a message's source, which the glue found at <paramref name="slot"/>, or else at -1.</summary>
    public static Address Resolve(int slot, AbiAddress* source) =>
        slot >= 0 ? Addresses[slot]! : Addresses[Add(AbiReader.Address(source), source)]!;

    /// <summary>Gives the ABI's form of a target. It is good until another address is added.</summary>
    public static AbiAddress* Encode(Address target)
    {
        var addresses = Addresses;
        for (var slot = 0; slot < Size; slot++)
        {
            if (ReferenceEquals(addresses[slot], target))
                return Glue.CachedAddresses + slot;
        }

        for (var slot = 0; slot < Size; slot++)
        {
            if (target.Equals(addresses[slot]))
            {
                addresses[slot] = target;
                return Glue.CachedAddresses + slot;
            }
        }

        var encoded = AbiWriter.Address(target);
        return Glue.CachedAddresses + Add(target, &encoded);
    }

    /// <summary>Empties every slot, with a length that no name has.</summary>
    public static void Clear()
    {
        for (var slot = 0; slot < Size; slot++)
        {
            NativeMemory.Free(Glue.CachedAddresses[slot].Node.Start);
            Glue.CachedAddresses[slot] = new AbiAddress { Process = { Name = { Length = -1 } } };
            Addresses[slot] = null;
        }
    }

    private static int Add(Address address, AbiAddress* encoded)
    {
        var parts = (AbiSlice*)encoded;
        var block = (byte*)NativeMemory.Alloc((nuint)(parts[0].Length + parts[1].Length + parts[2].Length + parts[3].Length));
        var slot = s_oldest = (s_oldest + 1) % Size;
        var copies = (AbiSlice*)(Glue.CachedAddresses + slot);
        NativeMemory.Free(copies[0].Start);
        for (var i = 0; i < 4; block += parts[i++].Length)
        {
            NativeMemory.Copy(parts[i].Start, block, (nuint)parts[i].Length);
            copies[i] = new AbiSlice { Start = block, Length = parts[i].Length };
        }

        Addresses[slot] = address;
        return slot;
    }
}
