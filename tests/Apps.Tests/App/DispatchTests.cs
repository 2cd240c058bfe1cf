using System.Runtime.ExceptionServices;
using System.Text.Json;

namespace ProcessLib.Tests;

/// <summary>Which handler gets a body, when an app has handlers of several types.</summary>
public sealed class DispatchTests : AppFixture
{
    [Wire]
    public enum Mode
    {
        Fast,
    }

    private IEnumerable<string> Warnings => Test.Prints.Select(print => print.Text).Where(text => text.Contains("shadows"));

    [TestCase("""{"Add":1}""", "add")]
    [TestCase(""" { "\u0041dd" : 1 } """, "add")]
    [TestCase("""{"Paint":"red"}""", "paint")]
    [TestCase("""{"Colour":"red"}""", "paint")]
    [TestCase("\"Fast\"", "mode")]
    [TestCase("""{"y":2,"z":3,"x":1}""", "point")]
    [TestCase("""{"name":"a","x":1}""", "named")]
    [TestCase("""{"x":1}""", "raw")]
    [TestCase("\"Other\"", "raw")]
    public async Task A_body_finds_its_handler_with_no_exception(string body, string handler)
    {
        var (thread, thrown) = (0, 0);
        var app = StartApp(app =>
        {
            thread = Environment.CurrentManagedThreadId;
            app.Handle((Point _) => "point");
            app.Handle((Counter.Add _) => "add");
            app.Handle((Canvas.Paint _) => "paint");
            app.Handle((Mode _) => "mode");
            app.Handle((Named _) => "named");
            app.HandleRaw(_ => new Response("\"raw\""));
        });
        void Count(object? sender, FirstChanceExceptionEventArgs e) =>
            thrown += e.Exception is JsonException && Environment.CurrentManagedThreadId == thread ? 1 : 0;
        AppDomain.CurrentDomain.FirstChanceException += Count;
        try
        {
            Assert.That((await AskAsync(app, body), thrown), Is.EqualTo(($"\"{handler}\"", 0)));
        }
        finally
        {
            AppDomain.CurrentDomain.FirstChanceException -= Count;
        }

        Assert.That(Warnings, Is.Empty);
    }

    [TestCase("""{"Add":1}""", "counter")]
    [TestCase("""{"Add":"text"}""", "canvas")]
    [TestCase("\"Reset\"", "canvas")]
    [TestCase("""{"Add":1,"other":2}""", "anything")]
    public async Task Of_the_types_that_a_body_fits_the_first_with_a_handler_has_it(string body, string handler)
    {
        var app = StartApp(app =>
        {
            app.Handle((Counter.Add _) => "counter");
            app.Handle((Canvas _) => "canvas");
            app.Handle((Anything _) => "anything");
        });
        Assert.That(await AskAsync(app, body), Is.EqualTo($"\"{handler}\""));
        Assert.That(Warnings, Is.EqualTo(new[]
        {
            "warning: The handler of Add shadows the handler of Canvas, which was added after it: " +
            "both Counter and Canvas have the tag \"Add\". Rename one of them.",
        }));
    }

    [Test]
    public async Task An_earlier_handler_that_fits_anything_keeps_the_requests_and_is_warned_of()
    {
        var app = StartApp(app =>
        {
            app.Handle((Anything _) => "anything");
            app.Handle((Counter.Add _) => "add");
            app.Handle((Point _) => "point");
            app.Handle((Named _) => "named").RemoteOnly();
        });
        Assert.That(await AskAsync(app, """{"Add":1}"""), Is.EqualTo("\"anything\""));
        Assert.That(Warnings.Select(text => text[..text.IndexOf(',')]), Is.EqualTo(new[]
        {
            "warning: The handler of Anything shadows the handler of Add", "warning: The handler of Anything shadows the handler of Point",
        }));
    }

    [Test]
    public async Task Unions_that_share_a_tag_are_not_warned_of_while_one_handles_it()
    {
        var app = StartApp(app =>
        {
            app.Handle((Counter.GetCount _) => 1);
            app.Handle((Canvas.Reset _) => 2);
        });
        Assert.That((await AskAsync(app, "\"Reset\""), Warnings.Count()), Is.EqualTo(("2", 0)));
    }

    [TestCase("""{"Paint":1}""", ". It is not a Canvas: Expected a string")]
    [TestCase("\"Other\"", "It is not a Canvas: Unknown case 'Other'")]
    [TestCase("""{"x":1}""", "It is not a Point: The field 'y' is missing")]
    [TestCase("{", "It is not a Point")]
    [TestCase("", "It is not a Point")]
    public async Task A_body_that_fits_nothing_is_explained(string body, string problem)
    {
        var app = StartApp(app =>
        {
            app.Handle((Point _) => 1);
            app.Handle((Canvas _) => 2);
        });
        await TellAsync(app, body);
        Assert.That((await Test.WaitForPrintAsync("Ignored")).Text, Does.Contain(problem));
    }

    [Test]
    public async Task A_nullable_use_elsewhere_does_not_loosen_a_handler_or_a_call()
    {
        Assert.That(Json.Deserialize<List<Point?>>("[null]"u8), Has.Count.EqualTo(1));
        var app = StartApp(app =>
        {
            app.Handle((List<Point> points) => points.Count);
            app.HandleRaw(request => new Response(request.Body));
        });
        Assert.That(await AskAsync(app, "[null]"), Is.EqualTo("[null]"));
        Assert.That(await Test.CallAsync<int?[], List<Point?>>(app, [null]), Has.Count.EqualTo(1));
        Assert.ThrowsAsync<JsonException>(() => Test.CallAsync<int?[], List<Point>>(app, [null]));
        Assert.ThrowsAsync<JsonException>(() => Test.AddProbe("caller").RunAsync(p => p.CallAsync<int?[], List<Point>>(app, [null])));
    }

    [Wire]
    public abstract record Canvas
    {
        [WireTuple]
        [WireName("Paint", "Colour")]
        public sealed record Paint(string Colour) : Canvas;

        [WireTuple]
        public sealed record Add(string Shape) : Canvas;

        public sealed record Reset : Canvas;
    }

    [Wire]
    public sealed record Point(int X, int Y);

    [Wire]
    public sealed record Named(string Name, int? X);

    [Wire]
    public sealed record Anything(string? Note);
}
