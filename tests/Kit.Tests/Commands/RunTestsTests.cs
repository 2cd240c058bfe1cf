using System.Text;

namespace ProcessLib.Kit.Tests;

internal sealed class RunTestsTests : KitFixture
{
    private const string Node = "[[tests.nodes]]\nfake_node_name = \"first\"\n";
    private const string Script = "[[tests]]\ntest_scripts = [\"exit 0\"]\n";

    [Test]
    public void Every_key_of_kit_is_read_as_an_editor_may_save_it([Values("utf-8", "utf-16")] string encoding)
    {
        var toml = """
            runtime = { FetchVersion = "latest" }
            runtime_build_release = false
            persist_home = true
            always_print_node_output = true

            [[tests]]
            dependency_package_paths = [".."]
            setup_packages = [
                { path = "..", run = false },
            ]
            setup_scripts = ["serve"]
            test_package_paths = ['.\app-test\']
            test_scripts = ["check"]
            timeout_secs = 5
            fakechain_router = 8545
            hyperapp = false
            features = "a,b"

            [[tests.nodes]]
            port = 8080
            home = "home/first"
            fake_node_name = "first"
            password = "sésame"
            rpc = "ws://localhost:8545"
            runtime_verbosity = 2
            """;
        Write("app/test/app-test/metadata.json", "");
        File.WriteAllText(PathOf("app/test/tests.toml"), toml.ReplaceLineEndings("\r\n"), Encoding.GetEncoding(encoding));

        var file = TestsFile.Load(PathOf("app"));
        var suite = file.Suites.Single();
        Assert.That(
            (file.Folder, file.KeepsHomes, file.AlwaysPrints, suite.TimeoutSeconds),
            Is.EqualTo((PathOf("app/test"), true, true, 5UL)));
        Assert.That(suite.Setups.Single(), Is.EqualTo(new SetupPackage(PathOf("app"), IsInstalled: false)));
        Assert.That(suite.Nodes.Single(), Is.EqualTo(new SuiteNode("first.os", 8080, PathOf("app/test/home/first"), "sésame", 2)));
        Assert.That(
            suite.Dependencies.Concat(suite.Tests).Concat(suite.SetupScripts).Concat(suite.TestScripts).Concat(suite.Features),
            Is.EqualTo(new[] { PathOf("app"), PathOf("app/test/app-test"), "serve", "check", "a", "b" }));
    }

    [TestCase("features = [\"test\", \"my-b\"]", "test", "my-b")]
    [TestCase("features = [\"a,b\"]", "a", "b")]
    [TestCase("features = []")]
    [TestCase("", "test")]
    public void Features_may_be_a_list_as_in_kit(string key, params string[] features) =>
        Assert.That(TestsFile.Load(Write("tests.toml", $"{Script}{key}\n{Node}")).Suites.Single().Features, Is.EqualTo(features));

    [TestCase(Script + "features = 1\n" + Node, "features: it takes a list of texts")]
    [TestCase("", "tests: there are none")]
    [TestCase("\n[[tests]\n", "(2,")]
    [TestCase("tests = 1", "tests: it takes a list of tables")]
    [TestCase(Script, "tests[0].nodes: there are none")]
    [TestCase("[[tests]]\n" + Node, "there is nothing to run")]
    [TestCase(Script + "timeout_sec = 5\n" + Node, "tests[0].timeout_sec: there is no such key here. The keys are ")]
    [TestCase(Script + "timeout_secs = \"5\"\n" + Node, "timeout_secs: it takes a whole number")]
    [TestCase(Script + "test_package_paths = [\"nope\"]\n" + Node, "there is no folder")]
    [TestCase(Script + "setup_packages = [\"..\"]\n" + Node, "as in [{ path = \"..\", run = true }]")]
    [TestCase(Script + "setup_packages = [{ run = true }]\n" + Node, "setup_packages[0].path: it is missing")]
    [TestCase(Script + Node + "port = 70000", "nodes[0].port: it takes a whole number from 0 to 65535")]
    [TestCase(Script + "[[tests.nodes]]", "nodes[0].fake_node_name: it is missing")]
    [TestCase(Script + Node + Node, "two have the name first.os")]
    [TestCase(Script + "[[tests.nodes]]\nfake_node_name = \"First\"", "it takes lower-case letters")]
    [TestCase(Script + Node + "home = \".\"", "will not wipe it")]
    public async Task A_wrong_file_is_one_line_that_names_the_key(string toml, string expected)
    {
        var file = Write("tests.toml", toml);
        Assert.That(await FailAsync("run-tests", file), Does.Contain(expected));
        Assert.That(file, Does.Exist);
    }

    [Test]
    public async Task A_file_in_a_legacy_code_page_is_refused_at_its_line()
    {
        File.WriteAllText(Write("tests.toml", ""), Script + "# café\n" + Node, Encoding.Latin1);
        Assert.That(await FailAsync("run-tests", PathOf("tests.toml")), Does.Contain("line 3 is not UTF-8"));
    }

    [Test]
    public async Task A_folder_with_no_file_says_where_it_looked() =>
        Assert.That(await FailAsync("t", EchoPackage()), Does.Contain("has no tests.toml or test/tests.toml"));

    [Test]
    [Platform(Exclude = "Win")]
    public async Task Scripts_run_beside_the_nodes_and_the_first_failing_table_ends_the_run()
    {
        EchoPackage();
        var file = Write("tests.toml", $$"""
            [[tests]]
            setup_packages = [{ path = "echo", run = true }]
            setup_scripts = ["echo $$ > server.pid; exec sleep 600"]
            test_scripts = ["until test -s server.pid; do sleep 0.1; done; echo $PKIT_NODE_URLS; ls home/vfs/tester:sys/setup"]
            {{Node}}home = "home"
            [[tests]]
            test_scripts = ["exit 3"]
            {{Node}}
            [[tests]]
            test_scripts = ["echo too far"]
            {{Node}}
            """);

        var run = await Start("run-tests", file).EndAsync(exitCode: 1);
        Assert.That(run.Output.Lines, Is.EqualTo(new[] { "FAIL: the script 'exit 3' exited with 3" }));
        Assert.That(run.Error.Lines, Has.One.StartWith("http://localhost:").And.One.EqualTo("echo.wasm").And.None.EqualTo("too far"));
        Assert.That(PathOf("home"), Does.Not.Exist);
        var isAlive = new Command("sh", "-c", $"kill -0 {File.ReadAllText(PathOf("server.pid")).Trim()}");
        Assert.That(() => isAlive.RunAsync().Result.ExitCode, Is.Not.Zero.After(60_000, 20));
    }

    [Test]
    public async Task A_test_that_gives_no_verdict_fails_and_the_nodes_output_is_shown()
    {
        EchoPackage("not-a-test");
        var file = Write(
            "tests.toml",
            "persist_home = true\n[[tests]]\ntest_package_paths = [\"not-a-test\"]\n" + Node + "home = \"home\"");

        var run = await Start("run-tests", file).EndAsync(exitCode: 1);
        Assert.That(run.Output.Lines.Single(), Does.StartWith("FAIL: not-a-test "));
        Assert.That(run.Error.Lines, Has.One.StartWith("first.os | tester:sys: not-a-test answered with something that is no verdict"));
        Assert.That(PathOf("home/terminal.log"), Does.Exist);
    }

    [Test]
    public async Task Rust_packages_that_kit_built_are_tested_as_they_are()
    {
        var real = RealPackages.PathOf("hyperdrive-1.1.1");
        Copy(
            "process-template",
            "process-template:template.os/pkg/process-template.wasm",
            File.ReadAllText($"{real}/process-template:template.os/pkg/manifest.json"));
        Write("process-template/pkg/ui/index.html", "It will not start without a page.");
        Copy("process-template-test", "tester:sys/tests/process-template-test.wasm", """
            [{"process_name":"process-template-test","process_wasm_path":"/process-template-test.wasm","on_exit":"None","request_networking":false,
              "request_capabilities":["vfs:distro:sys"],"grant_capabilities":["process-template:process-template:template.os"],"public":true}]
            """);
        var file = Write("tests.toml", """
            [[tests]]
            setup_packages = [{ path = "process-template", run = true }]
            test_package_paths = ["process-template-test"]
            nodes = [{ fake_node_name = "client0.os" }, { fake_node_name = "other.os" }]
            """);

        Assert.That(await RunAsync("run-tests", file), Is.EqualTo(new[] { "PASS" }));

        void Copy(string name, string wasm, string manifest)
        {
            EchoPackage(name);
            Write($"{name}/pkg/manifest.json", manifest);
            File.Copy(Path.Combine(real, wasm), PathOf($"{name}/pkg/{name}.wasm"));
        }
    }
}
