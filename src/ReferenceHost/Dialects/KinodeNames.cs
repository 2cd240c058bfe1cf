namespace ProcessLib.ReferenceHost;

/// <summary>The system's names before Kinode 0.10, and now (ID-3, HTTP-K1). Other packages keep their names, underscores and all.</summary>
internal static class KinodeNames
{
    private static readonly PackageId EarlyAppStore = new("app_store", "sys");

    private static readonly (ProcessId Early, ProcessId Current)[] Services =
    [
        (new("http_server", SystemProcesses.Distro), SystemProcesses.HttpServer),
        (new("http_client", SystemProcesses.Distro), SystemProcesses.HttpClient),
    ];

    public static ProcessId Current(ProcessId id)
    {
        foreach (var (early, current) in Services)
        {
            if (id == early)
                return current;
        }

        return id.Package == EarlyAppStore ? new ProcessId(id.Name, SystemProcesses.AppStore.Package, default) : id;
    }

    public static ProcessId Early(ProcessId id)
    {
        foreach (var (early, current) in Services)
        {
            if (id == current)
                return early;
        }

        return id.Package == SystemProcesses.AppStore.Package ? new ProcessId(id.Name, EarlyAppStore, default) : id;
    }

    public static Address Current(Address address) => Renamed(address, Current(address.Process));

    public static Address Early(Address address) => Renamed(address, Early(address.Process));

    private static Address Renamed(Address address, ProcessId id) =>
        ReferenceEquals(id, address.Process) ? address : new Address(address.Node, id, default);
}
