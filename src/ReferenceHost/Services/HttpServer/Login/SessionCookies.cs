using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace ProcessLib.ReferenceHost;

[Wire]
internal sealed record SessionClaims(string Username, string? Subdomain, long Expiration);

/// <summary>Issues and checks the login cookies, each an HS256 JWT (HTTP-26 to HTTP-28).</summary>
internal sealed class SessionCookies
{
    public const string SecretFileName = "jwt.secret";

    private const int SecretBytes = 32;

    // Ours is the only header that is accepted, so a token cannot choose how it is checked.
    private static readonly string Header = Base64Url.EncodeToString("""{"alg":"HS256","typ":"JWT"}"""u8) + ".";
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(26 * 7);

    private readonly ServiceContext _node;
    private readonly string _name;
    private readonly byte[] _key;
    private readonly EndedLogins _ended;
    private readonly Lock _issuing = new();
    private long _latestExpiration;

    // A browser sends the same token with every request, and checking it costs more than serving a cached file.
    private Verified? _last;

    public SessionCookies(ServiceContext node, string password)
    {
        (_node, _name) = (node, $"hyperware-auth_{node.Address.Node}");

        // With the password in the key, changing it ends every login.
        _key = HMACSHA256.HashData(LoadSecret(Path.Combine(node.Home, SecretFileName)), Encoding.UTF8.GetBytes(password));
        _ended = new EndedLogins(node);
    }

    /// <summary>Logs the client in: to the node, or to the secure subdomain of <paramref name="process"/>.</summary>
    public void Issue(HttpContext http, ProcessId? process)
    {
        var signed = Header + Base64Url.EncodeToString(Json.Serialize(NewLogin(process?.ToString())));
        SetCookie(http, process?.ToString(), $"{signed}.{Sign(signed)}", Lifetime);
    }

    /// <summary>Ends the logins that came with the request, has the client forget them, and gives them.</summary>
    public List<SessionClaims> End(HttpContext http)
    {
        var logins = LoginsOf(http);
        if (logins.Count > 0)
            _ended.Add(logins);
        foreach (var process in logins.Select(login => login.Subdomain).Append(null).Distinct())
            SetCookie(http, process, "", TimeSpan.Zero);
        return logins;
    }

    public bool Accepts(HttpContext http, ProcessId? process) => LoginsOf(http).Exists(login => login.Subdomain == process?.ToString());

    /// <summary>The logins that came with the request and still hold.</summary>
    public List<SessionClaims> LoginsOf(HttpContext http)
    {
        // ASP.NET Core's parser drops a cookie with '@' or ':' in its name.
        List<SessionClaims> logins = [];
        foreach (var header in http.Request.Headers.Cookie)
        {
            foreach (var range in header.AsSpan().Split(';'))
            {
                var cookie = header.AsSpan()[range].Trim();
                if (cookie.StartsWith(_name)
                    && cookie.IndexOf('=') is > 0 and var equals
                    && Verify(cookie[(equals + 1)..]) is { } claims
                    && claims.Username == _node.Address.Node
                    && cookie[..equals].SequenceEqual(NameOf(claims.Subdomain))
                    && claims.Expiration > _node.Time.GetUtcNow().ToUnixTimeSeconds()
                    && !_ended.Contains(claims))
                {
                    logins.Add(claims);
                }
            }
        }

        return logins;
    }

    private static byte[] LoadSecret(string path)
    {
        try
        {
            if (File.Exists(path) && File.ReadAllBytes(path) is { Length: SecretBytes } stored)
                return stored;
            var secret = RandomNumberGenerator.GetBytes(SecretBytes);
            PrivateFile.Replace(path, secret);
            return secret;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new NodeStartException($"Cannot use {path}: {e.Message} Delete it, which only ends every login.", e);
        }
    }

    /// <summary>Takes the same time wherever they differ.</summary>
    private static bool AreEqual(ReadOnlySpan<char> left, ReadOnlySpan<char> right) =>
        CryptographicOperations.FixedTimeEquals(MemoryMarshal.AsBytes(left), MemoryMarshal.AsBytes(right));

    private string NameOf(string? process) => process is null ? _name : $"{_name}@{process}";

    /// <summary>Hyperware's claims have no id, so logins of the same second are told apart by ending a second apart.</summary>
    private SessionClaims NewLogin(string? process)
    {
        lock (_issuing)
        {
            var usual = (_node.Time.GetUtcNow() + Lifetime).ToUnixTimeSeconds();
            var login = new SessionClaims(_node.Address.Node, process, Math.Max(usual, _latestExpiration + 1));
            while (_ended.Contains(login))
                login = login with { Expiration = login.Expiration + 1 };
            _latestExpiration = login.Expiration;
            return login;
        }
    }

    private void SetCookie(HttpContext http, string? process, string value, TimeSpan lifetime)
    {
        var secure = http.PublicScheme == "https" ? "; Secure" : "";
        http.Response.Headers.Append(
            "Set-Cookie", $"{NameOf(process)}={value}; Path=/; Max-Age={(long)lifetime.TotalSeconds}; HttpOnly; SameSite=Strict{secure}");
    }

    private string Sign(string text) => Base64Url.EncodeToString(HMACSHA256.HashData(_key, Encoding.UTF8.GetBytes(text)));

    private SessionClaims? Verify(ReadOnlySpan<char> token)
    {
        var dot = token.LastIndexOf('.');
        if (!token.StartsWith(Header) || dot < Header.Length)
            return null;
        var known = _last;
        if (known is not null && token[..dot].SequenceEqual(known.Signed))
            return AreEqual(token[(dot + 1)..], known.Signature) ? known.Claims : null;
        var signed = token[..dot].ToString();
        var signature = Sign(signed);
        if (!AreEqual(token[(dot + 1)..], signature))
            return null;
        return (
            _last = new(signed, signature, Json.Deserialize<SessionClaims>(Base64Url.DecodeFromChars(token[Header.Length..dot])))).Claims;
    }

    private sealed record Verified(string Signed, string Signature, SessionClaims Claims);
}
