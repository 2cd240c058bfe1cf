using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ProcessLib.Tests;

public sealed class ChessPageTests() : ChessFixture(asComponent: true)
{
    [Test]
    public async Task Two_players_reach_checkmate_by_way_of_a_promotion()
    {
        await using var browser = await Browser.StartAsync();
        var (white, black) = (await browser.OpenAsync(Alice.Node, Root), await browser.OpenAsync(Bob.Node, Root));
        await Expect(white.GetByRole(AriaRole.Status)).ToContainTextAsync("Name another node");
        await white.GetByLabel("Opponent").FillAsync("bob.os");
        await white.Keyboard.PressAsync("Enter");
        await Expect(black.GetByRole(AriaRole.Status)).ToHaveTextAsync("Waiting for alice.os");
        await Expect(black.Locator("#board button").First).ToHaveAccessibleNameAsync("h1, white rook");

        foreach (var (ply, move) in "e2e4 f7f6 a2a4 b7b5 a4b5 b8c6 b5b6 c6e5 b6b7 g7g5 b7a8n".Split(' ').Index())
            await PlayAsync(ply % 2 == 0 ? white : black, move);
        await Expect(black.GetByLabel("a8, white knight")).ToBeVisibleAsync();

        await black.ReloadAsync();
        await PlayAsync(black, "e5c6");
        await Expect(white.GetByRole(AriaRole.Status)).ToHaveTextAsync("Your move");
        await white.GetByLabel("f1, white bishop").ClickAsync();
        await Expect(white.Locator(".target")).ToHaveCountAsync(5);
        await Browser.SaveScreenshotAsync(white, "chess");
        await PlayAsync(white, "d1h5");

        await Expect(white.GetByRole(AriaRole.Status)).ToHaveTextAsync("You won by checkmate");
        await Expect(black.GetByRole(AriaRole.Status)).ToHaveTextAsync("alice.os won by checkmate");
        await Expect(black.Locator(".check")).ToHaveAccessibleNameAsync("e8, black king");
        await black.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await Browser.SaveScreenshotAsync(black, "chess-dark");
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    [Test]
    public async Task The_page_shows_a_slow_invitation_an_earlier_result_and_a_refusal()
    {
        await using var browser = await Browser.StartAsync();
        var page = await browser.OpenAsync(Alice.Node, Root);
        var status = page.GetByRole(AriaRole.Status);
        Network.Cut(Alice.Test, Bob.Test);
        await InviteAsync(page, "bob.os");
        await Expect(status).ToHaveTextAsync("Inviting bob.os…");
        await Network.AdvanceAsync(TimeSpan.FromMinutes(10));
        Network.Heal(Alice.Test, Bob.Test);
        await Network.AdvanceAsync(TimeSpan.FromSeconds(30));
        await Expect(status).ToHaveTextAsync("Your move");

        await ResignAsync(Bob);
        await InviteAsync(Bob, asWhite: false);
        await Expect(page.GetByLabel("Earlier games")).ToHaveTextAsync("Earlier: You won by resignation");

        await LoseDataAsync();
        await PlayAsync(page, "e2e4");
        await Network.AdvanceAsync(TimeSpan.FromMinutes(1));
        await Expect(status).ToHaveTextAsync("bob.os would not go on: That fits no game of ours.");
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    [Test]
    public async Task The_page_keeps_its_game_and_its_focus_and_says_when_the_login_has_ended()
    {
        await using var browser = await Browser.StartAsync();
        var page = await browser.OpenAsync(Alice.Node, Root);
        var (status, problem) = (page.GetByRole(AriaRole.Status), page.GetByRole(AriaRole.Alert));
        await InviteAsync(Alice, asWhite: false);
        await InviteAsync(page, "carol.os");
        await Expect(status).ToHaveTextAsync("Inviting carol.os…");
        await page.ReloadAsync();
        await Expect(status).ToHaveTextAsync("Inviting carol.os…");

        var tab = page.GetByRole(AriaRole.Button, new() { Name = "bob.os" });
        await tab.PressAsync("Enter");
        await MoveAsync(Bob, "e2e4");
        await Expect(status).ToHaveTextAsync("Your move");
        await Expect(tab).ToBeFocusedAsync();

        await InviteAsync(page, "no name");
        await Expect(problem).ToContainTextAsync("another node");
        Alice = await RestartAsync(Alice);
        await Expect(problem).ToBeHiddenAsync();

        await Browser.LogOutAsync(page);
        await Expect(status).ToHaveTextAsync("Your login has ended. Reload to log in again.");
        await page.ReloadAsync();
        await Browser.LogInAsync(page);
        await Expect(status).ToHaveTextAsync("Your move");
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    private static async Task InviteAsync(IPage page, string node)
    {
        await page.GetByLabel("Opponent").FillAsync(node);
        await page.Keyboard.PressAsync("Enter");
    }

    private static async Task PlayAsync(IPage page, string move)
    {
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("Your move");
        await page.ClickAsync($"[data-square={move[..2]}]");
        await page.ClickAsync($"[data-square={move[2..4]}]");
        if (move.EndsWith('n'))
            await page.GetByRole(AriaRole.Button, new() { Name = "Knight", Exact = true }).ClickAsync();
        await Expect(page.Locator("#moves")).ToContainTextAsync(move);
    }
}
