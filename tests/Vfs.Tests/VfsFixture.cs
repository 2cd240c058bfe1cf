using System.IO.Compression;
using System.Text.Json;

namespace ProcessLib.Vfs.Tests;

/// <summary>A node where <see cref="Owner"/> has made the drive <see cref="Drive"/>. Requests are written as literal JSON.</summary>
public abstract class VfsFixture : NodeFixture
{
    protected const string Drive = "/app:pub.os/data";
    protected const string Ok = "\"Ok\"";
    protected const string IOError = """{"Err":{"IOError":""";
    protected const string Malformed = """{"Err":"MalformedRequest"}""";

    protected Probe Owner { get; private set; } = null!;

    protected Address Service => Local("vfs:distro:sys");

    [SetUp]
    public Task CreateDrive()
    {
        Owner = Test.AddProbe("main:app:pub.os");
        return Do(Drive, "CreateDrive");
    }

    protected static byte[] Zip(params (string Name, string Text)[] entries)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in entries)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }

    protected static string To(string action, string path) => $$$"""{"{{{action}}}":{"new_path":"{{{Full(path)}}}"}}""";

    /// <summary>A path without a package is in the drive, and an action without braces gets its quotes.</summary>
    protected Request RequestFor(string path, string action, Blob? blob = null) =>
        Ask(
            Service,
            $$"""{"path":{{JsonSerializer.Serialize(Full(path))}},"action":{{(action[0] == '{' ? action : $"\"{action}\"")}}}""") with
        {
            Blob = blob,
        };

    protected async Task<string> Send(string path, string action, string? blob = null, Probe? from = null) =>
        (await (from ?? Owner).CallAsync(RequestFor(path, action, blob is null ? null : BlobOf(blob)))).Text;

    protected async Task Do(string path, string action, string? blob = null, Probe? from = null) =>
        Assert.That(await Send(path, action, blob, from), Is.EqualTo(Ok), $"{action} {path}");

    protected async Task Fails(string path, string action, string? blob = null, string saying = "") =>
        Assert.That(
            await Send(path, action, blob),
            Does.StartWith(IOError).And.Contain(saying).And.Not.Contain(Node.Home),
            $"{action} {path}");

    protected async Task<string?> Read(string path, string action = "Read", Probe? from = null)
    {
        var response = await (from ?? Owner).CallAsync(RequestFor(path, action));
        Assert.That(response.Text, Is.EqualTo("\"Read\""), $"{action} {path}");
        return TextOf(response.Blob);
    }

    protected async Task<string> AddZip(string path, byte[] zip) => (await Owner.CallAsync(RequestFor(path, "AddZip", new Blob(zip)))).Text;

    protected async Task<ulong> Cursor(string path) =>
        ((VfsResponse.SeekFrom)(await Owner.CallAsync(RequestFor(path, """{"Seek":{"Current":0}}"""))).ReadJson<VfsResponse>()).NewOffset;

    protected string OnDisk(string path) => Path.Join([Node.Home, "vfs", .. Full(path).Split('/').Select(DiskNames.OfThisSystem.ToDisk)]);

    protected async Task RebootWith(NodeOptions options)
    {
        await Reboot(options);
        await CreateDrive();
    }

    private static string Full(string path) =>
        path.StartsWith('/') || path.Contains(".os/", StringComparison.Ordinal) ? path : $"{Drive}/{path}";
}
