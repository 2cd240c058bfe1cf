namespace ProcessLib.ReferenceHost;

/// <summary>How a replay ended.</summary>
/// <param name="IsGood">Whether the code neither failed nor did anything but what was recorded.</param>
/// <param name="Text">What to tell the user.</param>
internal sealed record ReplayResult(bool IsGood, string Text)
{
    /// <summary>Whether it is a difference, and so may be the replay's doing.</summary>
    public bool IsDifference { get; init; }
}
