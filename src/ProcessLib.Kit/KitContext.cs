using System.Text;

namespace ProcessLib.Kit;

/// <summary>What a command has of the world outside.</summary>
/// <param name="Screen">Its input and output.</param>
/// <param name="Home">The folder of pkit's own files: the package feed, fake nodes' homes and the terminal's history.</param>
internal sealed record KitContext(Screen Screen, string Home)
{
    public const string HomeVariable = "PKIT_HOME";

    /// <summary>Where the user's running fake nodes list themselves, and so find each other.</summary>
    public string PeersFolder => Path.Combine(Home, "peers");

    /// <summary>The home of a registered node, unless its owner names another. It is apart from fake nodes', which get wiped.</summary>
    public string HomeOf(string node) => Path.Combine(Home, "homes", node);

    /// <summary>Is asked at each Ctrl+C, and says whether it stopped something. If it did, pkit goes on.</summary>
    public Func<bool>? TakeInterrupt { get; set; }

    public static KitContext ForConsole()
    {
        if (OperatingSystem.IsWindows())
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var screen = new Screen(Console.In, Console.Out, Console.Error)
        {
            IsLive = !Console.IsErrorRedirected,
            HasKeyboard = !Console.IsInputRedirected && !Console.IsOutputRedirected && !Console.IsErrorRedirected,
        };

        // The Directory.Build.props of a new package finds the same folder in the same way.
        var home = Environment.GetEnvironmentVariable(HomeVariable) is { Length: > 0 } chosen
            ? chosen
            : Path.Combine(
                Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify),
                ".pkit");
        return new KitContext(screen, Path.GetFullPath(home));
    }
}
