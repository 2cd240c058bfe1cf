using System.Text;

namespace ProcessLib.Tests;

public sealed class StateTests : AppFixture
{
    private static readonly ProcessId Id = ProcessId.Parse("app:probes:test.os");

    [Test]
    public async Task A_change_is_stored_before_its_response_leaves_and_is_there_after_a_restart()
    {
        var app = StartCounter();
        Assert.That(await AskAsync(app, """{"Add":9007199254740993}"""), Is.EqualTo("9007199254740993"));
        Assert.That(await KillAndReadAsync(), Is.EqualTo("""{"count":9007199254740993,"note":""}"""));
        Assert.That(await AskAsync(StartCounter(), "\"GetCount\""), Is.EqualTo("9007199254740993"));
    }

    [Test]
    public async Task State_that_did_not_change_is_not_written()
    {
        const string newer = """{"count":4,"note":"","added_later":1}""";
        await StoreAsync(newer);
        var app = StartCounter();
        Assert.That((await AskAsync(app, "\"GetCount\""), await AskAsync(app, """{"Add":0}""")), Is.EqualTo(("4", "4")));
        Assert.That(await KillAndReadAsync(), Is.EqualTo(newer));
    }

    [TestCase(127, 0)]
    [TestCase(128, 1)]
    public async Task A_large_state_gets_one_warning_and_a_change_through_a_kept_reference_is_still_saved(int kib, int warnings)
    {
        await StoreAsync($$"""{"count":0,"note":"{{new string('n', kib << 10)}}"}""");
        var app = StartApp(app =>
        {
            var (totals, kept) = (app.State<Totals>(), (Totals?)null);
            app.OnStart(() => kept = totals.Value);
            app.Handle((Counter.Add add) => kept!.Count += add.Amount);
        });
        await AskAsync(app, """{"Add":1}""");
        await AskAsync(app, """{"Add":1}""");

        Assert.That(Test.Prints.Select(print => print.Text), Has.Exactly(warnings).Match("The state is 12. KiB.*app.Dictionary"));
        Assert.That(await KillAndReadAsync(), Does.StartWith("""{"count":2,"""));
    }

    [TestCase("[1,2]", """{"count":3,"note":"upgraded"}""")]
    [TestCase("""{"count":7,"note":"new"}""", """{"count":7,"note":"new"}""")]
    [TestCase("\"neither\"", "\"neither\"")]
    public async Task A_state_of_the_old_type_is_upgraded_and_any_other_is_left(string stored, string after)
    {
        await StoreAsync(stored);
        StartApp(app => app.State(() => new Totals(), (List<int> old) => new Totals { Count = (ulong)old.Sum(), Note = "upgraded" }));
        await Test.WaitUntilIdleAsync();

        Assert.That(Test.Prints.Any(print => print.Text.Contains("is not a Totals")), Is.EqualTo(stored == "\"neither\""));
        Assert.That(await KillAndReadAsync(), Is.EqualTo(after));
    }

    [Test]
    public async Task Unreadable_state_ends_the_process_and_stays_as_it_is()
    {
        await StoreAsync("""{"count":"four"}""");
        StartCounter();
        Assert.That((await Test.WaitForExitAsync(Id, occurrence: 2)).Error, Does.Contain("is not a Totals").And.Contain("$.count"));
        Assert.That(await KillAndReadAsync(), Is.EqualTo("""{"count":"four"}"""));
    }

    [TestCase("[null]", """[null,{"count":1,"note":""},null]""")]
    [TestCase("[]", """[{"count":1,"note":""}]""")]
    public async Task A_null_that_a_nullable_use_once_let_in_still_loads_and_no_other_state_takes_one(string stored, string after)
    {
        Assert.That(Json.Deserialize<List<Totals?>>("[null]"u8), Has.Count.EqualTo(1));
        await StoreAsync(stored);
        var app = StartApp(app =>
        {
            var totals = app.State<List<Totals>>();
            app.Handle((Counter.Add add) => totals.Value.Add(add.Amount == 0 ? null! : new Totals { Count = add.Amount }));
            app.Handle((Counter.GetCount count) => app.Process.TryGetState<List<Totals>>(out _));
        });
        await AskAsync(app, """{"Add":1}""");
        await TellAsync(app, """{"Add":0}""");
        Assert.That((await AskAsync(app, "\"GetCount\""), await KillAndReadAsync()), Is.EqualTo(("true", after)));
    }

    [TestCase("\"Fail\"")]
    [TestCase("\"Reset\"")]
    public async Task A_handler_that_throws_or_leaves_unwritable_state_is_undone(string body)
    {
        var app = StartCounter();
        await AskAsync(app, """{"Add":1}""");
        await TellAsync(app, body);
        Assert.That(await AskAsync(app, """{"Add":1}"""), Is.EqualTo("2"));
        Assert.That(await KillAndReadAsync(), Is.EqualTo("""{"count":2,"note":""}"""));
    }

    [Test]
    public async Task State_that_could_not_be_read_back_is_not_stored()
    {
        var app = StartApp(app =>
        {
            var mean = app.State(() => 1.0);
            app.Handle((Counter.Add add) => mean.Value = 6.0 / add.Amount);
            app.Handle((Counter.GetCount _) => mean.Value);
        });
        await AskAsync(app, """{"Add":2}""");
        await TellAsync(app, """{"Add":0}""");
        Assert.That((await AskAsync(app, "\"GetCount\""), await KillAndReadAsync()), Is.EqualTo(("3.0", "3.0")));
    }

    [Test]
    public async Task State_that_its_constructor_would_refuse_is_not_stored()
    {
        var app = StartApp(app =>
        {
            var volume = app.State(() => new Volume(1));
            app.Handle((Counter.Add add) => volume.Value.Level += add.Amount);
        });
        await AskAsync(app, """{"Add":2}""");
        await TellAsync(app, """{"Add":100}""");
        Assert.That((await AskAsync(app, """{"Add":2}"""), await KillAndReadAsync()), Is.EqualTo(("5", """{"level":5}""")));
    }

    [Test]
    public Task SetState_refuses_what_could_not_be_read_back() => Test.AddProbe("app").RunAsync(process =>
    {
        process.SetState(1.5);
        Assert.That(() => process.SetState(double.NaN), Throws.TypeOf<System.Text.Json.JsonException>());
        Assert.That((process.TryGetState<double>(out var kept), kept), Is.EqualTo((true, 1.5)));
    });

    [Test]
    public async Task STA_3_a_read_that_timed_out_is_not_taken_for_no_state()
    {
        var timeouts = new Queue<bool>();
        await Reboot(new() { WrapHost = (host, _) => new SlowState(host, timeouts) });
        await StoreAsync("""{"count":4,"note":""}""");
        timeouts.Enqueue(true);
        timeouts.Enqueue(true);

        Assert.That(await AskAsync(StartCounter(), """{"Add":1}"""), Is.EqualTo("5"));
        Assert.That(timeouts, Is.Empty);
    }

    [Test]
    public async Task Any_run_of_changes_and_undoings_stores_exactly_the_states_JSON()
    {
        var app = StartApp(app =>
        {
            var book = app.State(() => new Dictionary<int, Page>());
            app.Handle((Counter.Add step) => Page.Edit(book.Value, (int)step.Amount));
        });
        Dictionary<int, Page> expected = [];
        for (var step = 0; step < 60; step++)
        {
            var copy = Json.Deserialize<Dictionary<int, Page>>(Json.Serialize(expected));
            Page.Edit(copy, step);
            expected = copy.Values.Any(page => page.Text is null) ? expected : copy;
            await TellAsync(app, $$"""{"Add":{{step}}}""");
        }

        await Test.WaitUntilIdleAsync();
        Assert.That(await KillAndReadAsync(), Is.EqualTo(Encoding.UTF8.GetString(Json.Serialize(expected))));
        Assert.That(Test.Prints.Select(print => print.Text), Has.Some.Contains("not nullable"));
    }

    [Test]
    public async Task Undoing_one_handler_keeps_what_others_changed()
    {
        var app = StartApp(app =>
        {
            var totals = app.State<Totals>();
            var (first, second) = (new TaskCompletionSource(), new TaskCompletionSource());
            app.Handle(async (Counter.Add add) =>
            {
                totals.Value.Count += add.Amount;
                await second.Task;
            });
            app.Handle(async (Counter.Fail _) =>
            {
                await first.Task;
                totals.Value.Count += 100;
                throw new InvalidOperationException();
            });
            app.Handle((Counter.Reset _) =>
            {
                totals.Value.Count += 10;
                first.SetResult();
                second.SetResult();
            });
            app.Handle((Counter.GetCount _) => totals.Value.Count);
        });
        foreach (var body in new[] { "\"Fail\"", """{"Add":1}""", "\"Reset\"" })
            await TellAsync(app, body);
        Assert.That(await AskAsync(app, "\"GetCount\""), Is.EqualTo("11"));
    }

    [Test]
    public async Task A_background_task_has_its_changes_stored_as_it_waits()
    {
        var app = StartApp(app =>
        {
            var totals = app.State(() => new Totals { Note = "first" });
            app.RunInBackground(async stopping =>
            {
                totals.Value.Count = 7;
                await Task.Delay(Timeout.Infinite, stopping);
            });
            app.Handle((Counter.GetCount _) => 0).ReadOnly();
        });
        await AskAsync(app, "\"GetCount\"");
        Assert.That(await KillAndReadAsync(), Is.EqualTo("""{"count":7,"note":"first"}"""));
    }

    [Test]
    public async Task The_value_cannot_be_kept_from_before_the_app_runs()
    {
        StartApp(app => _ = app.State<Totals>().Value);
        Assert.That((await Test.WaitForExitAsync(Id)).Error, Does.Contain("read its Value in a handler or in OnStart"));
    }

    private Address StartCounter() => StartApp(app =>
    {
        var totals = app.State<Totals>();
        app.Handle((Counter.GetCount _) => totals.Value.Count);
        app.Handle(async (Counter.Add add) =>
        {
            await Task.Yield();
            return totals.Value.Count += add.Amount;
        });
        app.Handle((Counter.Reset _) => { totals.Value = new Totals { Count = 50, Note = null! }; });
        app.Handle((Counter.Fail _) =>
        {
            totals.Value.Count = 99;
            throw new InvalidOperationException();
        });
    });

    private async Task StoreAsync(string json)
    {
        await Test.AddProbe("app").RunAsync(process => process.SetStateBytes(Encoding.UTF8.GetBytes(json)));
        Node.Kill(Id);
        await Test.WaitForExitAsync(Id);
    }

    private async Task<string> KillAndReadAsync()
    {
        Node.Kill(Id);
        var state = await Test.AddProbe("app").RunAsync(process => process.GetStateBytes());
        Node.Kill(Id);
        return Encoding.UTF8.GetString(state ?? []);
    }

    /// <summary>Answers as Hyperdrive does when its state service is slow: none, after five seconds by the process's clock.</summary>
    private sealed class SlowState(IProcessHost inner, Queue<bool> timeouts) : ProcessHostWrapper(inner)
    {
        private readonly Microsoft.Extensions.Time.Testing.FakeTimeProvider _clock = new();

        public override TimeProvider Time => _clock;

        public override byte[]? GetState()
        {
            if (!timeouts.TryDequeue(out _))
                return base.GetState();
            _clock.Advance(5 * Second);
            return null;
        }
    }
}

[Wire]
internal sealed record Volume(ulong Level)
{
    public ulong Level { get; set; } = Level <= 10 ? Level : throw new ArgumentException("It goes up to 10.");
}

[Wire]
internal sealed record Page(string Text, byte[] Picture)
{
    /// <summary>Replaces one page with a short or a very long one, which now and then cannot be written.</summary>
    public static void Edit(Dictionary<int, Page> book, int seed)
    {
        var random = new Random(seed);
        int Length() => random.Next(1 << random.Next(18));
        var text = string.Concat(random.GetItems(["a", "é", "😀", "\"", "\n"], Length()));
        book[random.Next(8)] = new Page(seed % 7 == 3 ? null! : text, random.GetItems<byte>([0, 99, 255], Length()));
    }
}
