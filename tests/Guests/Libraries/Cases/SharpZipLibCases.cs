using ICSharpCode.SharpZipLib.BZip2;
using ICSharpCode.SharpZipLib.Zip;

namespace Libraries;

public static class SharpZipLibCases
{
    private static byte[] Data => [.. Enumerable.Range(0, 2000).Select(i => (byte)(i % 7))];

    public static string BZip2_round_trip()
    {
        var (packed, unpacked) = (new MemoryStream(), new MemoryStream());
        BZip2.Compress(new MemoryStream(Data), packed, isStreamOwner: true, level: 1);
        BZip2.Decompress(new MemoryStream(packed.ToArray()), unpacked, isStreamOwner: true);
        return Show(packed.ToArray(), unpacked.ToArray().SequenceEqual(Data));
    }

    public static string Zip() => ZipRoundTrip(password: null, keyBits: 0);

    public static string Zip_with_aes() => ZipRoundTrip("secret", keyBits: 256);

    private static string ZipRoundTrip(string? password, int keyBits)
    {
        var (packed, unpacked) = (new MemoryStream(), new MemoryStream());

        // No using: after a failure Dispose throws too, which would hide the cause.
        var zip = new ZipOutputStream(packed) { Password = password };
        zip.PutNextEntry(new("é.bin") { AESKeySize = keyBits });
        zip.Write(Data);
        zip.Dispose();

        using var file = new ZipFile(new MemoryStream(packed.ToArray())) { Password = password };
        file.GetInputStream(0).CopyTo(unpacked);
        return Show(file[0].Name, file[0].CompressedSize, unpacked.ToArray().SequenceEqual(Data));
    }
}
