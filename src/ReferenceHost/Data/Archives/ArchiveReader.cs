using System.Buffers.Binary;
using System.Formats.Tar;
using System.IO.Compression;

namespace ProcessLib.ReferenceHost;

/// <summary>An archive was refused. The message says why, and begins in lower case.</summary>
internal sealed class BadArchiveException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>Reads a gzipped tar file that anyone may have made. Only once all of it has been read is it known to be whole.</summary>
internal static class ArchiveReader
{
    // For one entry's headers, and for the padding at the end.
    private const long SlackBytes = 1 << 20;

    /// <exception cref="BadArchiveException">It is no such file, it is damaged, or an entry is unsafe.</exception>
    public static void Read(string path, Action<ArchiveEntry> take, CancellationToken cancellationToken)
    {
        using var file = File.OpenRead(path);
        var stated = file.CanSeek
            ? ReadStatedLength(file)
            : throw new BadArchiveException("it is a pipe or a device. Save it as a file first.");
        using var gzip = new GZipStream(file, CompressionMode.Decompress);
        var metered = new MeteredStream(gzip, cancellationToken) { Allowance = SlackBytes };
        using var tar = new TarReader(metered);
        while (Unpack(() => tar.GetNextEntry()) is { } entry)
        {
            metered.Allowance = long.CreateSaturating((Int128)entry.Length + SlackBytes);
            if (ArchiveEntry.Of(entry) is { } named)
                take(named);
            metered.Allowance = SlackBytes;
        }

        // GZipStream checks the sum when it comes to it, but takes a file that ends before that for whole.
        Unpack(() =>
        {
            metered.CopyTo(Stream.Null);
            return (uint)metered.BytesRead == stated ? 0 : throw new EndOfStreamException();
        });
    }

    public static T Unpack<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception e) when (e is InvalidDataException or EndOfStreamException or FormatException or ArgumentException
            or OverflowException or InvalidOperationException or NotSupportedException)
        {
            throw new BadArchiveException("it is damaged or cut short. Copy it again, or make a new one.", e);
        }
    }

    private static uint ReadStatedLength(FileStream file)
    {
        Span<byte> bytes = stackalloc byte[4];
        if (file.ReadAtLeast(bytes, 4, throwOnEndOfStream: false) < 4 || bytes is not [0x1F, 0x8B, ..])
            throw new BadArchiveException("it is not a gzipped tar file, as exports and backups are.");
        file.Seek(-4, SeekOrigin.End);
        file.ReadExactly(bytes);
        file.Position = 0;
        return BinaryPrimitives.ReadUInt32LittleEndian(bytes);
    }
}
