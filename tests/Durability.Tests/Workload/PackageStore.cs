using ProcessLib.Vfs;

namespace ProcessLib.Durability.Tests;

/// <summary>A package whose code, files and list of processes differ in each version. Every fifth version uninstalls it.</summary>
internal sealed class PackageStore() : Store("package")
{
    public const string ProgramText = "app ";

    private static readonly PackageId Id = new("app", "test.os");

    /// <summary>A program that answers with its own text, and with the data in its package's drive.</summary>
    public static ProcessProgram ProgramOf(string text) => ProcessProgram.InProcess(process =>
    {
        while (true)
        {
            if (process.Receive() is not IncomingRequest request)
                continue;
            var files = process
                .Vfs.PackageDrive.Directory("data")
                .List()
                .OfType<VfsFile>()
                .OrderBy(file => file.Name, StringComparer.Ordinal);
            request.Respond(new Response(Answer(text, files.Select(file => (file.Name, file.ReadAllBytes())))));
        }
    });

    public override async Task<string?> WriteAsync(Node node, int version)
    {
        try
        {
            await (IsAbsent(version)
                ? node.UninstallAsync(Id)
                : node.InstallAsync(
                    Packages.Of(
                        Id,
                        ProcessesOf(version),
                        ProgramText + version,
                        FilesOf(version).Select(file => ($"data/{file.Name}", file.Bytes)))));
            return null;
        }
        catch (PackageException e)
        {
            return e.Message;
        }
    }

    public override async Task<string> ReadAsync(Node node)
    {
        var processes = node.GetProcesses()
            .Keys.Where(process => process.Package == Id)
            .OrderBy(process => process.Name, StringComparer.Ordinal);
        var answers = await Task.WhenAll(processes.Select(async process => $"{process.Name} is {await AskAsync(node, process, "")}"));
        var hasDrive = Directory.Exists(Path.Join(node.Home, "vfs", Homes.OnDisk($"{Id}"), "pkg"));
        return Report(node.GetPackages().Contains(Id), hasDrive, answers);
    }

    public override string Describe(int version) => IsAbsent(version)
        ? Report(isListed: false, hasDrive: false, [])
        : Report(
            isListed: true,
            hasDrive: true,
            ProcessesOf(version).Select(name => $"{name} is {Answer(ProgramText + version, FilesOf(version))}"));

    private static bool IsAbsent(int version) => version % 5 == 0;

    private static string[] ProcessesOf(int version) => ["main", $"v{version}"];

    private static (string Name, byte[] Bytes)[] FilesOf(int version) =>
        [("always", Payload.Of(version)), ($"only-{version}", Payload.Of(1))];

    private static string Answer(string program, IEnumerable<(string Name, byte[] Bytes)> files) =>
        $"{program} with {string.Join(", ", files.Select(file => $"{file.Name} {Payload.Digest(file.Bytes)}"))}";

    private static string Report(bool isListed, bool hasDrive, IEnumerable<string> answers) =>
        $"listed {isListed}; drive {hasDrive}; {string.Join("; ", answers)}";
}
