using System.Buffers.Binary;
using System.Buffers.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>A recording as it was read: its whole entries, each of which has been checked, and how it ends.</summary>
internal sealed class RecordingFile
{
    public const string Extension = ".recording";

    /// <summary>Before each entry come its length and its <see cref="Checksum"/>.</summary>
    public const int FrameBytes = 2 * sizeof(uint);

    private const int Version = 1;

    private RecordingFile(string path, RecordingHeader header) => (Path, Header) = (path, header);

    /// <summary>The first line of each file that is written now.</summary>
    public static ReadOnlySpan<byte> Mark => "ProcessLib recording 1\n"u8;

    public string Path { get; }

    public RecordingHeader Header { get; }

    /// <summary>Those between the header and the end.</summary>
    public List<Entry> Entries { get; } = [];

    public Ending Ending { get; private set; }

    /// <summary>The crash report, or the reason for another ending.</summary>
    public string Report { get; private set; } = "";

    /// <summary>Why there may have been more entries than could be read, or null.</summary>
    public string? Damage { get; private set; }

    public int MessageCount { get; private set; }

    /// <exception cref="ReplayException">It is no recording, or one of a later format.</exception>
    public static RecordingFile Read(string path)
    {
        var rest = ReadPastMark(path);
        if (TakeEntry(ref rest) is not { Kind: EntryKind.Header } first || !IsReadable(first))
            throw new ReplayException($"{path} is damaged at its start, so nothing in it can be replayed. Copy it again.");

        var file = new RecordingFile(path, RecordingHeader.Read(first.Read()));
        for (EntryKind? awaited = null; TakeEntry(ref rest) is { } entry;)
        {
            var isInPlace = entry.Kind == EntryKind.End || (awaited is null ? !entry.IsResult : entry.Kind == awaited);
            if (!isInPlace || entry.Kind == EntryKind.Header || !IsReadable(entry))
                return file.Damaged();
            if (entry.Kind == EntryKind.End)
            {
                var end = entry.Read();
                (file.Ending, file.Report) = ((Ending)end.Number(), end.Text());
                return file;
            }

            file.Entries.Add(entry);
            file.MessageCount += entry.Kind == EntryKind.Message ? 1 : 0;
            awaited = entry.ResultKind;
        }

        // A kill leaves a length of zero, perhaps a part of that one entry, and more zeros to the end.
        var wasKilled = rest.Length >= RecordingWriter.EndBytes && rest.Span is [0, 0, 0, 0, .., 0, 0, 0, 0];
        return wasKilled ? file : file.Damaged();
    }

    private static ReadOnlyMemory<byte> ReadPastMark(string path)
    {
        if (Directory.Exists(path))
            throw new ReplayException($"{path} is a folder. Give one of its {Extension} files.");

        // Its node may still be writing it.
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        var bytes = new byte[stream.CanSeek && stream.Length <= Array.MaxLength ? stream.Length : 0];
        var all = bytes.AsMemory(0, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
        if (all.Span.StartsWith(Mark))
            return all[Mark.Length..];

        var name = Mark[..^2];
        throw new ReplayException(
            all.Span.StartsWith(name) && Utf8Parser.TryParse(all.Span[name.Length..], out int version, out _) && version > Version
                ? $"{path} is a recording of format {version}, and this release reads format {Version}. Replay it with a later one."
                : $"{path} is not a recording, or was changed as if it were text. Give a {Extension} file as its node wrote it.");
    }

    private static Entry? TakeEntry(ref ReadOnlyMemory<byte> rest)
    {
        var length = rest.Length < FrameBytes ? 0 : BinaryPrimitives.ReadInt32LittleEndian(rest.Span);
        if (length <= 0 || length > rest.Length - FrameBytes)
            return null;
        var bytes = rest.Slice(FrameBytes, length);
        if (Checksum.Of(bytes.Span) != BinaryPrimitives.ReadUInt32LittleEndian(rest.Span[sizeof(uint)..]))
            return null;
        rest = rest[(FrameBytes + length)..];
        return new Entry(bytes);
    }

    private static bool IsReadable(Entry entry)
    {
        try
        {
            var values = entry.Read();
            _ = entry.Kind switch
            {
                EntryKind.Header => RecordingHeader.Read(values),
                EntryKind.End => (values.Number((int)Ending.Returned, (int)Ending.Full), values.Text()),
                _ => (object)EntryText.Of(entry, longest: 0),
            };
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private RecordingFile Damaged()
    {
        Damage = $"{Path} is damaged or cut short after message {MessageCount}. Copy it again, or record another run.";
        return this;
    }
}
