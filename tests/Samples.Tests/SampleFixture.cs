namespace ProcessLib.Tests;

/// <summary>A node that runs a sample, and its user, who has logged in.</summary>
public sealed record Peer(TestNode Test, HttpClient User)
{
    public Node Node => Test.Node;

    public async Task UploadAsync(string name, byte[] bytes)
    {
        using var form = new MultipartFormDataContent { { new ByteArrayContent(bytes), "file", name } };
        using var response = await User.PostAsync("/files", form);
        response.EnsureSuccessStatusCode();
    }
}

/// <summary>Two nodes that run a sample, in-process unless its component is the point.</summary>
public abstract class SampleFixture(string sample, string id, string route, bool asComponent = false, bool likeHyperdrive = false)
{
    private TempFolder _homes = null!;

    protected TestNetwork Network { get; private set; } = null!;

    protected Peer Alice { get; set; } = null!;

    protected Peer Bob { get; set; } = null!;

    protected ProcessId App { get; } = new(id, id, "template.os");

    protected string Root => $"/{App}";

    [SetUp]
    public async Task StartNodes()
    {
        (_homes, Network) = (new TempFolder(), new TestNetwork());
        (Alice, Bob) = (await StartAsync("alice.os"), await StartAsync("bob.os"));
    }

    [TearDown]
    public async Task StopNodes()
    {
        await Network.DisposeAsync();
        _homes.Dispose();
    }

    protected string HomeOf(string name) => _homes.PathOf(name);

    /// <summary>Stops a node and starts it on the same port, as its open pages expect.</summary>
    protected async Task<Peer> RestartAsync(Peer peer)
    {
        var (name, port) = (peer.Node.Name, peer.Node.HttpUrl!.Port);
        await peer.Test.DisposeAsync();
        return await StartAsync(name, options => options with { Http = options.Http with { Port = port } });
    }

    /// <summary>Starts a node, or starts a stopped one again.</summary>
    protected async Task<Peer> StartAsync(string name, Func<NodeOptions, NodeOptions>? adapt = null)
    {
        var isNew = !Directory.Exists(HomeOf(name));
        var options = new NodeOptions
        {
            Home = HomeOf(name),
            ProgramLoader = (path, _) => !asComponent && path.EndsWith($"/{id}.wasm", StringComparison.Ordinal)
                ? ProcessProgram.FromAssembly(Path.Combine(AppContext.BaseDirectory, sample + ".dll"))
                : null,
        };
        options = likeHyperdrive ? options.LikeHyperdrive() : options;
        var test = await Network.StartNodeAsync(name, adapt?.Invoke(options) ?? options);
        if (isNew)
            await test.Node.InstallAsync(Repository.PathOf($"samples/{sample}"));
        var peer = new Peer(test, test.CreateHttpClient(App.At(name)));
        Assert.That((await peer.User.AskAsync(route)).Text, Does.StartWith("{"));
        return peer;
    }
}
