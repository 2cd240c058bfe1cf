using System.Globalization;
using Microsoft.Extensions.Time.Testing;
using ProcessLib.Testing;

namespace Build.Tests;

/// <summary>What a process that runs in the host shares with a component.</summary>
public sealed class InProcessTests
{
    [Test]
    [SetCulture("de-DE")]
    [SetUICulture("de-DE")]
    public async Task Its_culture_is_invariant_and_its_clock_is_in_UTC_whatever_the_hosts_are()
    {
        var clock = new FakeTimeProvider();
        clock.SetLocalTimeZone(TimeZoneInfo.FindSystemTimeZoneById("Asia/Tokyo"));
        await using var node = await TestNode.StartAsync(clock);

        node.AddProcess("local", async process =>
            process.Print($"saw {1.5} {await Task.Run(() => $"{2.5}")} '{CultureInfo.CurrentUICulture}' {process.Time.GetLocalNow().Offset}"));

        Assert.That((await node.WaitForPrintAsync("saw")).Text, Is.EqualTo("saw 1.5 2.5 '' 00:00:00"));
    }
}
