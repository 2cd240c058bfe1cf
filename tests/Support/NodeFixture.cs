using System.Text;
using Microsoft.Extensions.Time.Testing;
using NUnit.Framework;
using ProcessLib.ReferenceHost;
using ProcessLib.Testing;

namespace ProcessLib.TestSupport;

/// <summary>Gives each test a fresh node on a fake clock.</summary>
public abstract class NodeFixture
{
    protected static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    protected TestNode Test { get; private set; } = null!;

    protected Node Node => Test.Node;

    protected virtual NodeOptions Options => new();

    /// <summary>Whether the node imitates Hyperdrive. <c>TEST_LIKE=hyperdrive</c> tries any fixture that way.</summary>
    protected virtual bool IsLikeHyperdrive => Environment.GetEnvironmentVariable("TEST_LIKE") == "hyperdrive";

    [SetUp]
    public async Task StartNode() => Test = await TestNode.StartAsync(NewClock(), Adapt(Options));

    [TearDown]
    public async Task StopNode() => await Test.DisposeAsync();

    protected static Request Ask(Address target, string body, int seconds = 5) => new(target, body) { Timeout = seconds * Second };

    protected static Blob BlobOf(string text, string? mime = null) => new(Encoding.UTF8.GetBytes(text), mime);

    protected static string? TextOf(Blob? blob) => blob is null ? null : Encoding.UTF8.GetString(blob.Bytes.Span);

    /// <summary>Private, and holding nothing.</summary>
    protected static ProcessDefinition Bare(ProcessDefinition definition) => definition with { IsPublic = false, Capabilities = [] };

    protected virtual FakeTimeProvider NewClock() => new(DateTimeOffset.UtcNow);

    protected Address Local(string process) => ProcessId.Parse(process).At(Node.Name);

    protected async Task Reboot(NodeOptions options)
    {
        await Test.DisposeAsync();
        Test = await TestNode.StartAsync(NewClock(), Adapt(options));
    }

    private NodeOptions Adapt(NodeOptions options) => IsLikeHyperdrive ? options.LikeHyperdrive() : options;
}
