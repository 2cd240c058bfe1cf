namespace Components.Tests;

/// <summary>Gives each test a node that records the package of its processes.</summary>
public abstract class RecordingFixture() : PathFixture(WasmLinking.Automatic)
{
    private TempFolder? _temp;

    protected string Folder => (_temp ??= new()).PathOf("runs");

    protected RecordingOptions Recorded => new() { Folder = Folder, Packages = ["probes:test.os"] };

    protected override NodeOptions Options => With(Recorded);

    protected string[] Files => [.. Directory.GetFiles(Folder, "*.recording").Order()];

    [TearDown]
    public async Task DeleteFolder()
    {
        await Test.DisposeAsync();
        _temp?.Dispose();
        _temp = null;
    }

    protected NodeOptions With(RecordingOptions recording) => base.Options.WithRecording(recording);

    protected string FileOf(Address process) =>
        Files.Single(file => Path.GetFileName(file).StartsWith(process.Process.Name + "_", StringComparison.Ordinal));

    /// <summary>Stops the node, so that each recording has its end.</summary>
    private protected async Task<RecordingFile> FinishAsync(Address process)
    {
        await Test.DisposeAsync();
        return RecordingFile.Read(FileOf(process));
    }

    /// <summary>A program that the node takes for a component, so that a test can say in a line what it does.</summary>
    protected sealed class Script(Action<IProcessHost> run) : ProcessProgram
    {
        internal override ReadOnlyMemory<byte> Component => "script"u8.ToArray();

        internal override string? OtherInput => null;

        public override void Run(IProcessHost host) => run(host);
    }
}
