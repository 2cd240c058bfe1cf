namespace ProcessLib.Kit;

/// <summary>A failure that the user can mend. Its message names the cause and the fix.</summary>
internal class KitException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Whether the message alone is to be shown. Anything else is a bug of ours, and keeps its stack trace.</summary>
    public static bool IsForUser(Exception e) =>
        e is KitException or PackageException or NodeStartException or IdFormatException or IOException or UnauthorizedAccessException
            or ReplayException or InvalidComponentException;
}
