using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using ProcessLib.Vfs;

namespace ProcessLib.Testing;

/// <summary>A file that no path leads to any more, as an open handle still reads and writes it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A memory stream holds nothing.")]
internal sealed class UnlinkedFile
{
    private readonly MemoryStream _file = new();

    public UnlinkedFile(byte[] content)
    {
        _file.Write(content);
        _file.Position = 0;
    }

    private long Left => Math.Max(0, _file.Length - _file.Position);

    public Message Serve(VfsCall call)
    {
        try
        {
            return call.Asked.Action switch
            {
                VfsAction.ReadToEnd => WithBytes(call, Take(Left)),
                VfsAction.ReadExact exact when exact.Length > (ulong)Left => throw new EndOfStreamException(),
                VfsAction.ReadExact exact => WithBytes(call, Take((long)exact.Length)),
                VfsAction.ReadToString => call.Answer(new VfsResponse.ReadToString(Encoding.UTF8.GetString(Take(Left))), null),
                VfsAction.Len => call.Answer(new VfsResponse.Len((ulong)_file.Length), null),
                VfsAction.Hash => call.Answer(new VfsResponse.Hash(SHA256.HashData(_file.ToArray())), null),
                VfsAction.Seek seek => call.Answer(new VfsResponse.SeekFrom((ulong)Seek(seek.From)), null),
                _ => call.Answer(Change(call), null),
            };
        }
        catch (Exception e) when (e is IOException or ArgumentException)
        {
            return call.Answer(new VfsResponse.Err(new VfsError.IOError(e.Message)), null);
        }
    }

    private static Message WithBytes(VfsCall call, byte[] bytes) =>
        call.Answer(new VfsResponse.Read(), new Blob(bytes, "application/octet-stream"));

    private byte[] Take(long count)
    {
        var bytes = new byte[count];
        _file.ReadExactly(bytes);
        return bytes;
    }

    private long Seek(SeekFrom from) => from switch
    {
        SeekFrom.Start start => _file.Seek((long)start.Offset, SeekOrigin.Begin),
        SeekFrom.End end => _file.Seek(end.Offset, SeekOrigin.End),
        _ => _file.Seek(((SeekFrom.Current)from).Offset, SeekOrigin.Current),
    };

    private VfsResponse.Ok Change(VfsCall call)
    {
        var action = call.Asked.Action;
        if (action is VfsAction.OpenFile or VfsAction.Append)
            _file.Position = action is VfsAction.Append ? _file.Length : 0;
        if (action is VfsAction.Append or VfsAction.WriteAll)
            _file.Write(call.Bytes.GetValueOrDefault().Span);
        if (action is VfsAction.SetLen set)
            _file.SetLength((long)set.Length);
        return new VfsResponse.Ok();
    }
}
