namespace ProcessLib.Tests;

public sealed class GroupTests : AppFixture
{
    [Test]
    public async Task A_group_gives_its_prefix_and_access_to_each_route_that_does_not_choose()
    {
        await Start(app =>
        {
            var users = app.MapGroup("users/{user}/");
            users.MapGet("/", (string user) => user);
            users.MapGet("secret", () => "secret").WithAccess(RouteAccess.Login);
            users.MapGroup("/legs").MapGet("/{id}", (string user, int id) => $"{user} {id}");
            users.MapGroup("/own").WithAccess(RouteAccess.Login).MapGet("/", () => "own");
            users.AllowAnonymous();
            app.MapGroup("").MapGet("/plain", () => "plain");
        });

        Assert.That((await Text(Root + "/users/ann"), await Text(Root + "/users/ann/legs/2")), Is.EqualTo(("ann", "ann 2")));
        foreach (var (path, text) in new[] { ("/users/ann/secret", "secret"), ("/users/ann/own", "own"), ("/plain", "plain") })
        {
            Assert.That(await Text(Root + path), Does.Contain("Log in"));
            Assert.That(await Call("GET", path), Is.EqualTo((200, text)));
        }
    }

    [Test]
    public async Task Filters_run_from_the_app_inwards_and_may_answer_by_themselves()
    {
        var steps = new List<string>();
        Func<HandlerContext, HandlerDelegate, ValueTask<Response?>> Step(string name) => (context, next) =>
        {
            steps.Add(name);
            return context.Http!.Query("stop") == name ? new(context.Http!.Reply(HttpReply.Text(name, 403))) : next(context);
        };
        await Start(app =>
        {
            var outer = app.MapGroup("/a").AddFilter(Step("outer"));
            var inner = outer.MapGroup("/b");
            inner.MapGet("/c", () => steps.Add("handler")).AddFilter(Step("route"));
            inner.AddFilter(Step("inner")).AddFilter(Step("second"));
            app.AddFilter(Step("app"));
            app.MapGet("/a/apart", () => 1);
        });

        Assert.That(await Call("GET", "/a/b/c"), Is.EqualTo((204, "")));
        Assert.That(await Call("GET", "/a/b/c?stop=outer"), Is.EqualTo((403, "outer")));
        Assert.That(await Call("GET", "/a/apart"), Is.EqualTo((200, "1")));
        Assert.That(steps, Is.EqualTo(["app", "outer", "inner", "second", "route", "handler", "app", "outer", "app"]));
    }
}
