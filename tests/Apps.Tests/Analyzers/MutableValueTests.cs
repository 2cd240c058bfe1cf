namespace ProcessLib.Tests;

public sealed class MutableValueTests
{
    [TestCase("Note", "record Note(string Title, byte[] Picture, IReadOnlyList<Note> Replies, (int, DateTime)? At);", null)]
    [TestCase("Note", "record Note(Size Size) { [WireIgnore] public int Cache { get; set; } } record struct Size(int Width);", null)]
    [TestCase("Note", "record Note(System.Collections.Immutable.ImmutableList<string> Tags, Address Owner, Result<int, int> Last);", null)]
    [TestCase("string", "", null)]
    [TestCase("Note", "class Note { public int Count { get; set; } }", "Note.Count")]
    [TestCase("Note", "class Note { public int Count = 1; }", "Note.Count")]
    [TestCase("Note", "record Note(List<string> Tags);", "Note.Tags")]
    [TestCase("Note", "record Note(IReadOnlyList<Tag> Tags); record Tag(int[] Places);", "Tag.Places")]
    [TestCase("Note", "abstract record Note { public sealed record Some(HashSet<int> Ids) : Note; }", "Some.Ids")]
    [TestCase("List<int>", "", "List")]
    [TestCase("int[]", "", "An array")]
    public async Task A_value_that_can_be_changed_in_place_gets_a_warning_that_names_the_member(string type, string types, string? part)
    {
        var found = await new Project($"app.Dictionary<int, {type}>(\"notes\"); {types}").AnalyzeAsync();

        Assert.That(
            found.Select(each => $"{each.Id} {each.GetMessage().Split(" can be changed")[0]}"),
            Is.EqualTo(part is null ? [] : new[] { "PLA014 " + part }));
    }
}
