using System.Buffers;
using System.IO.Compression;

namespace ProcessLib.ReferenceHost;

/// <summary>A file or directory in a <see cref="SafeZip"/>, good until that is disposed.</summary>
internal sealed class SafeZipEntry(ArraySegment<string> names, ZipArchiveEntry? file)
{
    private static readonly uint[] CrcTable = [.. Enumerable.Range(0, 256).Select(CrcOfByte)];

    public IReadOnlyList<string> Names => names;

    /// <summary>Relative, with <c>/</c> between the names.</summary>
    public string Path => string.Join('/', Names);

    public bool IsDirectory => file is null;

    public long Length => file?.Length ?? 0;

    /// <summary>Writes no more than <see cref="Length"/> bytes, whatever the compressed data says.</summary>
    /// <exception cref="BadZipException">The entry is damaged.</exception>
    public void CopyTo(Stream destination, CancellationToken cancellationToken = default)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(64 << 10);
        try
        {
            using var source = Unpack(file!.Open);
            var (left, crc) = (Length, uint.MaxValue);
            while (Unpack(() => source.Read(buffer)) is > 0 and var count && (left -= count) >= 0)
            {
                cancellationToken.ThrowIfCancellationRequested();

                // ZipArchive does not check the sum, and the framework has no public CRC-32.
                foreach (var next in buffer.AsSpan(0, count))
                    crc = CrcTable[(byte)(crc ^ next)] ^ (crc >> 8);
                destination.Write(buffer, 0, count);
            }

            if (left != 0 || ~crc != file.Crc32)
                throw new BadZipException($"The entry '{Path}' is damaged: its length or checksum is wrong.");
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private static uint CrcOfByte(int value)
    {
        var crc = (uint)value;
        for (var bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
        return crc;
    }

    private T Unpack<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception e) when (e is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            throw new BadZipException($"The entry '{Path}' is damaged: {e.Message}", cause: e);
        }
    }
}
