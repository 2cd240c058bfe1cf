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
        Assert.That(
            (await Test.CallAsync(guest, "values")).Text,
            Is.EqualTo("""
                {"price":19.99,"day":"2024-05-06","clock":"07:08:00","wei":100000000000000000000,"at":"2024-05-06T00:00:00Z"}
                """));
    }
}
