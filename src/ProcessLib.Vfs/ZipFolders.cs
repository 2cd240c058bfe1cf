using System.Buffers.Binary;
using System.Text;

namespace ProcessLib.Vfs;

/// <summary>Reads an archive's folders from its central directory, without the weight of System.IO.Compression.</summary>
internal static class ZipFolders
{
    private const int EndLength = 22;
    private const int HeaderLength = 46;

    /// <summary>The folders that its entries are in. It gives what it can read of a damaged archive.</summary>
    public static HashSet<string> Of(ReadOnlySpan<byte> zip)
    {
        var folders = new HashSet<string>();
        var end = zip.LastIndexOf("PK\x05\x06"u8);
        if (end < 0 || zip.Length - end < EndLength)
            return folders;
        var rest = zip[(int)Math.Min(BinaryPrimitives.ReadUInt32LittleEndian(zip[(end + 16)..]), (uint)end)..];
        while (rest.Length >= HeaderLength && rest.StartsWith("PK\x01\x02"u8))
        {
            var nameLength = Number(rest, 28);
            var length = HeaderLength + nameLength + Number(rest, 30) + Number(rest, 32);
            if (length > rest.Length)
                break;
            var name = rest.Slice(HeaderLength, nameLength);
            if (name.LastIndexOf((byte)'/') is > 0 and var slash)
                folders.Add(Encoding.UTF8.GetString(name[..slash]));
            rest = rest[length..];
        }

        return folders;
    }

    private static int Number(ReadOnlySpan<byte> header, int at) => BinaryPrimitives.ReadUInt16LittleEndian(header[at..]);
}
