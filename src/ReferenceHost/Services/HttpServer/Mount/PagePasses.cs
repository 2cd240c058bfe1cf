using System.Collections.Concurrent;
using System.Security.Claims;
using System.Security.Cryptography;

namespace ProcessLib.ReferenceHost;

/// <summary>Where a pass is good: one package, under one prefix of one host.</summary>
/// <param name="Mount">The call of <c>MapProcessNode</c>.</param>
/// <param name="Site">The host and the prefix, which may have a tenant's name in it.</param>
/// <param name="Package">The package.</param>
internal readonly record struct PassScope(Mount Mount, string Site, PackageId Package);

/// <summary>Lets a page act for its user towards its own package. A sandboxed page has no cookies, so it has this in its URLs.</summary>
/// <param name="Token">The secret.</param>
/// <param name="Scope">Where it is good.</param>
/// <param name="User">Who loaded the page.</param>
/// <param name="Ends">When it ends.</param>
/// <param name="MayShow">Whether it may stay in the address bar, as its user came with a token in the URL and has no cookie.</param>
internal sealed record PagePass(string Token, PassScope Scope, ClaimsPrincipal User, DateTimeOffset Ends, bool MayShow);

/// <summary>The passes of the pages that are open. They are in memory only, and so end with the node.</summary>
internal sealed class PagePasses(TimeProvider time)
{
    private const int MostForOne = 16;
    private const int Most = 100_000;

    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<string, PagePass> _byToken = [];
    private readonly Dictionary<(string? User, PackageId Package), List<PagePass>> _byHolder = [];
    private int _sweepAt = 1000;

    /// <summary>The same for all of a user's logins, and null for the anonymous.</summary>
    public static string? KeyOf(ClaimsPrincipal user) => !user.IsAuthenticated ? null
        : user.FindFirst(ClaimTypes.NameIdentifier)?.Value ?? user.FindFirst("sub")?.Value ?? user.Identity?.Name
            ?? string.Join('\n', user.Claims);

    public PagePass? Find(string token) => _byToken.TryGetValue(token, out var pass) && pass.Ends > time.GetUtcNow() ? pass : null;

    /// <summary>Gives a recent pass again, so that the browser can keep the page's files, and reloading takes no more memory.</summary>
    public PagePass Issue(PassScope scope, ClaimsPrincipal user, DateTimeOffset ends, bool mayShow)
    {
        var (holder, now) = ((KeyOf(user), scope.Package), time.GetUtcNow());
        lock (_gate)
        {
            if (_byToken.Count >= _sweepAt)
                Sweep(now);
            if (!_byHolder.TryGetValue(holder, out var held))
                _byHolder[holder] = held = [];
            if (held.FindLast(Fits) is { } recent)
                return recent;
            if (held.Count == MostForOne)
            {
                _byToken.TryRemove(held[0].Token, out _);
                held.RemoveAt(0);
            }

            var pass = new PagePass(RandomNumberGenerator.GetHexString(32, lowercase: true), scope, Copy(user), ends, mayShow);
            held.Add(pass);
            return _byToken[pass.Token] = pass;
        }

        bool Fits(PagePass pass) =>
            (pass.Scope, pass.MayShow) == (scope, mayShow) &&
            pass.Ends <= ends &&
            pass.Ends - now >= (ends - now) * 0.75 &&
            Facts(pass.User).SequenceEqual(Facts(user));
    }

    public void End(string userKey)
    {
        lock (_gate)
            Remove((user, _) => user == userKey);
    }

    private static IEnumerable<(string, string, string)> Facts(ClaimsPrincipal user) =>
        user.Claims.Select(claim => (claim.Type, claim.Value, claim.Issuer));

    // The request's own may hold a handle that ends with it, as Windows's does.
    private static ClaimsPrincipal Copy(ClaimsPrincipal user) =>
        new(user.Identities.Select(one => new ClaimsIdentity(one.Claims, one.AuthenticationType, one.NameClaimType, one.RoleClaimType)));

    private void Sweep(DateTimeOffset now)
    {
        var tenth = _byToken.Count < Most ? now : _byToken.Values.Select(pass => pass.Ends).Order().ElementAt(Most / 10);
        Remove((_, pass) => pass.Ends <= now || pass.Ends <= tenth);
        _sweepAt = Math.Clamp(2 * _byToken.Count, 1000, Most);
    }

    private void Remove(Func<string?, PagePass, bool> hasEnded)
    {
        foreach (var (holder, held) in _byHolder)
        {
            held.RemoveAll(pass => hasEnded(holder.User, pass) && _byToken.TryRemove(pass.Token, out _));
            if (held.Count == 0)
                _byHolder.Remove(holder);
        }
    }
}
