namespace ProcessLib.Conformance;

/// <summary>Finds a rule in the folder <c>spec</c>, which ships with the suite.</summary>
internal static class Specification
{
    /// <summary>The rule's file and anchor. The case's area will not do: some of the kernel's rules have cases in <c>net</c>.</summary>
    public static string LocationOf(string rule) => $"spec/{PageOf(rule)}#{rule.ToLowerInvariant()}";

    /// <summary>Says where to read a rule: in the program's own copy if it has one, as pkit does, or else in the package.</summary>
    public static string PointTo(string rule, string programFolder)
    {
        var copy = Path.Combine(programFolder, "spec", PageOf(rule));
        return File.Exists(copy)
            ? $"The rule is at {copy}#{rule.ToLowerInvariant()}"
            : $"The rule is at {LocationOf(rule)} in the package ProcessLib.Conformance.";
    }

    private static string PageOf(string rule) => rule.Split('-')[0] switch
    {
        "ID" or "WIT" or "MSG" or "CAP" or "SPN" or "EXIT" or "STA" or "KRN" or "TMR" => "kernel.md",
        "PKG" or "RPC" or "APP" or "INS" or "TRM" or "SCR" or "HOM" => "packages.md",
        "VFS" => "vfs.md",
        "DB" or "KV" or "SQL" => "databases.md",
        "HTTP" => "http.md",
        "ETH" => "eth.md",
        "ENC" or "NID" or "NET" or "CON" or "HSK" or "FRM" or "ENV" => "net.md",

        // Its table gives the file of every family.
        _ => "README.md",
    };
}
