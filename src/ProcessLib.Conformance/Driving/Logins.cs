using System.Text;
using Org.BouncyCastle.Crypto.Generators;
using Org.BouncyCastle.Crypto.Parameters;

namespace ProcessLib.Conformance;

/// <summary>
/// Logs in one case at a time, and stops at a wrong password, so that the suite never trips a node's guard against guessing.
/// </summary>
internal sealed class Logins(string? password) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private string? _hash;
    private bool _isWrong;

    public async Task<HttpText> PostAsync(Trial trial, string query, string subdomain, string host, string? otherHash)
    {
        await _turn.WaitAsync(trial.Token);
        try
        {
            _hash ??= HashOf(password ?? throw Trial.Skip("It needs the node's password (--password)."), trial.Vars["node"]);
            var body = $$"""{"password_hash":"{{otherHash ?? _hash}}","subdomain":"{{subdomain}}"}""";
            var answer = _isWrong ? null : await trial.Post($"/login{query}", body, Trial.JsonType, $"Host: {host}");
            _isWrong |= otherHash is null && answer?.Status == 500;
            Require(!_isWrong, "The node refused the password's hash. Check --password.");
            return answer!;
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    private static string HashOf(string password, string node)
    {
        var salt = string.Concat(Enumerable.Repeat(node, node.Length >= 8 ? 1 : 1 + (8 / node.Length)));
        var settings = new Argon2Parameters.Builder(Argon2Parameters.Argon2id)
            .WithSalt(Encoding.ASCII.GetBytes(salt))
            .WithMemoryAsKB(19456)
            .WithIterations(2);
        var (generator, hash) = (new Argon2BytesGenerator(), new byte[32]);
        generator.Init(settings.Build());
        generator.GenerateBytes(Encoding.UTF8.GetBytes(password), hash);
        return $"0x{Convert.ToHexStringLower(hash)}";
    }
}
