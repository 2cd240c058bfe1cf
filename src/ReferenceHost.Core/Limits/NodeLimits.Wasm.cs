namespace ProcessLib.ReferenceHost;

public sealed partial record NodeLimits
{
    /// <summary>Files that one component has open through WASI, in its package's <c>tmp</c>. One more ends it. Defaults to 128.</summary>
    public int MaxOpenTempFiles { get; init; } = 128;
}
