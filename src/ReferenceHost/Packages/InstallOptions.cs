namespace ProcessLib.ReferenceHost;

/// <summary>How to install a package.</summary>
public sealed partial record InstallOptions
{
    /// <summary>
    /// What the package may use. It is stored, and holds for later versions too. Defaults to the one that is stored, or else
    /// <see cref="NodeOptions.DefaultBudget"/>.
    /// </summary>
    public Budget? Budget { get; init; }
}
