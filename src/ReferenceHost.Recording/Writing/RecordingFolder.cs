using System.Globalization;

namespace ProcessLib.ReferenceHost;

/// <summary>Names the files of one folder, and keeps their sum within its bound. It is thread-safe.</summary>
internal sealed class RecordingFolder(string path, long maxRunBytes, long maxBytes)
{
    private const int LongestName = 150;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, long> _open = [];
    private long _bytes;
    private long _lastNumber;

    public long MaxRunBytes => maxRunBytes;

    /// <exception cref="NodeStartException">It cannot be made, or is not the user's own.</exception>
    public void Open()
    {
        try
        {
            lock (_gate)
                Count();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new NodeStartException($"Cannot keep recordings in {path}. {e.Message} Give a folder of your own.", e);
        }
    }

    /// <summary>Starts a run's file, and copies its component unless that is there.</summary>
    /// <exception cref="IOException">There is no room, or the disk has failed.</exception>
    public RecordingWriter Start(RecordingHeader header, ReadOnlySpan<byte> component)
    {
        lock (_gate)
        {
            var copy = Path.Join(path, header.ComponentName);
            if (!File.Exists(copy))
            {
                // Its owner may have cleared it.
                Count();
                Take(component.Length);
                PrivateFile.Replace(copy, component);
            }

            if (_bytes + RecordingWriter.LeastBytes > maxBytes)
                Count();
            return new RecordingWriter(Create(header.Address.Process), this);
        }
    }

    /// <summary>Lets an open file grow to that size.</summary>
    /// <exception cref="IOException">There is no room.</exception>
    public void Claim(string file, long size)
    {
        lock (_gate)
        {
            Take(size - _open.GetValueOrDefault(file));
            _open[file] = size;
        }
    }

    public void Close(string file, long size)
    {
        lock (_gate)
        {
            if (_open.Remove(file, out var claimed))
                _bytes += ChargeFor(size) - claimed;
        }
    }

    // This bounds the number of files too.
    private static long ChargeFor(long size) => Math.Max(size, RecordingWriter.LeastBytes);

    private void Take(long bytes) => _bytes += _bytes + bytes <= maxBytes
        ? bytes
        : throw new IOException(
            $"{path} has reached {nameof(RecordingOptions.MaxFolderBytes)}, which is {maxBytes} bytes. Delete what you no longer need");

    private void Count()
    {
        PrivateFolder.Create(path);
        var files = new DirectoryInfo(path).GetFiles().Where(file => file.Extension is RecordingFile.Extension or ".wasm").ToList();
        _bytes = _open.Values.Sum() + files.Where(file => !_open.ContainsKey(file.FullName)).Sum(file => ChargeFor(file.Length));
        foreach (var file in files.Where(file => file.Extension == RecordingFile.Extension))
        {
            if (int.TryParse(Path.GetFileNameWithoutExtension(file.Name).Split('-')[^1], CultureInfo.InvariantCulture, out var number))
                _lastNumber = Math.Max(_lastNumber, number);
        }
    }

    // Windows allows no colon. The number counts all runs in the folder, so it gives their order.
    private FileStream Create(ProcessId process)
    {
        var name =
            string.Concat(process.ToString().Take(LongestName).Select(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.' ? c : '_'));
        while (true)
        {
            var file = Path.Join(path, string.Create(CultureInfo.InvariantCulture, $"{name}-{++_lastNumber}{RecordingFile.Extension}"));
            try
            {
                return PrivateFile.OpenWrite(file, FileMode.CreateNew, FileShare.Read | FileShare.Delete, FileAccess.ReadWrite);
            }
            catch (IOException) when (Path.Exists(file))
            {
                // Another node records here too.
            }
        }
    }
}
