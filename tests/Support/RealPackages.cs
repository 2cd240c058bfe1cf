namespace ProcessLib.TestSupport;

/// <summary>Other people's prebuilt packages, which stay outside the repository. docs/wasm.md gives their sources and layout.</summary>
public static class RealPackages
{
    /// <summary>Their folder. Reading it skips the test if <c>PROCESSLIB_REAL_PACKAGES</c> is unset.</summary>
    public static string Root => Prerequisite.Folder("PROCESSLIB_REAL_PACKAGES", "prebuilt Rust packages, as docs/wasm.md describes");

    /// <summary>The full path of a file or folder, such as <c>kinode/echo.wasm</c>, which must exist.</summary>
    public static string PathOf(string relative)
    {
        var path = Path.Combine(Root, relative);
        return Path.Exists(path) ? path : throw new FileNotFoundException($"{path} is missing. docs/wasm.md says where it comes from.");
    }
}
