using System.Text;

namespace ProcessLib.Tests;

/// <summary>Scripts and processes of an installed package, which have only what its files ask for.</summary>
public sealed class PackageTests : ChannelFixture
{
    private const string Needs = """
        "public":false,"request_networking":false,"request_capabilities":["broker:channels:sys"],"grant_capabilities":["timer:distro:sys"]
        """;

    protected override NodeOptions Options => new()
    {
        ProgramLoader = (_, file) => Encoding.UTF8.GetString(file.Span[..Math.Min(8, file.Length)]) switch
        {
            "server" => ProcessProgram.InProcess(Serve),
            "client" => ProcessProgram.InProcess(Reconnect),
            "ping" => ProcessProgram.InProcess(process => Script.Run(value => $"reply {Connect(process).Ping(int.Parse(value))}")),
            _ => null,
        },
    };

    [SetUp]
    public async Task Install()
    {
        using var folder = new TempFolder();
        foreach (var name in new[] { "server", "client", "ping", "root" })
            await File.WriteAllTextAsync(folder.PathOf($"{name}.wasm"), name.Replace("root", "ping"));
        await File.WriteAllTextAsync(folder.PathOf("manifest.json"), $$"""
            [{"process_name":"server","process_wasm_path":"/server.wasm","on_exit":"None",{{Needs}}},
             {"process_name":"client","process_wasm_path":"/client.wasm","on_exit":"None",{{Needs}}}]
            """);
        await File.WriteAllTextAsync(folder.PathOf("scripts.json"), $$"""
            {"ping.wasm":{"root":false,{{Needs}}},
             "root.wasm":{"root":true,"public":true,"request_networking":false} }
            """);
        await Node.InstallAsync(folder.Path, new PackageId("app", "test.os"));
        await Test.WaitForPrintAsync("reply 1");
    }

    [TestCase("ping:app:test.os 7")]
    [TestCase("ping:app:test.os 7 | echo")]
    [TestCase("root:app:test.os 7")]
    public async Task A_script_gets_a_channel(string line)
    {
        var before = Test.Prints.Count;

        var result = await WithTimePassing(Node.RunLineAsync(line), Second);

        Assert.That(Test.Prints.Skip(before).Select(print => print.Text), Is.EqualTo(["reply 7"]));
        Assert.That(result.Succeeded);
    }

    [Test]
    public async Task After_the_broker_is_killed_and_started_again_a_client_sees_its_channel_close_and_reconnects()
    {
        Node.Kill(ChannelBroker.Id);
        await Test.AdvanceAsync(2 * Beat);
        Node.StartChannelBroker();
        await Test.AdvanceAsync(2 * Beat);
        await Node.RunLineAsync("ping:app:test.os 7").WaitAsync(Test.Patience);

        Assert.That(Test.Prints.Skip(1).Select(print => print.Text), Is.EqualTo(["reply 1", "reply 2", "reply 7"]));
    }

    private static MessageChannel Connect(ProcessContext process) => process.Channels.Connect(Spec("client", depends: "echo")).Take("echo");

    private static string Ping(MessageChannel echo, int value)
    {
        echo.Send(new Ping(value));
        return $"reply {((PingReply)Next(echo)!).Value}";
    }

    private static void Reconnect(ProcessContext process)
    {
        var echo = Connect(process);
        for (var value = 1; ; value++)
        {
            process.Print(Ping(echo, value));
            WaitFor(echo, Readiness.Closed);
            echo = process.Channels.Reconnect("echo");
        }
    }

    private static void Serve(ProcessContext process)
    {
        var loop = new MainLoop<Unit>();
        loop.Add(process.Channels.Connect(Spec("server", provides: "echo")).Take("startup"), default);
        foreach (var (message, _, sender) in loop)
        {
            if (message is Connect(var client))
                loop.Serve(client, default);
            else if (message is Ping(var value))
                sender.Send(new PingReply(value));
        }
    }
}
