using Microsoft.Extensions.Time.Testing;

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

    [Test]
    public async Task A_dictionary_and_a_schedule_work_in_a_component()
    {
        var shelf = Test.AddProcess("shelf", Node.LoadComponent(Path.Join(AppContext.BaseDirectory, "StorageChecks.wasm")));
        await Test.CallAsync(shelf, """{"Fill":[0,600]}""");
        await Test.CallAsync(shelf, """{"Lend":599}""");

        // Lisbon's clocks skip from 01:00 to 02:00 on the second night.
        await Test.AdvanceAsync(TimeSpan.FromDays(3));

        Assert.That((await Test.CallAsync(shelf, "\"Report\"")).Text, Is.EqualTo("""
            [600,1,["2026-03-28T01:30:00Z","2026-03-29T02:00:00+01:00","2026-03-30T01:30:00+01:00"]]
            """));
    }

    protected override FakeTimeProvider NewClock() => new(new DateTimeOffset(2026, 3, 27, 12, 0, 0, TimeSpan.Zero));
}
