using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

/// <summary>The switch that makes a test's node imitate Hyperdrive.</summary>
public static class HyperdriveExtensions
{
    /// <summary>
    /// Gives options for a <see cref="TestNode"/> that hides the reference host's extensions from its processes, and has Hyperdrive's
    /// known quirks. What would abort or stall Hyperdrive fails the test. It is an imitation, read from the source of Hyperdrive 1.9.2.
    /// </summary>
    /// <param name="options">The node's other options.</param>
    /// <param name="spawnTime">
    /// How long a spawned child takes to start, as Hyperdrive compiles it. Defaults to 8 s, and to none on a fake clock.
    /// </param>
    /// <param name="stateTimesOut">
    /// Is asked each time a process reads its state. For true, the read takes 5 s of the node's clock and finds none.
    /// </param>
    public static NodeOptions LikeHyperdrive(
        this NodeOptions options, TimeSpan? spawnTime = null, Func<ProcessId, bool>? stateTimesOut = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentOutOfRangeException.ThrowIfLessThan(spawnTime ?? TimeSpan.Zero, TimeSpan.Zero, nameof(spawnTime));
        var earlier = options.Services.OfType<ImitationSettings>().FirstOrDefault();
        var settings = new ImitationSettings(spawnTime ?? earlier?.SpawnTime, stateTimesOut ?? earlier?.StateTimesOut);
        return options with { Services = [.. options.Services.Where(service => service != earlier), settings] };
    }
}
