using ProcessLib;

namespace StorageChecks;

[Wire]
internal abstract record NoteRequest
{
    /// <summary>Adds notes of one length. Shared ones are one string, which takes its room only once.</summary>
    [WireTuple]
    public sealed record Add(int Number, int Length, bool AreShared) : NoteRequest;

    [WireTuple]
    public sealed record Remove(int Number) : NoteRequest;

    public sealed record Spoil : NoteRequest;

    public sealed record Count : NoteRequest;
}

[Wire]
[WireDefault]
internal sealed class Notebook
{
    public List<string> Notes { get; set; } = [];

    public string? Title { get; set; }
}

/// <summary>An app whose state grows until it meets the memory limit.</summary>
internal static class Notes
{
    public static void Run()
    {
        var app = ProcessApp.Create();
        var book = app.State<Notebook>();
        app.Handle((NoteRequest.Add add) =>
        {
            var shared = add.AreShared ? new string('s', add.Length) : null;
            for (var i = 0; i < add.Number; i++)
                book.Value.Notes.Add(shared ?? $"{book.Value.Notes.Count}".PadRight(add.Length, 'n'));
            return book.Value.Notes.Count;
        });
        app.Handle((NoteRequest.Remove remove) =>
        {
            book.Value.Notes.RemoveRange(0, remove.Number);
            return book.Value.Notes.Count;
        });
        app.Handle((NoteRequest.Spoil _) =>
        {
            book.Value.Notes[0] = "spoilt";
            book.Value.Notes[^1] = null!;
        });
        app.Handle((NoteRequest.Count _) => book.Value.Notes.Count).ReadOnly();
        app.Run();
    }
}
