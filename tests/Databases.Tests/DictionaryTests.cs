using System.Text.Json;

namespace ProcessLib.Databases.Tests;

[Wire]
public sealed record Card(string Title, double Weight = 1);

[TestFixture(false)]
[TestFixture(true)]
public sealed class DictionaryTests(bool likeHyperdrive) : NodeFixture
{
    private Func<Task> _next = null!;
    private ProcessApp _app = null!;
    private AppDictionary<string, Card> _cards = null!;
    private AppState<List<double>> _state = null!;
    private Address _address = null!;

    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [SetUp]
    public void StartApp() => _address = Test.AddProcess("app", _ =>
    {
        _app = ProcessApp.Create();
        (_cards, _state) = (_app.Dictionary<string, Card>("cards"), _app.State<List<double>>());
        _app.Handle((string _) => _next());
        _app.Handle((bool _) => _next()).ReadOnly();
        _app.Run();
    });

    [Test]
    public async Task A_change_is_stored_as_JSON_before_the_response_and_is_there_after_a_restart()
    {
        await Turn(() => (_cards["test"], _cards["é\0'"]) = (new("a"), new("b", 2.5)));

        Assert.That(await StoredAsync(), Is.EqualTo("""
            "test"={"title":"a","weight":1.0} "é\u0000'"={"title":"b","weight":2.5}
            """));
        Node.Kill(_address.Process);
        StartApp();
        await Turn(() => Assert.That((_cards["é\0'"], _cards.Count), Is.EqualTo((new Card("b", 2.5), 2))));
    }

    [Test]
    public async Task A_handler_that_throws_is_undone_back_to_its_last_await()
    {
        await Turn(() => (_cards["kept"], _cards["gone"]) = (new("1"), new("1")));

        await Fails(async () =>
        {
            _cards.Remove("gone");
            await Task.Yield();
            _cards.Clear();
            _cards["new"] = new("2");
            throw new InvalidOperationException();
        });

        await Turn(() => Assert.That(_cards.Keys, Is.EqualTo(["kept"])));
    }

    [Test]
    public async Task A_state_that_cannot_be_stored_undoes_the_dictionary_too()
    {
        await Fails(() =>
        {
            _cards["a"] = new("a");
            _state.Value.Add(double.NaN);
            return Task.CompletedTask;
        });

        Assert.That(await StoredAsync(), Is.Empty);
    }

    [Test]
    public async Task A_write_that_fails_undoes_the_state_and_the_other_dictionaries()
    {
        await Turn(() => _app.Dictionary<int, int>("other")[1] = 1);
        await Turn(() => _app.Process.Sqlite.Open("dictionaries")
            .Execute($"CREATE TRIGGER no BEFORE INSERT ON other BEGIN SELECT RAISE(ABORT, 'full'); END"));

        await Fails(() =>
        {
            (_cards["a"], _app.Dictionary<int, int>("other")[2]) = (new("a"), 2);
            _state.Value.Add(1);
            _app.AfterSave(() => _app.Process.Print("saved"));
            return Task.CompletedTask;
        });

        await Turn(() => Assert.That((_cards.Count, _state.Value.Count, _app.Process.GetStateBytes()), Is.EqualTo((0, 0, (byte[]?)null))));
        Assert.That(Test.Prints.Select(print => print.Text), Has.None.EqualTo("saved"));
    }

    [Test]
    public async Task A_read_only_handler_and_code_before_Run_are_saved_too()
    {
        await Turn(() => _cards["a"] = new("a"), body: "true");
        Test.AddProcess("second", _ =>
        {
            var app = ProcessApp.Create();
            app.Dictionary<string, Card>("cards")["b"] = new("b");
            app.Run();
        });
        await Test.WaitUntilIdleAsync();

        Assert.That(await StoredAsync(), Does.StartWith("\"a\"=").And.Contain(" \"b\"="));
    }

    [Test]
    public Task What_could_not_be_read_back_is_refused_when_it_is_set() => Turn(() =>
    {
        Assert.Throws<JsonException>(() => _cards["a"] = new("a", double.NaN));
        Assert.Throws<JsonException>(() => _cards["a"] = null!);
        Assert.Throws<ArgumentNullException>(() => _cards[null!] = new("a"));
        Assert.That(() => _cards["a"], Throws.TypeOf<KeyNotFoundException>().With.Message.Contains("'cards' has no key \"a\""));
        Assert.That(() => _app.Dictionary<int, int>("Cards"), Throws.ArgumentException.With.Message.Contains("lower-case"));
        Assert.That(() => _app.Dictionary<int, int>("a\"; --"), Throws.ArgumentException);
    });

    [Test]
    public async Task A_stored_value_of_another_type_is_an_error_that_names_its_key()
    {
        await Turn(() => _app.Dictionary<string, int>("cards")["a"] = 1);

        await Turn(() => Assert.That(
            () => _cards["a"], Throws.InstanceOf<JsonException>().With.Message.Contains("item \"a\" of the dictionary 'cards'")));
    }

    [Test]
    public async Task A_loop_sees_each_item_once_through_many_pages_and_its_own_changes()
    {
        string[] keys = [.. Enumerable.Range(0, 700).Select(i => $"k{699 - i}")];
        await Turn(() => Array.ForEach(keys, key => _cards[key] = new(key is "k5" or "k6" or "k7" ? new string('x', 700_000) : key)));
        List<string> seen = [];

        await Turn(async () =>
        {
            _cards["last"] = new("last");
            foreach (var (key, card) in _cards)
            {
                seen.Add(key);
                _cards[key] = card with { Weight = card.Weight + 1 };
                if (seen.Count == 1)
                    _cards.Remove(keys[1]);
                if (seen.Count % 300 == 0)
                    await Task.Yield();
            }
        });

        Assert.That(seen, Is.EqualTo([keys[0], .. keys[2..], "last"]));
        await Turn(() => Assert.That(_cards.Values.Select(card => card.Weight), Has.Exactly(700).Items.And.All.EqualTo(2)));
    }

    [Test]
    public async Task It_behaves_as_a_dictionary_that_is_copied_at_each_save()
    {
        var random = new Random(18);
        Dictionary<string, Card> saved = [];
        for (var turn = 0; turn < 60; turn++)
        {
            var (model, fails) = (new Dictionary<string, Card>(saved), random.Next(4) == 0);
            await Turn(() => Assert.That(_cards, Is.EquivalentTo(saved)));
            var run = Turn(() =>
            {
                for (var step = random.Next(8); step > 0; step--)
                    Step(random, model);
                if (fails)
                    throw new RequestRefusedException("as planned");
            });
            if (fails)
                Assert.That(async () => await run, Throws.TypeOf<SendException>().With.Message.Contains("as planned"));
            else
                await run;
            saved = fails ? saved : model;
        }
    }

    private void Step(Random random, Dictionary<string, Card> model)
    {
        var key = $"k{random.Next(8)}";
        switch (random.Next(12))
        {
            case 0:
                _cards.Clear();
                model.Clear();
                break;
            case < 4:
                Assert.That(_cards.Remove(key), Is.EqualTo(model.Remove(key)));
                break;
            default:
                _cards[key] = model[key] = new($"{random.Next()}");
                break;
        }

        key = $"k{random.Next(8)}";
        Assert.That((_cards.Count, _cards.ContainsKey(key), _cards.GetValueOrDefault(key)),
            Is.EqualTo((model.Count, model.ContainsKey(key), model.GetValueOrDefault(key))));
        Assert.That(_cards, Is.EquivalentTo(model));
    }

    private Task<string> StoredAsync() => Test.AddProbe($"p{Guid.NewGuid():N}").RunAsync(process =>
        string.Join(' ', process.Sqlite.Open("dictionaries").QueryColumn<string>($"SELECT key || '=' || value FROM cards ORDER BY id")));

    private Task<IncomingResponse> Turn(Action work, string body = "\"go\"") => Turn(
        () =>
        {
            work();
            return Task.CompletedTask;
        },
        body);

    // The mark has a failure reported on any host.
    private Task<IncomingResponse> Turn(Func<Task> work, string body = "\"go\"")
    {
        _next = work;
        return Test.CallAsync(Ask(_address, body) with { Metadata = ErrorResponse.Mark });
    }

    private async Task Fails(Func<Task> work)
    {
        await Test.WaitUntilIdleAsync();
        Assert.That(async () => await Turn(work), Throws.TypeOf<SendException>().With.Property("Reason").EqualTo(SendErrorReason.Failed));
    }
}
