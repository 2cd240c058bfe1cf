using ProcessLib;

namespace StorageChecks;

[Wire]
internal sealed record Note(ulong Id, string Text);

internal static class Files
{
    private const int Pieces = 256;

    private static byte[]? s_piece;

    public static async Task<string> CheckAsync(ProcessContext process)
    {
        var drive = await process.Vfs.CreateDriveAsync("files");
        await drive.File("note.json").WriteJsonAsync(new Note(ulong.MaxValue, "héllo"));
        await using (var writer = new StreamWriter(drive.File("lines.txt").Create()))
            await writer.WriteAsync(new string('x', 100_000) + "\nlast");
        using var reader = new StreamReader(drive.File("lines.txt").OpenRead());
        var first = await reader.ReadLineAsync();
        var note = drive.File("note.json").ReadJson<Note>();
        return $"{string.Join(' ', drive.List())} {first!.Length} {reader.ReadLine()} {note.Id} {note.Text} {drive.File("none").Exists()}";
    }

    /// <summary>Writes 256 MiB in pieces of 1 MiB and reads it back, and gives the number of pieces that came back right.</summary>
    public static string Stream(ProcessContext process)
    {
        var (file, piece, right) = (process.Vfs.TempDrive.File("stream"), s_piece ??= new byte[1 << 20], 0);
        using (var stream = file.Create())
        {
            for (var i = 0; i < Pieces; i++)
            {
                piece[0] = piece[^1] = (byte)i;
                stream.Write(piece);
            }

            stream.Position = 0;
            for (var i = 0; i < Pieces; i++)
            {
                stream.ReadExactly(piece);
                right += piece[0] == i && piece[^1] == i ? 1 : 0;
            }
        }

        file.Delete();
        return $"{right}";
    }
}
