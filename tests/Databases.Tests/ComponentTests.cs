namespace ProcessLib.Databases.Tests;

public sealed class ComponentTests : NodeFixture
{
    [Test]
    public async Task Both_clients_work_in_a_component()
    {
        var guest = Test.AddProcess("checks", Node.LoadComponent(Path.Join(AppContext.BaseDirectory, "StorageChecks.wasm")));

        Assert.That((await Test.CallAsync(guest, "key-value")).Text, Is.EqualTo("18446744073709551615 héllo False"));
        Assert.That(
            (await Test.CallAsync(guest, "sqlite")).Text,
            Is.EqualTo("18446744073709551614 test True 00FF Green 86400 9007199254740993"));
    }
}
