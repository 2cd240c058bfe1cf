using Microsoft.CodeAnalysis.Diagnostics;

namespace ProcessLib.Tests;

public sealed class ComponentApiTests
{
    [TestCase("PLA001", "new Thread(() => { }).Start();")]
    [TestCase("PLA003", "Monitor.Wait(app);")]
    [TestCase("PLA002", "new TcpClient().Connect(\"localhost\", 1);")]
    [TestCase("PLA002", "HttpClient client = new();")]
    [TestCase("PLA002", "_ = new HttpClient(new SocketsHttpHandler());")]
    [TestCase("PLA003", "_ = LoadAsync().Result;")]
    [TestCase("PLA003", "LoadAsync().Wait();")]
    [TestCase("PLA003", "LoadAsync().ConfigureAwait(false).GetAwaiter().GetResult();")]
    [TestCase("PLA003", "var task = LoadAsync(); _ = task.Result;")]
    [TestCase("PLA003", "void Join(Task task) => task.Wait();")]
    [TestCase("PLA003", "Task.WaitAll(LoadAsync());")]
    [TestCase("PLA003", "new SemaphoreSlim(0).Wait();")]
    [TestCase("PLA004", "new FileSystemWatcher(\"a\").Dispose();")]
    [TestCase("PLA004", "_ = DriveInfo.GetDrives();")]
    [TestCase("PLA005", "DSA.Create();")]
    [TestCase("PLA005", "System.Security.Cryptography.X509Certificates.X509CertificateLoader.LoadCertificate(new byte[1]);")]
    [TestCase("PLA005", "Func<int, DSA> make = DSA.Create;")]
    [TestCase("PLA005", "RC2.Create();")]
    [TestCase("PLA005", "Shake128.HashData(new byte[1], 1);")]
    public async Task What_cannot_work_is_flagged_once(string id, string code) =>
        Assert.That(await new Project(code).IdsAsync(), Is.EqualTo(id));

    [TestCase("JsonSerializer.Serialize(1);")]
    [TestCase("JsonSerializer.Deserialize<int>(\"1\", JsonSerializerOptions.Web);")]
    [TestCase("JsonSerializer.Serialize(1, new JsonSerializerOptions { WriteIndented = true });")]
    [TestCase("Task Get(HttpClient client) => client.GetFromJsonAsync<int>(\"/\");")]
    public async Task Json_by_reflection_is_flagged_only_where_it_is_switched_off(string code)
    {
        Assert.That(await new Project(code).IdsAsync(), Is.Empty);
        Assert.That(await new Project(code) { ReflectionJson = "true" }.IdsAsync(), Is.Empty);
        Assert.That(await new Project(code) { ReflectionJson = "false" }.IdsAsync(), Is.EqualTo("PLA006"));
    }

    [TestCase("var task = LoadAsync(); await task; _ = task.Result;")]
    [TestCase("var a = LoadAsync(); var b = LoadAsync(); await Task.WhenAll(a, b); _ = a.Result + b.Result;")]
    [TestCase("var task = LoadAsync(); if (task.IsCompletedSuccessfully) _ = task.Result;")]
    [TestCase("var first = await Task.WhenAny(LoadAsync(), LoadAsync()); _ = first.Result;")]
    [TestCase("Task<int>[] all = [LoadAsync()]; await Task.WhenAll(all); _ = all.Sum(t => t.Result) + all[0].Result + all.First().Result; foreach (var t in all) _ = t.Result;")]
    [TestCase("_ = LoadAsync().ContinueWith(ended => ended.Result); _ = Task.FromResult(1).Result;")]
    [TestCase("LoadAsync().Wait(0); new SemaphoreSlim(0).Wait(TimeSpan.Zero); await new SemaphoreSlim(1).WaitAsync();")]
    [TestCase("await Task.Run(LoadAsync); Thread.Sleep(1); lock (app) _ = Thread.CurrentThread.Name;")]
    [TestCase("HttpClient Make(HttpMessageHandler handler) => new(handler); _ = System.Net.IPAddress.Parse(\"::1\");")]
    [TestCase("_ = new StreamReader(new MemoryStream()).ReadLine() + Path.GetExtension(\"a.b\") + nameof(File.Open);")]
    [TestCase("SHA256.HashData(RandomNumberGenerator.GetBytes(1)); new HMACSHA512([1]).ComputeHash([1]); SHA1.Create();")]
    [TestCase(
        "HKDF.Extract(HashAlgorithmName.SHA256, [1]); Rfc2898DeriveBytes.Pbkdf2(\"a\", new byte[1], 1, HashAlgorithmName.SHA256, 8);")]
    [TestCase("Aes.Create(); MD5.HashData(new byte[1]); ECDsa.Create(); RSA.Create(); SHA3_256.Create(); new AesGcm(new byte[16], 16);")]
    [TestCase("File.ReadAllText(Path.GetTempFileName()); new StreamReader(\"a\").ReadLine(); Directory.CreateDirectory(\"a\");")]
    [TestCase("new FileStream(\"a\", FileMode.Open).Dispose(); System.IO.Compression.ZipFile.OpenRead(\"a\");")]
    [TestCase("if (Shake128.IsSupported) Shake128.HashData(new byte[1], 1);")]
    [TestCase("if (!OperatingSystem.IsBrowser()) DriveInfo.GetDrives();")]
    [TestCase("string Write(System.Text.Json.Serialization.Metadata.JsonTypeInfo<int> info) => JsonSerializer.Serialize(1, info); JsonDocument.Parse(\"1\");")]
    [TestCase("string Write(JsonSerializerOptions options) => JsonSerializer.Serialize(1, options);")]
    public async Task Sound_code_is_left_alone(string code) =>
        Assert.That(await new Project(code) { ReflectionJson = "false" }.IdsAsync(), Is.Empty);

    [Test]
    public async Task The_cryptography_that_is_recommended_works_in_a_component()
    {
        await using var test = await TestNode.StartAsync();
        var app = test.AddProcess("app", test.Node.LoadComponent(Path.Combine(AppContext.BaseDirectory, "AppChecks.wasm")));
        Assert.That((await test.CallAsync(app, "[1,2,3]")).ReadJson<string[]>(), Is.EqualTo(AppChecks.Hashes.Of([1, 2, 3])));
    }

    [Test]
    public async Task The_platform_warning_stays_only_where_we_have_none()
    {
        var sdk = new DirectoryInfo(Path.Combine(System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory(), "../../../sdk"))
            .GetDirectories("10.*").First().EnumerateFiles("Microsoft.CodeAnalysis.NetAnalyzers.dll", SearchOption.AllDirectories).First();
        var platform = System
            .Reflection.Assembly.LoadFrom(sdk.FullName)
            .GetType("Microsoft.NetCore.Analyzers.InteropServices.PlatformCompatibilityAnalyzer")!;
        var project = new Project("""
            DSA.Create(); Console.ReadLine();
            MD5.Create(); Func<RSA> make = RSA.Create; using var gcm = new AesGcm(new byte[16], 16); _ = gcm.TagSizeInBytes;
            """)
        {
            OtherAnalyzers = [(DiagnosticAnalyzer)Activator.CreateInstance(platform)!],
        };
        var found = (await project.AnalyzeAsync()).Where(one => !one.IsSuppressed).Select(one => one.Id + " " + one.GetMessage()).ToList();
        Assert.That(string.Join('\n', found), Does.Match("^CA1416 .*ReadLine.*\nPLA005 DSA.Create.*$"));
    }

    [Test]
    public async Task A_project_that_is_not_a_process_is_left_alone() =>
        Assert.That(await new Project("DriveInfo.GetDrives();") { Component = "" }.IdsAsync(), Is.Empty);

    [Test]
    public async Task The_message_has_the_fix() => Assert.That(
        (await new Project("DriveInfo.GetDrives();").AnalyzeAsync()).Single().GetMessage(),
        Does.StartWith("DriveInfo.GetDrives cannot work in a component").And.Contain("Use File and Directory"));
}
