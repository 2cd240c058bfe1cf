namespace ProcessLib.ReferenceHost;

/// <summary>The services that a <see cref="Node"/> adds to the core's, but for those that its options replace or leave out.</summary>
internal sealed class BuiltInServices(NodeOptions options)
{
    public static IReadOnlyList<string> Ids { get; } =
    [
        .. new[] { SystemProcesses.Kernel, SystemProcesses.State, SystemProcesses.Timer }
            .Concat(Create(new NodeOptions()).Select(service => service.Id))
            .Select(id => id.ToString()),
    ];

    public IReadOnlyList<NodeService> All { get; } =
    [
        .. Create(options).ExceptBy(
            options.Services.Select(own => own.Id.ToString()).Concat(options.DisabledServices),
            service => service.Id.ToString()),
    ];

    /// <exception cref="NodeStartException">The options leave out something that is no service, and so would keep what was meant.</exception>
    public static void Check(NodeOptions options)
    {
        foreach (var id in options.DisabledServices.Where(id => !Ids.Contains(id)))
            throw new NodeStartException(
                $"{nameof(NodeOptions.DisabledServices)} has '{id}', which is no built-in service. They are {string.Join(", ", Ids)}.");
    }

    public T? Find<T>()
        where T : NodeService => All.OfType<T>().FirstOrDefault();

    /// <summary>In the order in which they start.</summary>
    private static NodeService[] Create(NodeOptions options) =>
    [
        new VfsService(),
        new KeyValueService(),
        new SqliteService(),
        new NetService(options.Net),
        new EthService(options.Eth),
        new HttpServerService(options.Http),
        new HttpClientService(options.HttpClient),
    ];
}
