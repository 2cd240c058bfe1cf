using System.Security.Cryptography;
using Microsoft.Win32.SafeHandles;
using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

internal sealed partial class FileStore
{
    private const string BytesMime = "application/octet-stream";

    private readonly KnownPrograms _programs = new();

    /// <summary>
    /// Reads from <paramref name="at"/> or the cursor: exactly <paramref name="count"/> bytes, or with null, all the rest.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="at">Takes the cursor's place.</param>
    /// <param name="count">How many bytes.</param>
    /// <param name="room">How many fit in the response.</param>
    public async ValueTask<Blob> ReadAsync(DrivePath path, ulong? at, ulong? count, long room)
    {
        using var place = await EnterAsync(path).ConfigureAwait(false);
        using var file = place.Entry.Open(FileAccess.Read);
        var start = place.Start(at);
        var left = Math.Max(0, RandomAccess.GetLength(file) - start);
        if (count > (ulong)left)
        {
            place.End(at, start + left);
            throw TooShort();
        }

        var length = (long?)count ?? left;
        if (length > Math.Min(room, Array.MaxLength))
            throw new RefusedException($"{length} bytes do not fit in one message (NodeLimits.MaxMessageBytes). Read the file in pieces.");
        var stamp = start == 0 && path.Text.EndsWith(".wasm", StringComparison.Ordinal) ? KnownPrograms.StampOf(file) : null;
        var blob = stamp?.Length == length
            ? await ReadProgramAsync(file, stamp.Value).ConfigureAwait(false)
            : await ReadPartAsync(file, start, (int)length).ConfigureAwait(false);
        place.End(at, start + length);
        return blob;
    }

    public async ValueTask<long> SeekAsync(DrivePath path, ulong? at, SeekFrom from)
    {
        using var place = await EnterAsync(path).ConfigureAwait(false);
        using var file = place.Entry.Open(FileAccess.Read);
        var cursor = from is SeekFrom.Start { Offset: 0 } ? 0 : place.Start(at);
        var target = from switch
        {
            SeekFrom.Start start => start.Offset,
            SeekFrom.End end => (Int128)RandomAccess.GetLength(file) + end.Offset,
            _ => (Int128)cursor + ((SeekFrom.Current)from).Offset,
        };
        if (target < 0 || target > long.MaxValue)
            throw new RefusedException("The cursor would be before the start of the file, or past the largest offset.");
        place.End(at, (long)target);
        return (long)target;
    }

    public FileMetadata Describe(DrivePath path)
    {
        using var entry = Locate(Resolve(path));
        return entry.Describe() is { FileType: not FileType.Symlink } found ? found : throw LeavesDrive();
    }

    public long LengthOf(DrivePath path) => Describe(path) is { FileType: FileType.File } file ? file.Length : throw DiskEntry.NotAFile();

    /// <summary>It does not take the file's turn, which for a large file would hold up its writers.</summary>
    public async ValueTask<byte[]> HashAsync(DrivePath path, ulong? at, CancellationToken cancellationToken)
    {
        path = Resolve(path);
        using var file = OpenToRead(path);
        var length = RandomAccess.GetLength(file);
        if (at is null)
        {
            // Asking first is what refuses a cursor for which there is no room.
            var cursors = PackageOf(path).Cursors;
            _ = cursors.Get(KeyOf(path));
            cursors.Set(KeyOf(path), length);
        }

        await context.MoveToOwnThread(length > QuickBytes);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        ReadPieces(file, length, hash.AppendData, cancellationToken);
        return hash.GetHashAndReset();
    }

    private static RefusedException TooShort() => new("The file ends before that many bytes.");

    private static void Fill(SafeFileHandle file, long start, Span<byte> bytes)
    {
        for (var done = 0; done < bytes.Length;)
            done += RandomAccess.Read(file, bytes[done..], start + done) is > 0 and var read ? read : throw TooShort();
    }

    private async ValueTask<Blob> ReadPartAsync(SafeFileHandle file, long start, int length)
    {
        await context.MoveToOwnThread(length > QuickBytes);
        var blob = BlobLoan.Allocate(length, BytesMime, BlobLoan.Holder.Receiver, out var bytes);
        Fill(file, start, bytes);
        return blob;
    }

    private static void ReadPieces(SafeFileHandle file, long length, Action<byte[], int, int> take, CancellationToken cancellationToken)
    {
        var buffer = new byte[Math.Min(length, 64 << 10)];
        for (long done = 0; done < length;)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var count = RandomAccess.Read(file, buffer.AsSpan(0, (int)Math.Min(buffer.Length, length - done)), done);
            take(buffer, 0, count > 0 ? count : throw new RefusedException("The file shrank while it was read."));
            done += count;
        }
    }

    private async ValueTask<Blob> ReadProgramAsync(SafeFileHandle file, FileStamp stamp)
    {
        if (_programs.Find(stamp) is not { } program)
        {
            await context.MoveToOwnThread(stamp.Length > QuickBytes);
            var bytes = GC.AllocateUninitializedArray<byte>((int)stamp.Length);
            Fill(file, 0, bytes);
            _programs.Add(stamp, program = new FrozenBytes(bytes));
        }

        return new Blob(program.Memory, BytesMime);
    }

    private SafeFileHandle OpenToRead(DrivePath resolved)
    {
        using var entry = Locate(resolved);
        return entry.Open(FileAccess.Read);
    }
}
