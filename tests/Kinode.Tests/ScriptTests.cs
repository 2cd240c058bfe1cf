namespace ProcessLib.Tests;

/// <summary>The scripts of Kinode 0.7 give their output as a response, whether or not one was asked for.</summary>
public sealed class ScriptTests : DialectFixture
{
    protected override NodeOptions Options => new()
    {
        ProgramLoader = (_, file) => file.IsEmpty ? ProcessProgram.InProcess(Answer).WithDialect(Dialect.Kinode07) : null,
    };

    [Test]
    public async Task The_terminal_prints_the_response()
    {
        await InstallAsync([]);

        Assert.That(await TypeAsync("echo:old:test.os hello"), Is.EqualTo(new[] { "hello" }));
        Assert.That(await TypeAsync("echo:old:test.os"), Is.Empty);
    }

    [Test]
    public async Task The_real_echo_of_07_prints_alone_and_in_a_pipe()
    {
        await InstallAsync(await File.ReadAllBytesAsync(RealPackages.PathOf("kinode/echo.wasm")));

        Assert.That(await TypeAsync("echo:old:test.os hello world"), Is.EqualTo(new[] { "hello world" }));
        Assert.That(await TypeAsync("echo:old:test.os c |5 echo b | echo:old:test.os a"), Is.EqualTo(new[] { "a b c" }));
    }

    private static void Answer(ProcessContext process)
    {
        var host = process.Standard;
        if (host.Receive() is IncomingRequest { Text.Length: > 0 } request)
            host.SendResponse(new Response(request.Body));
    }

    private async Task InstallAsync(byte[] script)
    {
        using var folder = new TempFolder();
        await File.WriteAllBytesAsync(folder.PathOf("echo.wasm"), script);
        await File.WriteAllTextAsync(folder.PathOf("manifest.json"), "[]");
        await File.WriteAllTextAsync(
            folder.PathOf("scripts.json"), """{"echo.wasm":{"root":false,"public":false,"requestNetworking":false}}""");
        await Node.InstallAsync(folder.Path, new PackageId("old", "test.os"));
    }

    private async Task<string[]> TypeAsync(string line)
    {
        var before = Test.Prints.Count;
        Assert.That((await Node.RunLineAsync(line).WaitAsync(Test.Patience)).Error, Is.Null);
        return [.. Test.Prints.Skip(before).Select(print => print.Text)];
    }
}
