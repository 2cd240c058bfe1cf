using System.Reflection;

namespace ProcessLib.Tests;

public sealed class ExtensionTests
{
    [Test]
    public async Task The_program_outside_the_node_answers_the_process()
    {
        var configuration = GetType().Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        var program = Repository.PathOf($"samples/Extension/Outside/bin/{configuration}/net10.0/Outside.dll");
        Task<CommandResult> outside;
        await using (var test = await TestNode.StartAsync(TimeProvider.System, new() { Http = new() { Port = 0, ExposeLocal = true } }))
        {
            await test.Node.InstallAsync(Repository.PathOf("samples/Extension/Package"));
            var machine = ProcessId.Parse("machine:machine:template.os").At(test.Node.Name);
            await test.WaitUntilIdleAsync();

            outside = new Command("dotnet", program, $"{test.Node.HttpUrl!.Port}").RunAsync();
            await test.WaitForPrintAsync("The extension has connected.");

            Assert.That((await test.CallAsync(machine, "\"Cores\"")).Text, Is.EqualTo($"\"{Environment.ProcessorCount} cores\""));
        }

        Assert.That((await outside).Error, Does.Not.Contain("Unhandled"));
    }
}
