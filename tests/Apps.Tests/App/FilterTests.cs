namespace ProcessLib.Tests;

[TestFixture(false)]
[TestFixture(true)]
public sealed class FilterTests(bool likeHyperdrive) : AppFixture
{
    protected override bool IsLikeHyperdrive => likeHyperdrive;

    [Test]
    public async Task Filters_nest_in_order_and_the_save_and_the_response_come_after_them([Values] bool isAsync)
    {
        var steps = new List<string>();
        var app = StartApp(app =>
        {
            var state = app.State<Totals>();
            Func<HandlerContext, HandlerDelegate, ValueTask<Response?>> Filter(string name) => async (context, next) =>
            {
                steps.Add(name);
                context.Items[name] = name;
                var response = await next(context);
                steps.Add($"/{name} {app.Process.GetStateBytes() is not null}");
                return response! with { Metadata = name };
            };
            ulong Add(Counter.Add add, HandlerContext context)
            {
                steps.Add(string.Concat(context.Items.Values));
                app.AfterSave(() => steps.Add($"saved {app.Process.GetStateBytes() is not null}"));
                return state.Value.Count += add.Amount;
            }

            app.AddFilter(Filter("a"));
            var handler = !isAsync ? app.Handle<Counter.Add, ulong>(Add) : app.Handle(async (Counter.Add add, HandlerContext context) =>
            {
                await Task.Yield();
                return Add(add, context);
            });
            handler.AddFilter(Filter("c"));
            app.AddFilter(Filter("b"));
        });
        var response = await Test.CallAsync(app, """{"Add":2}""");
        Assert.That((response.Text, response.Metadata), Is.EqualTo(("2", "a")));
        Assert.That(steps, Is.EqualTo(new[] { "a", "b", "c", "abc", "/c False", "/b False", "/a False", "saved True" }));
    }

    [Test]
    public async Task A_filter_answers_a_repeated_request_from_the_state_without_the_handler()
    {
        var app = StartApp(app =>
        {
            var state = app.State<Totals>();
            app.AddFilter((context, next) =>
            {
                if (context.Request.Metadata == state.Value.Note)
                    return new(context.Reply(Json.Serialize(state.Value.Count)));
                state.Value.Note = context.Request.Metadata!;
                return next(context);
            });
            app.Handle((Counter.Add add) => state.Value.Count += add.Amount);
        });
        async Task<string> AddAsync(string number) => (await Test.CallAsync(Ask(app, """{"Add":2}""") with { Metadata = number })).Text;
        Assert.That((await AddAsync("1"), await AddAsync("1"), await AddAsync("2")), Is.EqualTo(("2", "2", "4")));
    }

    [Test]
    public async Task A_handlers_changes_are_undone_although_a_filter_catches_what_it_throws([Values] bool isAsync)
    {
        var acted = new List<string>();
        var app = StartApp(app =>
        {
            var state = app.State<Totals>();
            int Fail(Counter.Fail _)
            {
                state.Value.Count = 99;
                app.AfterSave(() => acted.Add("undone"));
                throw new InvalidOperationException("oops");
            }

            app.AddFilter(async (context, next) =>
            {
                try
                {
                    return await next(context);
                }
                catch (InvalidOperationException e)
                {
                    state.Value.Note = e.Message;
                    return context.Reply("-1"u8.ToArray());
                }
            });
            app.Handle((Counter.GetCount _) => state.Value);
            _ = !isAsync ? app.Handle<Counter.Fail, int>(Fail) : app.Handle(async (Counter.Fail fail) =>
            {
                app.AfterSave(() => acted.Add("before the await"));
                await Task.Yield();
                return Fail(fail);
            });
        });
        Assert.That(await AskAsync(app, "\"Fail\""), Is.EqualTo("-1"));
        Assert.That(await AskAsync(app, "\"GetCount\""), Is.EqualTo("""{"count":0,"note":"oops"}"""));
        Assert.That(acted, Is.EqualTo(isAsync ? ["before the await"] : Array.Empty<string>()));
    }

    [Test]
    public async Task A_filter_may_await_around_a_plain_handler_and_each_caller_gets_its_own_answer()
    {
        var (gate, scope) = (new TaskCompletionSource(), new AsyncLocal<ulong>());
        var app = StartApp(app =>
        {
            app.AddFilter(async (context, next) =>
            {
                scope.Value = ((Counter.Add)context.Value!).Amount;
                if (scope.Value == 1)
                    await gate.Task;
                return await next(context);
            });
            app.Handle((Counter.Add _) => scope.Value);
        });
        var first = AskAsync(app, """{"Add":1}""");
        Assert.That(await AskAsync(app, """{"Add":2}"""), Is.EqualTo("2"));
        gate.SetResult();
        Assert.That(await first, Is.EqualTo("1"));
    }

    [Test]
    public async Task Passing_through_filters_allocates_nothing()
    {
        var allocated = new List<long>(3);
        var app = StartApp(app =>
        {
            var response = new Response("ok");
            app.AddFilter((context, next) =>
            {
                var before = GC.GetAllocatedBytesForCurrentThread();
                var result = next(context);
                allocated.Add(GC.GetAllocatedBytesForCurrentThread() - before);
                return result;
            });
            app.AddFilter((context, next) => next(context));
            app.HandleRaw(_ => response).AddFilter((context, next) => next(context));
        });
        for (var i = 0; i < 3; i++)
            await AskAsync(app, "");
        Assert.That(allocated[^1], Is.Zero);
    }

    [Test]
    public async Task A_factory_runs_once_for_each_handler_and_timers_have_no_filters()
    {
        var seen = new List<string>();
        var app = StartApp(app =>
        {
            app.AddFilterFactory((handler, next) =>
            {
                seen.Add(handler.RequestType?.Name ?? handler.Name);
                return next;
            });
            app.Handle((Counter.GetCount _) => 3);
            app.HandleOutcomes(_ => app.Process.Print("outcome"));
            app.After(Second, () => app.Process.SetTimer(Second));
        });
        await AskAsync(app, "\"GetCount\"");
        await AskAsync(app, "\"GetCount\"");
        await Test.AdvanceAsync(3 * Second);
        await Test.WaitForPrintAsync("outcome");
        Assert.That(seen, Is.EqualTo(new[] { "GetCount", "The handler of outcomes" }));
    }

    [Test]
    public async Task A_filter_that_would_miss_requests_is_refused([Values] bool onApp)
    {
        var app = StartApp(app => app.Handle((Counter.Reset _, HandlerContext context) =>
        {
            if (onApp)
                app.AddFilter((context, next) => next(context));
            else
                context.Handler.AddFilter((context, next) => next(context));
        }));
        await TellAsync(app, "\"Reset\"");
        await Test.WaitForPrintAsync(onApp ? "Add filters before Run" : "Add its filters where you add it");
    }

    [Test]
    public async Task Work_that_throws_after_the_save_does_not_fail_the_request()
    {
        var app = StartApp(app => app.Handle((Counter.GetCount _) =>
        {
            app.AfterSave(() => throw new InvalidOperationException());
            app.AfterSave(() => app.Process.Print("second"));
            return 3;
        }));
        Assert.That(await AskAsync(app, "\"GetCount\""), Is.EqualTo("3"));
        await Test.WaitForPrintAsync("The work of AfterSave failed.");
        await Test.WaitForPrintAsync("second");
    }

    [Test]
    public async Task At_the_limit_a_filtered_handler_that_never_awaits_still_answers()
    {
        var app = StartApp(app =>
        {
            app.MaxConcurrentRequests = 1;
            app.AddFilter((context, next) => next(context));
            app.Handle((Counter.Reset _) => Task.Delay(Timeout.Infinite, app.Stopping));
            app.Handle((Counter.GetCount _) => 3);
        });
        await TellAsync(app, "\"Reset\"");
        Assert.That(await AskAsync(app, "\"GetCount\""), Is.EqualTo("3"));
    }
}
