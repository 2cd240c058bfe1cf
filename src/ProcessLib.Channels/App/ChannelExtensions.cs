using System.Threading.Channels;
using ProcessLib.Channels;

namespace ProcessLib;

/// <summary>Adds channels to a process and to an app.</summary>
public static class ChannelExtensions
{
    extension(ProcessContext process)
    {
        /// <summary>Connects the process to the services that it declares, and makes channels.</summary>
        [RequiresService(ChannelBroker.IdText, IsOneWay = true)]
        [RequiresService("timer:distro:sys")]
        public ChannelClient Channels => process.Feature(static process => new ChannelClient(ChannelHub.Of(process)));
    }

    /// <summary>
    /// Runs <paramref name="serve"/> in the background for each client that <paramref name="startup"/> hands over, and then closes the
    /// client's channel. Its token is <see cref="ProcessApp.Stopping"/>. A client that leaves in the middle of a write is no error.
    /// </summary>
    public static void ServeClients(this ProcessApp app, MessageChannel startup, Func<Connect, CancellationToken, Task> serve)
    {
        ArgumentNullException.ThrowIfNull(app);
        ArgumentNullException.ThrowIfNull(startup);
        ArgumentNullException.ThrowIfNull(serve);
        app.RunInBackground(async stopping =>
        {
            await foreach (var message in startup.Reader.ReadAllAsync(stopping))
            {
                if (message is Connect client)
                    app.RunInBackground(token => ServeAsync(client, token));
            }
        });

        async Task ServeAsync(Connect client, CancellationToken stopping)
        {
            using var channel = client.Channel;
            try
            {
                await serve(client, stopping);
            }
            catch (ChannelClosedException) when ((channel.Readiness & Readiness.Closed) != 0)
            {
                // The client has left.
            }
        }
    }
}
