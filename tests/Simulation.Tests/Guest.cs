using System.Collections.Concurrent;
using System.IO.Compression;
using System.Text;

namespace ProcessLib.Tests;

/// <summary>Packages of tests/Guests/Simulated, whose processes' names say what they do.</summary>
internal static class Guest
{
    private static readonly ConcurrentDictionary<(string, byte), Package> Made = [];

    public static string Component { get; } = Path.Combine(AppContext.BaseDirectory, "Simulated.wasm");

    public static string IdOf(string process) => $"{process}:simulated:test.os";

    /// <param name="processes">Their names, apart by spaces.</param>
    /// <param name="version">The content of its file of that name.</param>
    public static Package PackageOf(string processes, byte version = 1) => Made.GetOrAdd((processes, version), _ =>
    {
        string[] services = ["vfs", "sqlite", "http-server", "http-client", "timer"];
        var ids = services.Select(name => $"{name}:distro:sys").Concat(processes.Contains("sink") ? ["broker:channels:sys"] : []);
        var asked = string.Join(',', ids.Select(id => $"\"{id}\""));
        var entries = processes.Split(' ').Select(name => $$"""
            {
              "process_name": "{{name}}", "process_wasm_path": "/simulated.wasm", "on_exit": "Restart", "public": true,
              "request_networking": true, "request_capabilities": [{{asked}}], "grant_capabilities": []
            }
            """);

        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            Add("simulated.wasm", File.ReadAllBytes(Component));
            Add("manifest.json", Encoding.UTF8.GetBytes($"[{string.Join(',', entries)}]"));
            Add("version", [version]);

            void Add(string name, byte[] content)
            {
                using var file = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                file.Write(content);
            }
        }

        return Package.FromZip(bytes.ToArray(), PackageId.Parse("simulated:test.os"));
    });

    public static Task<SimulatedNode[]> StartAsync(this Simulation simulation, int count, string processes) =>
        simulation.StartAsync(count, node => node.InstallAsync(PackageOf(processes)));
}
