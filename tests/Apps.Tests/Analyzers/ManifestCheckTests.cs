using System.Text;

namespace ProcessLib.Tests;

public sealed class ManifestCheckTests
{
    private const string UsesShop =
        "Shop.Buy(); Shop.Buy(); [RequiresService(\"shop:shop:a.os\")] static class Shop { public static void Buy() { } }";

    [TestCase("process.Vfs.CreateDrive(\"a\"); process.Logging.AddFile();", "", "PLA010")]
    [TestCase("process.Vfs.CreateDrive(\"a\");", """ "request_capabilities": ["vfs:distro:sys"] """, "")]
    [TestCase("_ = process.Vfs;", """ "request_capabilities": [{"process": "vfs:distro:sys", "params": "messaging"}] """, "")]
    [TestCase("_ = process.Vfs;", """ "request_capabilities": [{"process": "vfs:distro:sys", "params": {"root": true}}] """, "PLA010")]
    [TestCase("process.Spawn(null);", "", "PLA010")]
    [TestCase("process.Kernel.GetProcesses();", "", "PLA010")]
    [TestCase("process.Kernel.Grant(null); _ = process.Vfs;", """ "request_capabilities": ["kernel:distro:sys"] """, "")]
    [TestCase("process.Sleep(TimeSpan.Zero);", "", "PLA011")]
    [TestCase("await Task.Delay(1);", "", "PLA011")]
    [TestCase("app.Handle((int n) => LoadAsync());", "", "PLA011")]
    [TestCase("app.Handle((int n) => n); _ = new CancellationTokenSource(); await LoadAsync().WaitAsync(app.Stopping);", "", "")]
    [TestCase("await Task.Delay(1);", """ "public": true """, "")]
    [TestCase("await Task.Delay(1);", """ "grant_capabilities": ["timer:distro:sys"] """, "")]
    [TestCase("app.Handle((int n) => n).AllowRemote();", "", "PLA012")]
    [TestCase("app.Handle((int n) => n).AllowRemote();", """ "request_networking": true """, "")]
    [TestCase("app.Serve(default(IA)); [Contract] interface IA { void Put(); }", """ "public": true """, "")]
    [TestCase("app.Serve(default(IA)).AllowRemote(); [Contract] interface IA { void Put(); }", """ "public": true """, "PLA012")]
    [TestCase("app.Serve(default(IA)); [Contract] interface IA { [Remote] void Put(); }", "", "PLA011 PLA012")]
    [TestCase("process.OnExit = OnExit.Restart;", "", "PLA013")]
    [TestCase("process.OnExit = OnExit.Restart;", """ "on_exit": "None" """, "PLA013")]
    [TestCase("process.OnExit = OnExit.Restart;", """ "on_exit": "Restart" """, "")]
    [TestCase("app.OnStart(() => { app.Process.OnExit = args.Length > 0 ? OnExit.None : OnExit.Restart; });", "", "PLA013")]
    [TestCase("var then = OnExit.None; then = OnExit.Restart; process.OnExit = then;", "", "PLA013")]
    [TestCase("var then = OnExit.Restart; process.OnExit = then;", "", "PLA013")]
    [TestCase("var old = process.OnExit; process.OnExit = OnExit.None; process.OnExit = old; _ = OnExit.Restart;", "", "")]
    [TestCase("_ = new SpawnOptions(\"a\") { OnExit = OnExit.Restart };", "", "")]
    [TestCase(UsesShop, "", "PLA010 PLA011")]
    [TestCase("Ping(); [RequiresService(\"a:b:c\", IsPublic = true, IsOneWay = true)] static void Ping() { }", "", "")]
    public async Task The_manifest_must_allow_what_the_code_uses(string code, string fields, string ids) =>
        Assert.That(await With(code, "manifest.json", Manifest(fields)).IdsAsync(), Is.EqualTo(ids));

    [TestCase("""{"app.wasm": {"root": false, "public": false}}""", "PLA010 PLA011")]
    [TestCase("""{"app.wasm": {"root": true, "public": false}}""", "PLA011")]
    [TestCase("""{"app.wasm": {"requestCapabilities": ["shop:shop:a.os"], "grantCapabilities": ["shop:shop:a.os"]}}""", "")]
    [TestCase("""{"other.wasm": {"root": false, "public": false}}""", "")]
    public async Task A_script_is_checked_against_its_own_file(string scripts, string ids) =>
        Assert.That(await With(UsesShop, "scripts.json", scripts).IdsAsync(), Is.EqualTo(ids));

    [TestCase("""[{"process_name": "other", "process_wasm_path": "/other.wasm"}]""")]
    [TestCase("""[{"process_name": "app", "process_wasm_path": "/app.wasm" """)]
    [TestCase("")]
    public async Task A_manifest_that_does_not_list_the_component_or_is_broken_raises_no_alarm(string manifest) =>
        Assert.That(await With(UsesShop, "manifest.json", manifest).IdsAsync(), Is.Empty);

    [Test]
    public async Task A_component_that_is_only_spawned_is_warned_of_a_late_restart_too() =>
        Assert.That(await new Project("process.OnExit = OnExit.Restart;").IdsAsync(), Is.EqualTo("PLA013"));

    [Test]
    public async Task The_file_is_read_however_it_was_saved([Values("utf-8", "utf-16", "utf-16BE", "utf-32")] string name)
    {
        const string text = "// mine\r\n[{ /* é */ \"process_name\": \"app\", \"process_wasm_path\": \"\\/app.wasm\", \"n\": -1.5e3,\r\n" +
            "\"request_capabilities\": [\"shop:shop:a.os\",], },]";
        var encoding = Encoding.GetEncoding(name);
        var marked = new Project(UsesShop) { PackageFile = ("manifest.json", [.. encoding.Preamble, .. encoding.GetBytes(text)]) };
        Assert.That(await marked.IdsAsync(), Is.EqualTo("PLA011"));
        if (name != "utf-32")
            Assert.That(await (marked with { PackageFile = ("manifest.json", encoding.GetBytes(text)) }).IdsAsync(), Is.EqualTo("PLA011"));
    }

    [Test]
    public async Task The_messages_have_the_fix() => Assert.That(
        (await With(UsesShop, "manifest.json", Manifest("")).AnalyzeAsync()).Select(found => found.GetMessage()),
        Is.EqualTo(new[]
        {
            "Shop.Buy sends to shop:shop:a.os, which app may not message. Add \"shop:shop:a.os\" to its request_capabilities in pkg/manifest.json.",
            "Shop.Buy needs answers from shop:shop:a.os, which may not message the private process app. " +
            "Add \"shop:shop:a.os\" to its grant_capabilities in pkg/manifest.json.",
        }));

    [Test]
    public async Task A_build_without_pkit_leaves_the_timer_to_pkit() => Assert.That(
        (await With("await Task.Delay(1);", "manifest.json", Manifest("")).AnalyzeAsync()).Single().GetMessage(),
        Does.EndWith("Run pkit build once, which adds \"timer:distro:sys\" to its grant_capabilities in pkg/manifest.json."));

    private static string Manifest(string fields) => $$"""[{"process_name": "app", "process_wasm_path": "/app.wasm", {{fields}}}]""";

    private static Project With(string code, string file, string text) => new(code) { PackageFile = (file, Encoding.UTF8.GetBytes(text)) };
}
