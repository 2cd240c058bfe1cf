using System.IO.MemoryMappedFiles;

namespace ProcessLib.Build.Compiling.Ir;

/// <summary>A file that is read in pieces, and then deleted. A large program's code is gigabytes of text.</summary>
internal sealed unsafe class TextFile : IDisposable
{
    private readonly MemoryMappedFile _file;
    private readonly MemoryMappedViewAccessor _view;
    private readonly byte* _start;

    public TextFile(string path)
    {
        var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 0, FileOptions.DeleteOnClose);
        Length = stream.Length;
        _file = MemoryMappedFile.CreateFromFile(stream, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: false);
        _view = _file.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        _start = (byte*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle();
    }

    public long Length { get; }

    /// <summary>As much from there on as a span can hold. It is good until the file is disposed.</summary>
    public ReadOnlySpan<byte> From(long offset) => new(_start + offset, (int)Math.Min(Length - offset, int.MaxValue));

    public void Dispose()
    {
        _view.Dispose();
        _file.Dispose();
    }
}
