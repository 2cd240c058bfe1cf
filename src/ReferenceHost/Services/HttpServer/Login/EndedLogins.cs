using System.Text.Json;

namespace ProcessLib.ReferenceHost;

/// <summary>The logins that were ended before their time. Apps see the cookie, so the browser's forgetting it is not enough.</summary>
internal sealed class EndedLogins
{
    private const string FileName = "logouts.json";

    private readonly Lock _gate = new();
    private readonly ServiceContext _node;
    private readonly string _path;

    // Replaced whole, so that a request reads it without a lock.
    private volatile HashSet<SessionClaims> _ended;

    public EndedLogins(ServiceContext node)
    {
        (_node, _path) = (node, Path.Combine(node.Home, FileName));
        try
        {
            _ended = File.Exists(_path) ? Json.Deserialize<HashSet<SessionClaims>>(File.ReadAllBytes(_path)) : [];
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or JsonException)
        {
            throw new NodeStartException(
                $"Cannot use {_path}: {e.Message} Delete it and {SessionCookies.SecretFileName}, which only ends every login.", e);
        }
    }

    public bool Contains(SessionClaims login) => _ended is { Count: > 0 } ended && ended.Contains(login);

    public void Add(IEnumerable<SessionClaims> logins)
    {
        lock (_gate)
        {
            var now = _node.Time.GetUtcNow().ToUnixTimeSeconds();
            HashSet<SessionClaims> ended = [.. _ended.Where(login => login.Expiration > now), .. logins];
            _ended = ended;
            try
            {
                PrivateFile.Replace(_path, Json.Serialize(ended));
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                _node.Print($"could not store a logout, so a copy of that cookie will work again after a restart: {e.Message}");
            }
        }
    }
}
