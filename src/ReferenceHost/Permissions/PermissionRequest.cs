namespace ProcessLib.ReferenceHost;

/// <summary>What one entry of a package's <c>manifest.json</c> or <c>scripts.json</c> asks for.</summary>
/// <param name="Process">The process or script. Its <see cref="ProcessId.Package"/> is the id under which the package is installed.</param>
/// <param name="IsScript">Whether it is a script, which only the terminal starts.</param>
/// <param name="Asked">What it asks for, in today's names whatever its <see cref="Dialect"/>.</param>
public sealed record PermissionRequest(ProcessId Process, bool IsScript, ProcessPermissions Asked)
{
    /// <summary>The answer that refuses the whole package. The install fails with the reason, and an earlier version runs on.</summary>
    public ProcessPermissions Refuse(string reason) => Asked with { Refusal = reason ?? throw new ArgumentNullException(nameof(reason)) };
}
