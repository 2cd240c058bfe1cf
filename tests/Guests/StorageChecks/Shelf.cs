using ProcessLib;
using ProcessLib.Schedules;

namespace StorageChecks;

[Wire]
internal abstract record ShelfRequest
{
    /// <summary>Adds books with these ids.</summary>
    [WireTuple]
    public sealed record Fill(int First, int Count) : ShelfRequest;

    /// <summary>Reads a book, changes it, and answers with how often it has been lent.</summary>
    [WireTuple]
    public sealed record Lend(int Id) : ShelfRequest;

    /// <summary>Answers with how many books and loans there are, and when the schedule ran.</summary>
    public sealed record Report : ShelfRequest;
}

[Wire]
internal sealed record Book(string Title, int Loans);

[Wire]
internal sealed record ShelfState(ScheduleProgress Nights, List<DateTimeOffset> Runs);

/// <summary>An app with a stored dictionary and a schedule, for tests and for <c>dictionary-change</c>.</summary>
internal static class Shelf
{
    public static void Run()
    {
        var app = ProcessApp.Create();
        var state = app.State(() => new ShelfState(new(), []));
        var books = app.Dictionary<string, Book>("books");
        app.Schedule("30 1 * * *", TimeZoneInfo.FindSystemTimeZoneById("Europe/Lisbon"), due => state.Value.Runs.Add(due))
            .CatchUp(() => state.Value.Nights);
        app.Handle((ShelfRequest.Fill fill) =>
        {
            for (var id = fill.First; id < fill.First + fill.Count; id++)
                books[$"book-{id}"] = new($"The collected works, volume {id}", 0);
        });
        app.Handle((ShelfRequest.Lend lend) =>
        {
            var book = books[$"book-{lend.Id}"];
            books[$"book-{lend.Id}"] = book with { Loans = book.Loans + 1 };
            return book.Loans + 1;
        });
        app.Handle((ShelfRequest.Report _) => (books.Count, books.Values.Sum(book => book.Loans), state.Value.Runs));
        app.Run();
    }
}
