using System.Runtime.InteropServices;

namespace ProcessLib.Guest;

/// <summary>
/// What a <see cref="Rehearsal"/> seems to receive. At build time the imports do nothing, so whatever is put in the place of their
/// result is what they seem to return, until something else is. Pass literals: they lie in an assembly's image, which never moves.
/// </summary>
internal static unsafe class Stage
{
    public static void OwnAddress() => *(AbiAddress*)Glue.Result = Address("self"u8, isService: false);

    /// <param name="source">The name of a process.</param>
    /// <param name="isService">Whether that is one of <c>distro:sys</c>.</param>
    /// <param name="body">The body.</param>
    public static void Request(ReadOnlySpan<byte> source, bool isService, ReadOnlySpan<byte> body) =>
        Delivery(source, isService)->Message.Request = new AbiRequest { ExpectsResponse = true, TimeoutSeconds = 5, Body = Slice(body) };

    /// <inheritdoc cref="Request"/>
    public static void Response(ReadOnlySpan<byte> source, bool isService, ReadOnlySpan<byte> body)
    {
        var delivery = Delivery(source, isService);
        delivery->Message.IsResponse = true;
        delivery->Message.Response.Body = Slice(body);
    }

    private static AbiDelivery* Delivery(ReadOnlySpan<byte> source, bool isService)
    {
        var delivery = (AbiDelivery*)Glue.Result;
        *delivery = new AbiDelivery { Source = Address(source, isService), Blob = { IsSome = true, Bytes = Slice("blob"u8) } };
        return delivery;
    }

    private static AbiAddress Address(ReadOnlySpan<byte> name, bool isService) =>
        new()
        {
            Node = Slice("node.os"u8),
            Process =
            {
                Name = Slice(name),
                Package = Slice(isService ? "distro"u8 : "package"u8),
                Publisher = Slice(isService ? "sys"u8 : "publisher.os"u8),
            },
        };

    private static AbiSlice Slice(ReadOnlySpan<byte> literal)
    {
        fixed (byte* start = &MemoryMarshal.GetReference(literal))
            return new AbiSlice { Start = start, Length = literal.Length };
    }
}
