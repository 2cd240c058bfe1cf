using ProcessLib.Hosting;

namespace ProcessLib.Conformance;

/// <summary>The one program that the suite installs, under several names.</summary>
public static class ConformanceProbe
{
    /// <summary>Its file's name in every package of the suite.</summary>
    public const string FileName = "probe.wasm";

    private static readonly Lazy<byte[]> File = new(() =>
    {
        using var resource = typeof(ConformanceProbe).Assembly.GetManifestResourceStream(FileName)!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return bytes;
    });

    /// <summary>The program as a component of the world <c>process-v1</c>.</summary>
    public static ReadOnlyMemory<byte> Component => File.Value;

    /// <summary>Runs the same program on the calling thread, for a host that runs it in place of <see cref="Component"/>.</summary>
    public static void Run(IStandard host) => ProbeProgram.Run(host ?? throw new ArgumentNullException(nameof(host)));
}
