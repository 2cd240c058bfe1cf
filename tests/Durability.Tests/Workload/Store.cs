using System.Text;

namespace ProcessLib.Durability.Tests;

/// <summary>One kind of thing that a node keeps. It goes through versions 1, 2, 3 and so on, and version 0 is empty.</summary>
internal abstract class Store(string name)
{
    public static IReadOnlyList<Store> All { get; } = [.. GuestStore.Kinds, new PackageStore()];

    public string Name => name;

    /// <summary>Options under which a text file stands for each component.</summary>
    public static NodeOptions OptionsFor(string home) => new()
    {
        Home = home,
        ProgramLoader = (_, file) => Encoding.UTF8.GetString(file.Span) switch
        {
            GuestStore.ProgramText => ProcessProgram.InProcess(GuestStore.Serve),
            var text when text.StartsWith(PackageStore.ProgramText, StringComparison.Ordinal) => PackageStore.ProgramOf(text),
            _ => null,
        },
    };

    /// <summary>Gives null once the node has acknowledged the write, or else the error that the writer got.</summary>
    public abstract Task<string?> WriteAsync(Node node, int version);

    /// <summary>Reads all of it, and says what was there.</summary>
    public abstract Task<string> ReadAsync(Node node);

    /// <summary>What <see cref="ReadAsync"/> says of a version that is whole.</summary>
    public abstract string Describe(int version);

    public override string ToString() => name;

    protected static async Task<string> AskAsync(Node node, ProcessId process, string body) =>
        (await node.CallAsync(new Request(process.At(node.Name), body) { Timeout = TimeSpan.FromSeconds(60) })).Text;
}
