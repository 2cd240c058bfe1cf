namespace ProcessLib.Tests;

[TestFixture(false)]
[TestFixture(true)]
public sealed class ChessTests(bool likeHyperdrive) : ChessFixture(likeHyperdrive: likeHyperdrive)
{
    private const string Ok = """{"Ok":null}""";

    [Test]
    public async Task The_routes_list_start_move_and_resign()
    {
        Assert.That(await SendAsync(Alice, "GET"), Is.EqualTo((200, "{}")));
        var socket = await Bob.Test.ConnectWebSocketAsync(App.At("bob.os"));
        Assert.That(await socket.NextTextAsync(), Is.EqualTo("""{"kind":"games","data":[]}"""));
        var started = await SendAsync(Alice, "POST", """{"id":"bob.os"}""");
        Assert.That(started.Text, Does.StartWith("""
            {"id":"bob.os","white":"alice.os","black":"bob.os","board":"rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1","moves":[],
            """));
        await Network.WaitUntilIdleAsync();
        var confirmed = started.Text.Replace("""[{"NewGame":{"white":"alice.os","black":"bob.os"}}]""", "[]");
        Assert.That(await SendAsync(Alice, "GET"), Is.EqualTo((200, $$"""{"bob.os":{{confirmed}}}""")));
        await socket.NextTextAsync();

        await MoveAsync(Alice, "e2e4");
        Assert.That(await socket.NextTextAsync(), Does.StartWith("""
            {"kind":"game_update","data":{"id":"alice.os","white":"alice.os","black":"bob.os","board":"rnbqkbnr/pppppppp/8/8/4P3/8/PPPP1PPP/RNBQKBNR b KQkq e3 0 1","moves":["e2e4"],
            """));

        Assert.That((await SendAsync(Alice, "DELETE", query: "?id=bob.os")).Status, Is.EqualTo(200));
        Assert.That(await socket.NextTextAsync(), Does.Contain("""
            "ending":"resignation","winner":"bob.os"
            """));

        await SendAsync(Bob, "POST", """{"id":"alice.os","white":"alice.os","black":"bob.os"}""");
        await Network.WaitUntilIdleAsync();
        Assert.That(await GameAsync(Alice), Has.Property("White").EqualTo("alice.os").And.Property("Ending").Null);
    }

    [Test]
    public async Task Bad_input_is_400_and_other_methods_405()
    {
        await SendAsync(Alice, "POST", """{"id":"bob.os"}""");
        await Network.WaitUntilIdleAsync();
        var before = await SendAsync(Alice, "GET");
        (Peer Who, string Method, string? Body, int Status, string Says)[] cases =
        [
            (Alice, "POST", "not JSON", 400, ""),
            (Alice, "POST", "{}", 400, "id"),
            (Alice, "POST", """{"id":"alice.os"}""", 400, "another node"),
            (Alice, "POST", """{"id":"Carol @ home"}""", 400, "another node"),
            (Alice, "POST", """{"id":"carol.os","white":"bob.os"}""", 400, "One of white and black"),
            (Alice, "POST", """{"id":"bob.os"}""", 400, "already"),
            (Alice, "PUT", """{"id":"bob.os"}""", 400, "move"),
            (Alice, "PUT", """{"id":"bob.os","move":"e2e5"}""", 400, "not a legal move"),
            (Alice, "PUT", """{"id":"bob.os","move":"e7e5"}""", 400, "not a legal move"),
            (Alice, "PUT", """{"id":"carol.os","move":"e2e4"}""", 400, "no such game"),
            (Bob, "PUT", """{"id":"alice.os","move":"e2e4"}""", 400, "alice.os's turn"),
            (Alice, "DELETE", null, 400, "no such game"),
            (Alice, "PATCH", "{}", 405, ""),
        ];
        foreach (var (who, method, body, status, says) in cases)
        {
            var answer = await SendAsync(who, method, body);
            Assert.That(answer.Status, Is.EqualTo(status), $"{method} {body}: {answer.Text}");
            Assert.That(answer.Text, Does.Contain(says));
        }

        Assert.That(await SendAsync(Alice, "GET"), Is.EqualTo(before));
    }

    [Test]
    public async Task Another_node_moves_only_its_own_pieces_in_its_own_game()
    {
        await SendAsync(Alice, "POST", """{"id":"bob.os"}""");
        var (bob, carol) = (Bob.Test, await Network.StartNodeAsync("carol.os"));
        var probes = new[] { bob, carol }.ToDictionary(node => node, node => node.AddProbe("player"));

        Assert.That(await TellAsync(bob, """{"Play":{"ply":0,"move":"e2e4"}}"""), Is.EqualTo("""{"Err":"It is alice.os's turn."}"""));
        await MoveAsync(Alice, "d2d4");
        Assert.That(await TellAsync(bob, """{"Play":{"ply":1,"move":"e2e4"}}"""), Does.Contain("not a legal move"));
        Assert.That(await TellAsync(bob, """{"NewGame":{"white":"bob.os","black":"alice.os"}}"""), Does.Contain("has not ended"));
        Assert.That(await TellAsync(carol, """{"Play":{"ply":1,"move":"e7e5"}}"""), Does.Contain("fits no game"));
        Assert.That(await TellAsync(carol, """{"NewGame":{"white":"bob.os","black":"alice.os"}}"""), Does.Contain("must be alice.os"));
        Assert.That(await TellAsync(carol, "\"Resign\""), Does.Contain("fits no game"));

        // A move that is sent again is confirmed again, and made once.
        Assert.That(await TellAsync(bob, """{"Play":{"ply":1,"move":"e7e5"}}"""), Is.EqualTo(Ok));
        Assert.That(await TellAsync(bob, """{"Play":{"ply":1,"move":"e7e5"}}"""), Is.EqualTo(Ok));
        Assert.That(await GameAsync(Alice), Has.Property("Moves").EqualTo(new[] { "d2d4", "e7e5" }).And.Property("Ending").Null);

        async Task<string> TellAsync(TestNode from, string body) =>
            (await probes[from].CallAsync(new Request(App.At("alice.os"), body))).Text;
    }

    [Test]
    public async Task A_game_and_a_move_that_is_not_yet_delivered_outlive_restarts_of_both_nodes()
    {
        await SendAsync(Alice, "POST", """{"id":"bob.os","black":"alice.os"}""");
        await MoveAsync(Bob, "e2e4");
        await Bob.Test.DisposeAsync();
        Assert.That((await SendAsync(Alice, "PUT", """{"id":"bob.os","move":"c7c5"}""")).Status, Is.EqualTo(200));
        await Alice.Test.DisposeAsync();

        (Alice, Bob) = (await StartAsync("alice.os"), await StartAsync("bob.os"));
        Assert.That((await GameAsync(Bob)).Moves, Is.EqualTo(new[] { "e2e4" }));
        await Network.AdvanceAsync(TimeSpan.FromMinutes(1));
        Assert.That((await GameAsync(Alice)).Unsent, Is.Empty);
        await MoveAsync(Bob, "g1f3");
        Assert.That((await GameAsync(Alice)).Moves, Is.EqualTo(new[] { "e2e4", "c7c5", "g1f3" }));
    }

    [Test]
    public async Task A_page_is_shown_no_move_that_a_kill_undoes()
    {
        var points = await KillSwitch.AtEachPointAsync(address => address == App.At("carol.os"), async kill =>
        {
            kill.IsArmed = false;
            var carol = await StartAsync("carol.os", kill.AddTo);
            await SendAsync(carol, "POST", """{"id":"dave.os"}""");
            var page = await carol.Test.ConnectWebSocketAsync(App.At("carol.os"));
            await page.NextTextAsync();
            await Network.WaitUntilIdleAsync();

            kill.IsArmed = true;
            var moving = SendAsync(carol, "PUT", """{"id":"dave.os","move":"e2e4"}""");
            await Network.WaitUntilIdleAsync();
            kill.IsArmed = false;
            var wasShown = page.QueuedMessages > 0 && (await page.NextTextAsync()).Contains("\"moves\":[\"e2e4\"]");
            await Network.AdvanceAsync(TimeSpan.FromMinutes(2));

            if (wasShown || (await moving).Status == 200)
                Assert.That((await GameAsync(carol)).Moves, Is.EqualTo(["e2e4"]));
            Assert.That(wasShown || kill.HasFired);
            await carol.Test.DisposeAsync();
            Directory.Delete(HomeOf("carol.os"), recursive: true);
        });

        Assert.That(points, Is.AtLeast(7));
    }
}
