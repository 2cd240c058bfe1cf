using System.Text.Json;

namespace ProcessLib.Channels;

/// <summary>
/// The channels that an app starts with: <c>dep:NAME</c> for each need, and <c>dep:startup</c>, on which its clients come.
/// </summary>
public sealed class ChannelEnvironment
{
    private const string Prefix = "dep:";

    private readonly ChannelHub _hub;
    private readonly string _app;
    private readonly Dictionary<string, MessageChannel> _channels;

    internal ChannelEnvironment(ChannelHub hub, string app, Dictionary<string, MessageChannel> channels) =>
        (_hub, _app, _channels) = (hub, app, channels);

    /// <summary>Takes a channel out of the environment.</summary>
    /// <param name="name"><c>dep:echo</c>, or just <c>echo</c>.</param>
    /// <exception cref="ChannelException">There is none of that name, or it was taken.</exception>
    public MessageChannel Take(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return _channels.Remove(name.StartsWith(Prefix, StringComparison.Ordinal) ? name[Prefix.Length..] : name, out var channel)
            ? channel
            : throw new ChannelException($"App '{_app}' has no channel '{name}' to take. {Remaining()}");
    }

    /// <summary>Takes channels into a wire record: its field <c>TcpIp</c> gets <c>dep:tcp_ip</c> or <c>dep:tcp-ip</c>.</summary>
    /// <exception cref="ChannelException">A field that is not nullable has no channel.</exception>
    public T Parse<[WireType] T>()
    {
        var (names, channels) = (new List<string>(_channels.Keys), new List<MessageChannel>(_channels.Values));
        var fields = new Dictionary<string, int>();
        for (var i = 0; i < names.Count; i++)
            fields[names[i].Replace('-', '_')] = i;
        try
        {
            var converter = Json.GetConverter<T>();
            var parsed = _hub.Codec.ReadWith(channels, () => Json.Deserialize(Json.Serialize(fields), converter), out var used);
            names.FindAll(name => used.Contains(_channels[name])).ForEach(name => _channels.Remove(name));
            return parsed;
        }
        catch (JsonException e)
        {
            throw new ChannelException($"The environment of app '{_app}' is not a {typeof(T).Name}: {e.Message} {Remaining()}");
        }
    }

    private string Remaining() =>
        $"It has {(_channels.Count == 0 ? "none left" : Prefix + string.Join(", " + Prefix, _channels.Keys))}. Declare each need in the spec, and take it once.";
}
