namespace ProcessLib.ReferenceHost;

/// <summary>Before Kinode 0.10, an id could have underscores (ID-3).</summary>
internal static class EarlyIds
{
    public static bool IsWellSpelled(ProcessId id) =>
        id.IsValid || new ProcessId(Plain(id.Name), new PackageId(Plain(id.Package.Name), Plain(id.Package.Publisher), default), default).IsValid;

    /// <summary>The system's own ids of that time are not free: whoever sends to one means the system.</summary>
    public static bool IsPossible(ProcessId id) =>
        IsWellSpelled(id) && id.Package.ToString() != "app_store:sys" && id.ToString() is not ("http_server:distro:sys" or "http_client:distro:sys");

    private static string Plain(string name) => name.Replace('_', '-');
}
