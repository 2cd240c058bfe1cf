using Microsoft.Extensions.Logging;

namespace ProcessLib.Vfs;

/// <summary>A line of JSON for each event, in a file that drops its older half when it is full (LOG-1, LOG-2).</summary>
internal sealed class FileLog(ProcessContext process, LogLevel level, VfsFile file, int maxBytes) : LogOutput(process, level)
{
    // Counted here, to spare a call for each line. Null until asked, and after a failure.
    private long? _length;

    protected override string Name => file.Path;

    protected override void Write(byte[] json)
    {
        var length = _length;
        _length = null;
        if (length is null || length > maxBytes)
            length = MakeRoom();
        file.AppendAllBytes((byte[])[.. json, (byte)'\n']);
        _length = length + json.Length + 1;
    }

    private long MakeRoom()
    {
        var length = file.Exists() ? file.GetLength() : 0;
        if (length <= maxBytes)
            return length;

        // Half, or more if the limit has been lowered since the file was written.
        var text = file.ReadAllBytes();
        var cut = Math.Max(text.Length / 2, text.Length - maxBytes);
        var lineEnd = Array.IndexOf(text, (byte)'\n', cut);
        var kept = lineEnd < 0 ? default : text.AsMemory(lineEnd + 1);
        file.WriteAllBytes(kept);
        return kept.Length;
    }
}
