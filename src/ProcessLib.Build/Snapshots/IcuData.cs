using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace ProcessLib.Build.Snapshots;

/// <summary>
/// ICU's data file: a header, a count, two offsets for each item (its name's and its content's, from the count), and then those.
/// </summary>
internal static partial class IcuData
{
    /// <summary>
    /// Takes out each culture's formats, which ProcessLib.Framework has for many more cultures, and leaves collation and the rest. They
    /// are struck from the index and overwritten with zeros, which take no room in a snapshot.
    /// </summary>
    public static byte[] WithoutFormats(byte[] file)
    {
        var body = file.AsSpan(BinaryPrimitives.ReadUInt16LittleEndian(file));
        var index = System.Runtime.InteropServices.MemoryMarshal.Cast<byte, int>(body);
        var (count, kept) = (index[0], 0);
        for (var item = 0; item < count; item++)
        {
            var (nameAt, start) = (index[1 + (item * 2)], index[2 + (item * 2)]);
            var name = body[nameAt..];
            if (CultureItem().IsMatch(Encoding.ASCII.GetString(name[..name.IndexOf((byte)0)])))
            {
                body[start..(item + 1 < count ? index[4 + (item * 2)] : body.Length)].Clear();
                continue;
            }

            (index[1 + (kept * 2)], index[2 + (kept * 2)]) = (nameAt, start);
            kept++;
        }

        index[0] = kept;
        return file;
    }

    [GeneratedRegex(@"^\w+/[a-z]{2,3}(_[A-Z0-9]\w+)?\.res$")]
    private static partial Regex CultureItem();
}
