namespace ProcessLib.Channels;

/// <summary>The services that an app needs and provides. An <c>app.spec.json</c> beside the project generates one.</summary>
/// <param name="Name">What errors call the app.</param>
public sealed record AppSpec(string Name)
{
    internal const string StartupName = "startup";

    /// <summary>What it needs. It starts with a channel to each.</summary>
    public IReadOnlyList<Dependency> Depends { get; init; } = [];

    /// <summary>The services whose clients come to it.</summary>
    public IReadOnlyList<string> Provides { get; init; } = [];

    /// <summary>What it sends and receives, besides the predefined messages.</summary>
    public IReadOnlyList<MessageType> Messages { get; init; } = [];

    /// <summary>How long connecting waits for the broker and for providers. Defaults to 30 s.</summary>
    public TimeSpan ConnectTimeout { get; init; } = TimeSpan.FromSeconds(30);

    internal void Check()
    {
        var problems = new List<string>();
        var names = new HashSet<string> { StartupName };
        CheckName(Name);
        foreach (var service in Provides)
            CheckName(service);
        foreach (var need in Depends)
        {
            CheckName(need.Service);
            CheckName(need.Name);
            if (need.Name is not null && !names.Add(need.Name))
                problems.Add($"The name '{need.Name}' is taken. Give that dependency another.");
        }

        if (Provides.Count > ChannelBroker.MaxServices)
            problems.Add($"An app provides at most {ChannelBroker.MaxServices} services.");
        if (ConnectTimeout <= TimeSpan.Zero)
            problems.Add($"{nameof(ConnectTimeout)} must be above zero.");
        if (problems.Count > 0)
            throw new ArgumentException($"The spec of app '{Name}' is wrong. {string.Join(" ", problems)}");

        void CheckName(string? name)
        {
            if (!ChannelBroker.IsName(name))
                problems.Add($"'{name}' is no name: use up to {ChannelBroker.MaxNameLength} letters, digits and '-', '_', '.' or '/'.");
        }
    }
}

/// <summary>A need for a service.</summary>
/// <param name="Name">The name of its channel in the environment, which is <c>dep:</c> and this.</param>
/// <param name="Service">The name that its provider has among <see cref="AppSpec.Provides"/>.</param>
public sealed record Dependency(string Name, string Service)
{
    /// <summary>A need whose channel has the service's name.</summary>
    public Dependency(string service)
        : this(service, service)
    {
    }
}
