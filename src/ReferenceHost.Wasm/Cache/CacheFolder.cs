using System.Buffers;
using Microsoft.Extensions.Logging;

namespace ProcessLib.ReferenceHost.Wasm;

/// <summary>
/// Compiled code on disk, shared by all of a user's nodes. A file appears whole, by a rename, and ends in a checksum, because Wasmtime
/// would run a damaged one. Trouble with the folder costs a compilation and nothing more.
/// </summary>
internal sealed class CacheFolder(string directory, long maxBytes, ILogger logger)
{
    private const string Extension = ".cwasm";
    private const string Unfinished = ".cwasm-part";
    private const int ChunkBytes = 256 << 10;

    private static readonly TimeSpan MaxIdle = TimeSpan.FromDays(30);

    public static CacheFolder? Open(WasmOptions options, ILogger logger)
    {
        if (options.CacheDirectory is null)
            return null;
        var directory = Path.GetFullPath(options.CacheDirectory);
        try
        {
            PrivateFolder.Create(directory);
            return new CacheFolder(directory, options.MaxCacheBytes, logger);
        }
        catch (Exception error) when (IsFileError(error))
        {
            logger.LogWarning(
                "Components will be compiled on every run, as {Directory} cannot hold the cache: {Reason} " +
                "Mend it, or set WasmOptions.CacheDirectory.",
                directory,
                error.Message);
            return null;
        }
    }

    /// <summary>The path of an intact entry, or null.</summary>
    public string? Find(string name)
    {
        var path = Path.Combine(directory, name + Extension);
        try
        {
            if (!File.Exists(path))
                return null;
            if (!IsIntact(path))
            {
                logger.LogWarning("{Path} is damaged, and will be compiled again.", path);
                return null;
            }
        }
        catch (Exception error) when (IsFileError(error))
        {
            return null;
        }

        // Pruning goes by this time. Once an hour is precise enough.
        Try(() =>
        {
            if (DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > TimeSpan.FromHours(1))
                File.SetLastWriteTimeUtc(path, DateTime.UtcNow);
        });
        return path;
    }

    public void Write(string name, ReadOnlySpan<byte> code)
    {
        var part = Path.Combine(directory, Guid.NewGuid().ToString("n") + Unfinished);
        var path = Path.Combine(directory, name + Extension);
        try
        {
            PrivateFolder.Create(directory);
            using (var file = PrivateFile.OpenWrite(part, FileMode.CreateNew))
            {
                file.Write(code);
                file.Write(BitConverter.GetBytes(Checksum.Add(uint.MaxValue, code)));
            }

            File.Move(part, path, overwrite: true);
        }
        catch (Exception error) when (IsFileError(error))
        {
            logger.LogWarning("Compiled code could not be saved in {Directory}: {Reason}", directory, error.Message);
            Try(() => File.Delete(part));
        }

        Try(() => Prune(keep: path));
    }

    private static bool IsIntact(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        if (file.Length <= sizeof(uint))
            return false;
        var buffer = ArrayPool<byte>.Shared.Rent(ChunkBytes);
        var sum = uint.MaxValue;
        for (var left = file.Length - sizeof(uint); left > 0; left -= ChunkBytes)
        {
            var chunk = buffer.AsSpan(0, (int)Math.Min(left, ChunkBytes));
            file.ReadExactly(chunk);
            sum = Checksum.Add(sum, chunk);
        }

        file.ReadExactly(buffer, 0, sizeof(uint));
        var intact = BitConverter.ToUInt32(buffer) == sum;
        ArrayPool<byte>.Shared.Return(buffer);
        return intact;
    }

    private static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException;

    private static void Try(Action upkeep)
    {
        try
        {
            upkeep();
        }
        catch (Exception error) when (IsFileError(error))
        {
            // Another node got there first, or is using the file.
        }
    }

    private void Prune(string keep)
    {
        long total = 0;
        foreach (var file in new DirectoryInfo(directory).GetFiles().OrderByDescending(file => file.LastWriteTimeUtc))
        {
            var idle = DateTime.UtcNow - file.LastWriteTimeUtc;
            var unwanted = file.Extension switch
            {
                Extension => ((total += file.Length) > maxBytes || idle > MaxIdle) && file.FullName != keep,
                Unfinished => idle > TimeSpan.FromHours(1),
                _ => false,
            };
            if (unwanted)
                Try(file.Delete);
        }
    }
}
