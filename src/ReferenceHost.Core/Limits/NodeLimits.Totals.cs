namespace ProcessLib.ReferenceHost;

public sealed partial record NodeLimits
{
    /// <summary>The cores that all components may use together, such as 1.5. Defaults to all.</summary>
    public double? MaxTotalCores { get; init; }

    /// <summary>As <see cref="Budget.MaxMemoryBytes"/>, for all packages together. Defaults to no limit.</summary>
    public long? MaxTotalMemoryBytes { get; init; }

    /// <summary>As <see cref="Budget.MaxDiskBytes"/>, for all packages together. Defaults to no limit.</summary>
    public long? MaxTotalDiskBytes { get; init; }

    /// <summary>As <see cref="Budget.MaxPrintsPerSecond"/>, for all packages together. Defaults to no limit.</summary>
    public int? MaxTotalPrintsPerSecond { get; init; }

    /// <summary>As <see cref="Budget.MaxOutgoingRequestsPerSecond"/>, for all packages together. Defaults to no limit.</summary>
    public int? MaxTotalOutgoingRequestsPerSecond { get; init; }

    /// <summary>
    /// Components being compiled at once for spawns, and as many again for the host. Others wait. A package has one at a time.
    /// Defaults to 4.
    /// </summary>
    public int MaxCompiles { get; init; } = 4;
}
