using System.Text.Json;

namespace ProcessLib.Tests;

public class BuiltInScriptTests : PackageFixture
{
    [TestCase("echo Hello World!")]
    [TestCase("echo:terminal:sys Hello World!")]
    public async Task Echo_prints_its_text(string line)
    {
        Assert.That(await Type(line), Is.EqualTo("Hello World!"));
        Assert.That(Test.Prints.Single().ToTerminalLine(), Is.EqualTo("Hello World!"));
    }

    [Test]
    public async Task An_alias_is_set_used_and_removed()
    {
        Assert.That(await Type("alias e echo:terminal:sys"), Is.EqualTo("alias e set for echo:terminal:sys\nalias set"));
        Assert.That(await Type("e hi"), Is.EqualTo("hi"));
        Assert.That(await Type("alias e"), Is.EqualTo("alias e removed"));
        Assert.That(await TypeBad("e hi"), Does.StartWith("error calling script: 'e' not found, either as an alias or process ID"));
        Assert.That(await Type("alias e"), Is.EqualTo("alias e not found"));
    }

    [Test]
    public async Task Aliases_outlast_a_reboot_and_the_defaults_return_TRM_6()
    {
        await Type("alias e echo:terminal:sys");
        await Type("alias echo");
        await TypeBad("echo gone");

        await Reboot(Options);

        Assert.That(await Type("e mine | echo"), Is.EqualTo("mine"));
    }

    [Test]
    public async Task Cat_prints_the_manifest_of_the_built_in_scripts()
    {
        var scripts = JsonElement.Parse(await Type("cat terminal:sys/pkg/scripts.json"));

        Assert.That(
            scripts.EnumerateObject().Select(script => script.Name),
            Is.SupersetOf("alias cat clear-state echo help kill m top".Split(' ').Select(name => name + ".wasm")));
        Assert.That(scripts.GetProperty("m.wasm").GetProperty("root").GetBoolean());
        Assert.That(await TypeBad("cat /no:such/pkg/file"), Does.StartWith("failed to read file /no:such/pkg/file from VFS."));
    }

    [TestCase("""m -a 5 our@foo:bar:baz '{"some payload": "value"}'""", """{"some payload": "value"}""")]
    [TestCase("""m our@foo:bar:baz '{"some payload": "value"}' -a 5""", """{"some payload": "value"}""")]
    [TestCase("""m fake.dev@foo:bar:baz --await 5 "Read" """, "\"Read\"")]
    [TestCase("m foo:bar:baz '-a' --await=5", "-a")]
    [TestCase("m our@foo:bar:baz 'a | b' -a 5", "a | b")]
    public async Task M_sends_the_body_and_prints_the_response_SCR_5(string line, string body)
    {
        var target = Test.AddProbe("foo:bar:baz");
        var typed = Type(line);

        var request = await target.NextRequestAsync();
        Assert.That((request.Text, request.Timeout), Is.EqualTo((body, (TimeSpan?)(5 * Second))));
        await target.RespondAsync(request, new Response("""{"Number":55}"""));

        Assert.That(await typed, Is.EqualTo("Awaiting response for 5s\n{\"Number\":55}"));
    }

    [Test]
    public async Task M_without_await_prints_nothing_whether_or_not_a_response_comes()
    {
        var counter = Test.AddProbe("counter:counter:template.os");
        var answered = Type("m our@counter:counter:template.os \"Read\"");
        await counter.RespondAsync(await counter.NextRequestAsync(), new Response("1"));
        Assert.That(await answered, Is.Empty);

        var ignored = Type("m our@counter:counter:template.os \"Read\"");
        await counter.NextRequestAsync();
        Test.Clock.Advance(5 * Second);
        Assert.That(await ignored, Is.Empty);
    }

    [Test]
    public async Task M_fails_on_a_send_error()
    {
        var silent = Test.AddProbe("silent");
        var typed = TypeBad($"m {silent.Address} x -a 2");
        await silent.NextRequestAsync();
        Test.Clock.Advance(2 * Second);
        Assert.That(
            await typed,
            Is.EqualTo("Awaiting response for 2s\nTarget did not send response in time, try increasing the await time"));

        Assert.That(await TypeBad("m our@no:such:thing x"), Does.Contain("no:such:thing is not running"));
        Assert.That(await TypeBad("m elsewhere.os@a:b:c x"), Does.EndWith("Failed to send message because the target is offline"));
        Assert.That(
            await TypeBad($"m {Test.AddProbe("shy", Bare).Address} x"),
            Does.Contain("Add \"terminal:terminal:sys\" to \"grant_capabilities\""));
    }

    [Test]
    public async Task M_attaches_what_the_target_issued_to_the_terminal()
    {
        var terminal = ProcessId.Parse("terminal:terminal:sys");
        var target = Test.AddProbe("private", definition => Bare(definition) with { Grants = [new(terminal), new(terminal, "\"admin\"")] });

        _ = Node.RunLineAsync($"m {target.Address} x");

        Assert.That(
            (await target.NextRequestAsync()).Capabilities.Select(capability => capability.Params),
            Is.EquivalentTo(new[] { "\"messaging\"", "\"admin\"" }));
    }

    [Test]
    public async Task Top_lists_all_processes_or_one_SCR_6()
    {
        await Install(Draft().Process("main"));
        var withTopItself = Node.GetProcesses().Count + 1;

        Assert.That(
            await Type("top"),
            Does.Contain("vfs:distro:sys:\n    (runtime)").And.EndWith($"top: {withTopItself} running processes"));
        Assert.That(await Type("top terminal:terminal:sys"), Does.StartWith("terminal:terminal:sys:").And.Not.Contain("vfs"));
        Assert.That(await Type("top main:app:test.os"), Is.EqualTo(
            "main:app:test.os:\n    /app:test.os/pkg/main.wasm\n    wit: 0\n    on-exit: Restart\n    public: true\n    capabilities: 3, use -c to display"));
        Assert.That(await Type("top -c main:app:test.os"), Does.Contain("\n        fake.dev@main:app:test.os(\"messaging\")"));
        Assert.That(await TypeBad("top a:b:c"), Is.EqualTo("process a:b:c not running"));
    }

    [Test]
    public async Task Kill_ends_a_process_and_clear_state_makes_it_forget()
    {
        var draft = Draft().Process("main");
        await Install(draft);
        await Call("main:app:test.os", "count");

        Assert.That(await Type("kill main:app:test.os"), Is.EqualTo("killed process main:app:test.os"));
        Assert.That(await TypeBad("kill main:app:test.os"), Is.EqualTo("process main:app:test.os not running"));
        Assert.That(await TypeBad("kill vfs:distro:sys"), Does.Contain("cannot be killed"));
        Assert.That(await TypeBad("kill terminal:terminal:sys"), Does.Contain("was not killed"));
        Assert.That(await Type("clear-state main:app:test.os"), Is.EqualTo("Deleted state of process main:app:test.os"));

        await Install(draft);
        Assert.That(await Call("main:app:test.os", "count"), Is.EqualTo("1"));
    }

    [Test]
    public async Task Help_describes_all_or_one()
    {
        Assert.That(await Type("help"), Does.Contain("\nkill ID\n").And.Contain("\necho TEXT\n"));
        Assert.That(await Type("help kill"), Does.StartWith("kill ID\n").And.Not.Contain("echo"));
        Assert.That(await TypeBad("help nope"), Does.StartWith("No help found for command nope"));
    }

    [TestCase("alias a b c")]
    [TestCase("alias e not-an-id")]
    [TestCase("cat")]
    [TestCase("clear-state")]
    [TestCase("kill nope")]
    [TestCase("m our@a:b:c")]
    [TestCase("m our@a:b:c two words")]
    [TestCase("m our@a:b:c x -a")]
    [TestCase("m our@a:b:c x -a -1")]
    [TestCase("top a b")]
    public async Task Bad_arguments_give_the_usage(string line) =>
        Assert.That(await TypeBad(line), Does.StartWith($"Usage: {line.Split(' ')[0]} "));
}
