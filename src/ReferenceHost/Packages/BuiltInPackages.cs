namespace ProcessLib.ReferenceHost;

/// <summary>The packages that a node comes with. Their processes run in-process, and are started anew at each boot.</summary>
internal static class BuiltInPackages
{
    public static IReadOnlyList<BuiltInPackage> All { get; } =
    [
        TerminalProcess.BuiltIn,
        AppStoreProcess.BuiltIn,
        HomepageProcess.BuiltIn,
        TesterProcess.BuiltIn,
    ];
}
