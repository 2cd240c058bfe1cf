using System.IO.Compression;
using System.Text;

namespace ProcessLib.Durability.Tests;

internal static class Packages
{
    private const string Services = """["vfs:distro:sys", "kv:distro:sys", "sqlite:distro:sys"]""";

    /// <summary>A package of private processes that restart, and that share one text file as their component.</summary>
    public static Package Of(
        PackageId id,
        IEnumerable<string> processes,
        string program,
        params IEnumerable<(string Path, byte[] Bytes)> files)
    {
        var entries = processes.Select(name => $$"""
            {"process_name": "{{name}}", "process_wasm_path": "/program.txt", "on_exit": "Restart", "request_networking": false,
             "request_capabilities": {{Services}}, "grant_capabilities": {{Services}}, "public": false}
            """);
        var zip = new MemoryStream();
        using (var archive = new ZipArchive(zip, ZipArchiveMode.Create))
        {
            var manifest = Encoding.UTF8.GetBytes($"[{string.Join(",\n", entries)}]");
            foreach (
                var (path, bytes) in files.Append(("manifest.json", manifest)).Append(("program.txt", Encoding.UTF8.GetBytes(program))))
            {
                using var entry = archive.CreateEntry(path).Open();
                entry.Write(bytes);
            }
        }

        return Package.FromZip(zip.ToArray(), id);
    }
}
