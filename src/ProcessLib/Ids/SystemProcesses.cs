namespace ProcessLib;

/// <summary>The ids of a node's own services and system apps.</summary>
public static class SystemProcesses
{
    /// <summary><c>distro:sys</c>, the package of the services.</summary>
    public static PackageId Distro { get; } = new("distro", "sys");

    /// <summary><c>kernel:distro:sys</c>. Messaging it amounts to full control of the node.</summary>
    public static ProcessId Kernel { get; } = new("kernel", Distro);

    /// <summary><c>timer:distro:sys</c>, the only public service.</summary>
    public static ProcessId Timer { get; } = new("timer", Distro);

    /// <summary><c>state:distro:sys</c>.</summary>
    public static ProcessId State { get; } = new("state", Distro);

    /// <summary><c>vfs:distro:sys</c>.</summary>
    public static ProcessId Vfs { get; } = new("vfs", Distro);

    /// <summary><c>net:distro:sys</c>.</summary>
    public static ProcessId Net { get; } = new("net", Distro);

    /// <summary><c>http-server:distro:sys</c>.</summary>
    public static ProcessId HttpServer { get; } = new("http-server", Distro);

    /// <summary><c>http-client:distro:sys</c>.</summary>
    public static ProcessId HttpClient { get; } = new("http-client", Distro);

    /// <summary><c>eth:distro:sys</c>.</summary>
    public static ProcessId Eth { get; } = new("eth", Distro);

    /// <summary><c>kv:distro:sys</c>.</summary>
    public static ProcessId KeyValue { get; } = new("kv", Distro);

    /// <summary><c>sqlite:distro:sys</c>.</summary>
    public static ProcessId Sqlite { get; } = new("sqlite", Distro);

    /// <summary><c>main:app-store:sys</c>, which installs packages.</summary>
    public static ProcessId AppStore { get; } = new("main", "app-store", "sys");

    /// <summary><c>homepage:homepage:sys</c>.</summary>
    public static ProcessId Homepage { get; } = new("homepage", "homepage", "sys");

    /// <summary><c>terminal:terminal:sys</c>, which runs scripts.</summary>
    public static ProcessId Terminal { get; } = new("terminal", "terminal", "sys");
}
