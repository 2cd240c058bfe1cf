using Microsoft.Extensions.Logging;
using ProcessLib.Testing;

namespace ProcessLib.Kit.Tests;

internal sealed class FileLogEventTests
{
    [Test]
    public async Task A_log_event_is_written_once_with_its_level_and_package()
    {
        using var folder = new TempFolder();
        using (var log = new FileLog(folder.PathOf("log")))
        {
            await using var test = await TestNode.StartAsync(new() { LoggerFactory = log });
            await test.WaitForExitAsync(test.AddProcess("a:b:c", process => process.Logger.LogError("no stock")).Process);
        }

        Assert.That(File.ReadLines(folder.PathOf("log")).Single(line => line.Contains("no stock")), Does.EndWith(" Error b:c: no stock"));
    }
}
