using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using CsCheck;

namespace ProcessLib.Tests;

public class PackageFileTests
{
    private const string Manifest = """
        [
          {
            "process_name": "chat",
            "process_wasm_path": "chat.wasm",
            "on_exit": "Restart",
            "request_networking": true,
            "request_capabilities": ["http-server:distro:sys", {"process": "vfs:distro:sys", "params": {"root": true, "é": 1}}],
            "grant_capabilities": [],
            "public": true
          }
        ]
        """;

    private const string Scripts = """
        {"send.wasm": {"root": false, "public": false, "request_networking": true, "request_capabilities": ["chat:chat:test.os"], "wit_version": 1}}
        """;

    private const string Metadata = """
        {"name": "Café", "properties": {"package_name": "chat", "publisher": "test.os", "current_version": "0.1.0", "mirrors": [],
          "code_hashes": {"0.1.0": ""}, "wit_version": 1, "dependencies": ["other:test.os"]}}
        """;

    private static readonly PackageId Chat = new("chat", "test.os");

    private static readonly Dictionary<string, Func<string, byte[]>> Spellings = new()
    {
        ["plain"] = Encoding.UTF8.GetBytes,
        ["UTF-8 with a BOM"] = text => Marked(Encoding.UTF8, text),
        ["UTF-16 LE"] = text => Marked(Encoding.Unicode, text),
        ["UTF-16 BE"] = text => Marked(Encoding.BigEndianUnicode, text),
        ["UTF-16 without a BOM"] = Encoding.Unicode.GetBytes,
        ["UTF-32"] = text => Marked(Encoding.UTF32, text),
        ["CRLF"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
        ["comments"] = text => Encoding.UTF8.GetBytes($"// mine\n{text.Replace(", \"", ", /* and */ \"")} // end"),
        ["trailing commas"] = text => Encoding.UTF8.GetBytes(text.Insert(text.Length - 1, ",")),
        ["camelCase"] = text => Encoding.UTF8.GetBytes(text.Replace("request_n", "requestN").Replace("_capabilities", "Capabilities")),
    };

    private TempFolder _folder;
    private Draft _draft;

    private static IEnumerable<string> SpellingNames => Spellings.Keys;

    [SetUp]
    public void WritePackage()
    {
        _folder = new TempFolder();
        _draft = new Draft(_folder.PathOf("my café"), "chat")
            .Write("metadata.json", Metadata)
            .Write("pkg/manifest.json", Manifest)
            .Write("pkg/scripts.json", Scripts)
            .Write("pkg/chat.wasm", "code");
    }

    [TearDown]
    public void DeletePackage() => _folder.Dispose();

    [TestCaseSource(nameof(SpellingNames))]
    public void Every_spelling_loads_the_same_and_is_zipped_as_strict_JSON(string spelling)
    {
        var spell = Spellings[spelling];
        _draft
            .Write("metadata.json", spell(Metadata))
            .Write("pkg/manifest.json", spell(Manifest))
            .Write("pkg/scripts.json", spell(Scripts));

        var loaded = Package.Load(_draft.Folder);

        Assert.That((loaded.Id, loaded.Metadata!.Name, loaded.Metadata.Dependencies.Single().Name), Is.EqualTo((Chat, "Café", "other")));
        foreach (var package in new[] { loaded, Package.FromZip(loaded.Zip, Chat) })
        {
            var process = package.Processes.Single();
            Assert.That(
                (process.ProcessName, process.WasmPath, process.OnExit, process.RequestNetworking, process.IsPublic),
                Is.EqualTo(("chat", "/chat.wasm", OnExit.Restart, true, true)));
            Assert.That(
                process.RequestCapabilities,
                Is.EqualTo(new CapabilityEntry[] { new(SystemProcesses.HttpServer), new(SystemProcesses.Vfs, """{"root":true,"é":1}""") }));
            var script = package.Scripts["send.wasm"];
            Assert.That(
                (script.RequestNetworking, script.WitVersion, script.RequestCapabilities.Single().Process.Name),
                Is.EqualTo((true, (uint?)1, "chat")));
        }

        using var zip = Open(loaded);
        Assert.That(StrictJson(zip, "manifest.json")[0].GetProperty("request_networking").GetBoolean());
        Assert.That(
            StrictJson(zip, "scripts.json").GetProperty("send.wasm").GetProperty("request_capabilities")[0].GetString(),
            Is.EqualTo("chat:chat:test.os"));
    }

    [TestCase("""{"properties":{"package_name":"chat","current_version":"0.1.0","publisher":"test.os"}}""")]
    [TestCase("""{"package_name":"chat","current_version":"0.1.0","publisher":"test.os"}""")]
    public void Minimal_metadata_loads(string metadata) =>
        Assert.That(PackageMetadata.Load(_draft.Write("metadata.json", metadata).Folder).Id, Is.EqualTo(Chat));

    [Test]
    public void All_problems_of_all_files_are_reported_at_once()
    {
        _draft.Write("metadata.json", Metadata.Replace("\"chat\"", "\"My Chat\"").Replace("other:test.os", "other"))
            .Write(
                "pkg/manifest.json",
                Manifest
                    .Replace("\"chat.wasm", "\"/gone.wasm")
                    .Replace("Restart", "restart")
                    .Replace("http-server:distro:sys", "http-server")
                .Replace("\"grant_capabilities\"", "\"grants\"").Replace("\"public\": true", "\"public\": \"true\""))
            .Write("pkg/scripts.json", "{\n\"send.wasm\": {\"root\": false\n\"public\": false}}");

        var problems = Problems();

        Assert.That(
            problems.Select(problem => (Path.GetFileName(problem.File), problem.Line!.Value, problem.Field)),
            Is.EqualTo(
                new (string, int, string?)[]
        {
            ("metadata.json", 1, "properties.package_name"),
            ("metadata.json", 2, "properties.dependencies[0]"),
            ("manifest.json", 4, "[0].process_wasm_path"),
            ("manifest.json", 5, "[0].on_exit"),
            ("manifest.json", 7, "[0].request_capabilities[0]"),
            ("manifest.json", 2, "[0].grant_capabilities"),
            ("manifest.json", 9, "[0].public"),
            ("scripts.json", 3, null),
        }));
        Assert.That(problems[0].Message, Does.Contain("'my-chat'"));
        Assert.That(
            problems[2].ToString(),
            Is.EqualTo(
                $"{_draft.PathOf("pkg/manifest.json")}:4: [0].process_wasm_path: pkg has no gone.wasm. Build the package (pkit build), or correct the path."
            ));
        Assert.That(problems[5].Message, Is.EqualTo("it is missing. Add \"grant_capabilities\": []."));
    }

    [TestCase("\"chat.wasm\"", "\"../metadata.json\"", 4, "a path inside pkg")]
    [TestCase("\"chat.wasm\"", "\"sub\\\\chat.wasm\"", 4, "forward slashes")]
    [TestCase("\"Restart\"", "“Restart”", 5, "straight double quotes")]
    [TestCase("\"Restart\"", "{\"Requests\": 1}", 5, "Requests")]
    [TestCase("\"Restart\"", "\"\\ud800\"", 5, "surrogate")]
    [TestCase("\"public\": true", "\"public\":\u00a0true", 9, "U+00A0")]
    [TestCase("\"public\": true", "\"public\": true,\n\"public\": false", 10, "given already, on line 9")]
    [TestCase("\"public\": true", "\"public\": null", 9, "true or false")]
    [TestCase("}\n]", "}", 10, "ends too soon")]
    [TestCase(", \"params\": {\"root\": true, \"é\": 1}", "", 7, "Add \"params\"")]
    public void A_slip_in_the_manifest_gets_its_line_and_its_fix(string right, string wrong, int line, string fix)
    {
        _draft.Write("pkg/manifest.json", Manifest.Replace(right, wrong).ReplaceLineEndings("\r\n"));

        var problem = Problems().Single();

        Assert.That(problem.Line, Is.EqualTo(line));
        Assert.That(problem.Message, Does.Contain(fix));
    }

    [Test]
    public void A_legacy_code_page_is_refused_rather_than_guessed()
    {
        _draft.Write("metadata.json", Encoding.Latin1.GetBytes(Metadata));
        Assert.That(Problems().Single().ToString(), Does.EndWith("metadata.json:1: the byte 0xE9 is not UTF-8. Save the file as UTF-8."));
    }

    [Test]
    public void An_unseen_character_in_a_name_is_spelled_out()
    {
        _draft.Write("pkg/manifest.json", Manifest.Replace("\"chat\"", "\"\\u001b[2Jchat\u200b\""));
        Assert.That(Problems().Single().ToString(), Does.Contain(@"'\u001b[2Jchat\u200b' is not a valid name"));
    }

    [Test]
    public void Two_processes_cannot_share_a_name()
    {
        _draft.Process("twin").Process("twin");
        Assert.That(Problems().Single().ToString(), Does.Contain(":3: [1].process_name: line 2 has a process 'twin' already"));
    }

    [Test]
    public void A_damaged_file_loads_or_is_reported_and_never_crashes_the_reader()
    {
        var files = Gen.OneOfConst(("metadata.json", Metadata), ("pkg/manifest.json", Manifest), ("pkg/scripts.json", Scripts));
        var scraps = Gen.OneOfConst(
            "",
            "\"",
            "null",
            "[]",
            "{}",
            ",",
            ":",
            "\\u0000",
            "\0",
            "-1",
            "1e99",
            "/*",
            "\n",
            "\"a\":",
            "\"\"",
            "@");
        var refused = 0;
        Gen.Select(files, Gen.Int[0, 400], Gen.Int[0, 12], scraps).ForEach(
            edit =>
            {
                var ((name, text), at, length, scrap) = edit;
                at %= text.Length;
                _draft.Write(name, text[..at] + scrap + text[Math.Min(text.Length, at + length)..]);
                try
                {
                    Package.Load(_draft.Folder);
                }
                catch (PackageException e)
                {
                    refused++;
                    Assert.That(e.Problems.Select(problem => problem.Line), Has.All.GreaterThan(0));
                }

                _draft.Write(name, text);
            },
            usualRounds: 400);
        Assert.That(refused, Is.GreaterThan(100));
    }

    [Test]
    public void The_version_rises_to_the_highest_hash_and_may_not_pass_it_PKG_6()
    {
        _draft.Write("metadata.json", Metadata.Replace("{\"0.1.0\": \"\"}", "{\"0.10.0\": \"\", \"0.9.0\": \"\", \"0.10.0-rc1\": \"\"}"));
        Assert.That(PackageMetadata.Load(_draft.Folder).CurrentVersion, Is.EqualTo("0.10.0"));

        _draft.Write("metadata.json", Metadata.Replace("{\"0.1.0\"", "{\"0.0.9\""));
        Assert.That(Problems().Single().Message, Does.Contain("Add \"0.1.0\": \"\" there"));
    }

    [Test]
    public void The_zip_is_sorted_dated_and_the_same_each_time_PKG_7()
    {
        _draft.Write("pkg/ui/index.html", "<p>").Write("pkg/.hidden", "");
        var first = Package.Load(_draft.Folder);
        File.SetLastWriteTimeUtc(_draft.PathOf("pkg/chat.wasm"), new DateTime(2001, 1, 1));
        _draft.Write("pkg/chat_test.os.zip", first.Zip.ToArray());

        using var zip = Open(first);
        Assert.That(
            zip.Entries.Select(entry => entry.FullName),
            Is.EqualTo(new[] { ".hidden", "chat.wasm", "manifest.json", "scripts.json", "ui/", "ui/index.html" }));
        Assert.That(
            zip.Entries.Select(entry => (entry.LastWriteTime.DateTime, (entry.ExternalAttributes >> 16) & 0xFFF)),
            Has.All.EqualTo((new DateTime(2023, 6, 19), 0b111_101_101)));
        Assert.That(new StreamReader(zip.GetEntry("manifest.json")!.Open()).ReadToEnd(), Is.EqualTo(Manifest));
        Assert.That(first.VersionHash, Is.EqualTo(Convert.ToHexStringLower(SHA256.HashData(first.Zip.Span))));
        Assert.That(Package.Load(_draft.PathOf("pkg") + Path.DirectorySeparatorChar).VersionHash, Is.EqualTo(first.VersionHash));
    }

    [Test]
    public void Without_metadata_a_package_needs_an_id()
    {
        var zip = _folder.PathOf("chat.zip");
        File.WriteAllBytes(zip, Package.Load(_draft.Folder).Zip.ToArray());
        File.Delete(_draft.PathOf("metadata.json"));

        foreach (var path in new[] { zip, _draft.Folder, _draft.PathOf("pkg") })
        {
            Assert.That(() => Package.Load(path), Throws.TypeOf<PackageException>().With.Message.Contains("--package-id"));
            Assert.That(Package.Load(path, Chat).Processes, Has.Count.EqualTo(1));
        }
    }

    [Test]
    public void What_is_no_package_gets_one_line()
    {
        ZipFile.CreateFromDirectory(_draft.Folder, _folder.PathOf("whole.zip"));
        string Refusal(string path) => Assert.Throws<PackageException>(() => Package.Load(path, Chat))!.Problems.Single().Message;

        Assert.That(Refusal(_folder.PathOf("nowhere")), Does.StartWith("there is no such folder or file"));
        Assert.That(Refusal(_folder.Path), Does.StartWith("this is not a package"));
        Assert.That(Refusal(_draft.PathOf("metadata.json")), Does.StartWith("it is not a zip"));
        Assert.That(Refusal(_folder.PathOf("whole.zip")), Does.Contain("Zip the contents of pkg"));
    }

    [Test]
    public void The_bodies_for_an_app_store_are_those_of_kit()
    {
        const string Id = """{"package_name":"chat","publisher_node":"test.os"}""";
        var package = Package.Load(_draft.Folder);

        Assert.That(
            Encoding.UTF8.GetString(package.NewPackageBody()),
            Is.EqualTo($$$"""{"NewPackage":{"package_id":{{{Id}}},"mirror":true}}"""));
        Assert.That(Encoding.UTF8.GetString(Package.UninstallBody(Chat)), Is.EqualTo($$"""{"Uninstall":{{Id}}}"""));
        Assert.That(Encoding.UTF8.GetString(package.InstallBody()), Is.EqualTo(
            $$"""{"Install":{"package_id":{{Id}},"version_hash":"{{package.VersionHash}}","metadata":{"name":"Café","description":null,"image":null,""" +
            "\"external_url\":null,\"animation_url\":null,\"properties\":{\"package_name\":\"chat\",\"publisher\":\"test.os\",\"current_version\":\"0.1.0\"," +
            "\"mirrors\":[],\"code_hashes\":[[\"0.1.0\",\"\"]],\"license\":null,\"screenshots\":[],\"wit_version\":1,\"dependencies\":[\"other:test.os\"]}}}}"));
    }

    private static byte[] Marked(Encoding encoding, string text) => [.. encoding.Preamble, .. encoding.GetBytes(text)];

    private static ZipArchive Open(Package package) => new(new MemoryStream(package.Zip.ToArray()));

    private static JsonElement StrictJson(ZipArchive zip, string name)
    {
        using var bytes = new MemoryStream();
        zip.GetEntry(name)!.Open().CopyTo(bytes);
        return JsonElement.Parse(bytes.ToArray());
    }

    private IReadOnlyList<PackageProblem> Problems() => Assert.Throws<PackageException>(() => Package.Load(_draft.Folder))!.Problems;
}
