namespace ProcessLib.ReferenceHost;

internal sealed partial record InstalledPackage
{
    /// <summary>Null if it was installed with no hook and no isolation. Its <see cref="Processes"/> are narrowed already.</summary>
    public StoredPermissions? Permissions { get; init; }
}

/// <summary>What was decided at an install.</summary>
/// <param name="Stamp">Tells this decision from every other.</param>
/// <param name="Allow">See <see cref="InstallOptions.Allow"/>.</param>
/// <param name="Scripts">The approved entries by name. They count, and not the file in the drive, which the package can rewrite.</param>
/// <param name="Withheld">By the name of the process or script. A script's entry has a place for every right.</param>
[Wire]
internal sealed record StoredPermissions(
    string Stamp,
    IReadOnlyList<string>? Allow,
    Dictionary<string, ScriptEntry> Scripts,
    Dictionary<string, ScriptEntry> Withheld);
