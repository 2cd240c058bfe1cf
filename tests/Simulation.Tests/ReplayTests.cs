namespace ProcessLib.Tests;

/// <summary>A simulation makes recordings of whole apps in all kinds of trouble, and each must replay.</summary>
public sealed class ReplayTests
{
    [TestCase("chess", "Chess")]
    [TestCase("chat", "Simulated")]
    [TestCase("reliable", "Simulated")]
    [TestCase("channels", "Simulated")]
    public Task Each_run_under_faults_replays_as_a_component_and_in_process(string name, string project) =>
        CheckAsync(project, Fuzz.Rounds(3), Scenario.Named(name).Test);

    [Test]
    public Task In_process_code_is_told_the_time_to_the_tick_that_its_component_saw() => CheckAsync("Simulated", 1, async simulation =>
    {
        simulation.Faults = Faults.None;
        var errands = (await simulation.StartAsync(1, "errands"))[0].Client<IErrands>(Guest.IdOf("errands"));
        while (errands.Visit() < 300)
            await simulation.PauseAsync();
    });

    private static async Task CheckAsync(string project, int seeds, Func<Simulation, Task> test)
    {
        using var folder = new TempFolder();
        var options =
            new NodeOptions().WithRecording(new() { Folder = folder.Path, Packages = ["chess:template.os", "simulated:test.os"] });
        await Simulation.RunAsync(new() { Seeds = seeds, AllowCrashes = true }, simulation =>
        {
            simulation.Use(options);
            return test(simulation);
        });

        var files = Array.ConvertAll(Directory.GetFiles(folder.Path, "*.recording"), RecordingFile.Read);
        using var loader = new ComponentLoader();
        var component = loader.Load(Directory.GetFiles(folder.Path, "*.wasm").Single());
        var assembly = ProcessProgram.FromAssembly(Path.Combine(AppContext.BaseDirectory, project + ".dll"));
        Assert.That(files.Sum(file => file.MessageCount), Is.GreaterThan(100));
        foreach (var file in files)
        {
            Assert.That(
                new Replay(file).Run(component, isExact: true, default).Text,
                Does.Match("^It (did|crashed) as recorded"),
                file.Path);
            Assert.That(
                new Replay(file).Run(assembly, isExact: false, default).Text,
                Does.Match("^It (did as recorded|crashed .*recorded)"));
        }
    }
}
