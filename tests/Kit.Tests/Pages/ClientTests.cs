using System.Text;
using Microsoft.Playwright;
using ProcessLib.Http;
using ProcessLib.Testing;

namespace ProcessLib.Kit.Tests;

/// <summary>The client that pkit would write for this assembly's contracts, against a node that serves them.</summary>
internal sealed class ClientTests : NodeFixture
{
    private const string Id = "shop:demo:test.os";

    private static readonly Dictionary<string, string> Client = ClientOf(typeof(ClientTests).Assembly.Location, "shop", "demo:test.os");

    public static byte[] Script => Encoding.UTF8.GetBytes(Client[".js"]);

    protected override NodeOptions Options => new() { Http = new() { Port = 0 } };

    [Test]
    public async Task Its_types_pass_a_strict_compiler_and_are_those_of_what_arrives([Values] bool likeHyperdrive)
    {
        var tools = await NpmTools.GetAsync("page");
        using var folder = Written();
        File.Copy(Repository.PathOf("tests/Kit.Tests/Pages/calls.ts"), folder.PathOf("calls.ts"));
        var tsc = tools.Tool("typescript", "tsc", "--strict", "--target", "es2022", "--module", "nodenext", "calls.ts");
        await (tsc with { WorkingDirectory = folder.Path }).OutputAsync();

        if (likeHyperdrive)
            await Reboot(Options.LikeHyperdrive());
        await StartAsync(RouteAccess.Login);
        using var login = await Test.CreateAnonymousHttpClient().PostAsync("/login", new StringContent("""{"password":"secret"}"""));
        var cookie = login.Headers.GetValues("Set-Cookie").Single().Split(';')[0];
        var calls = tools.Node(folder.PathOf("calls.js"), $"http://127.0.0.1:{Node.HttpUrl!.Port}/{Id}/", cookie);
        Assert.That((await calls.OutputAsync()).Trim(), Is.EqualTo("31 checks passed"));
    }

    [TestCase(RouteAccess.Login, "localhost")]
    [TestCase(RouteAccess.Subdomain, "demo-test-os.localhost")]
    public async Task A_browser_imports_it_as_it_is_and_finds_the_process(RouteAccess access, string host)
    {
        await using var browser = await Browser.StartAsync();
        await StartAsync(access);
        var page = await browser.OpenAsync(Node, $"/{Id}/deep/page");
        await Assertions.Expect(page.Locator("p")).ToHaveTextAsync("Shop");
        Assert.That(
            await page.EvaluateAsync<string>(
                "import('../caller-utils.js').then(async ({ Shop }) => `${location.hostname} ${await Shop.add(2n ** 62n, 1)}`)"),
            Is.EqualTo($"{host} 4611686018427387905"));
    }

    [TestCase("http://a.invalid/shop:demo:test.os", "/shop:demo:test.os/api")]
    [TestCase("http://a.invalid/front%3Ademo%3atest.os/a/b?c#d", "/shop:demo:test.os/api")]
    [TestCase("http://a.invalid/base/plugins/~pass/shop:demo:test.os/x:y:z/", "/base/plugins/~pass/shop:demo:test.os/api")]
    [TestCase("http://a.invalid/a/development/server", "/shop:demo:test.os/api")]
    public async Task The_address_of_the_page_gives_that_of_the_calls(string page, string path)
    {
        var tools = await NpmTools.GetAsync("page");
        using var folder = Written();
        await File.WriteAllTextAsync(folder.PathOf("ask.js"), """
            import { Shop, withOptions } from './caller-utils.js';
            globalThis.document = { baseURI: process.argv[2] };
            console.log(await withOptions(Shop, { fetch: async url => Response.json(url) }).half(1));
            """);
        Assert.That((await tools.Node(folder.PathOf("ask.js"), page).OutputAsync()).Trim(), Is.EqualTo("http://a.invalid" + path));
    }

    [Test]
    public void The_Todo_sample_has_the_client_of_its_contract([Values(".js", ".d.ts")] string extension) => Assert.That(
        File.ReadAllText(Repository.PathOf($"samples/Todo/pkg/ui/caller-utils{extension}")).ReplaceLineEndings("\n"),
        Is.EqualTo(ClientOf(Path.Combine(AppContext.BaseDirectory, "Todo.dll"), "todo", "todo:template.os")[extension]),
        "Run pkit build samples/Todo.");

    private static Dictionary<string, string> ClientOf(string assembly, string process, string package) =>
        ClientStep.Compose([(process, [.. ContractStep.ReadConstants(assembly)])], PackageId.Parse(package));

    private static TempFolder Written()
    {
        var folder = new TempFolder();
        File.WriteAllText(folder.PathOf("package.json"), """{"type":"module"}""");
        foreach (var (extension, text) in Client)
            File.WriteAllText(folder.PathOf(ClientStep.Name + extension), text);
        return folder;
    }

    private Task StartAsync(RouteAccess access)
    {
        Test.AddProcess(Id, _ => Shop.Run(access));
        return Test.WaitUntilIdleAsync();
    }
}
