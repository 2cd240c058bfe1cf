namespace ProcessLib.Vfs.Tests;

public sealed class ComponentTests : VfsFixture
{
    [Test]
    public async Task A_component_is_spawned_from_a_file_and_uses_files()
    {
        var wasm = await File.ReadAllBytesAsync(Path.Join(AppContext.BaseDirectory, "StorageChecks.wasm"));
        var guest = await Owner.RunAsync(process =>
        {
            var file = process.Vfs.TempDrive.File("checks.wasm");
            file.WriteAllBytes(wasm);
            return process.Spawn(new(file.Path) { Capabilities = [Capability.Messaging(Service)] });
        });

        Assert.That(
            (await Test.CallAsync(guest, "files")).Text,
            Is.EqualTo("/app:pub.os/files/lines.txt /app:pub.os/files/note.json 100000 last 18446744073709551615 héllo False"));
    }
}
