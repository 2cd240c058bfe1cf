using System.IdentityModel.Tokens.Jwt;
using System.Security.Claims;
using System.Security.Cryptography;
using System.Text.Json;
using Jose;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Interchange;

/// <summary>Issues and reads JSON web tokens as each library's users do. A key is PEM or a JWK.</summary>
internal static class Tokens
{
    public static string ToJwk(string pem) => (Keys.Load(pem) switch
    {
        RSA rsa => new Jwk(rsa, pem.Contains("PRIVATE")),
        var key => new Jwk((ECDsa)key, pem.Contains("PRIVATE")),
    }).ToJson(JWT.DefaultSettings.JsonMapper);

    public static string Issue(string library, string algorithm, string key, string subject)
    {
        if (library == "jose-jwt")
            return JWT.Encode(new Dictionary<string, object> { ["sub"] = subject }, JoseKey(key), Enum.Parse<JwsAlgorithm>(algorithm));
        var descriptor = new SecurityTokenDescriptor
        {
            Subject = new ClaimsIdentity([new Claim("sub", subject)]),
            SigningCredentials = new SigningCredentials(IdentityKey(key), algorithm),
        };
        return library == "JsonWebTokens"
            ? new JsonWebTokenHandler().CreateToken(descriptor)
            : new JwtSecurityTokenHandler().CreateEncodedJwt(descriptor);
    }

    /// <returns>The subject, if the signature is good.</returns>
    public static async Task<string> ReadAsync(string library, string key, string token)
    {
        if (library == "jose-jwt")
            return JsonElement.Parse(JWT.Decode(token, JoseKey(key))).GetProperty("sub").GetString()!;
        TokenHandler handler = library == "JsonWebTokens"
            ? new JsonWebTokenHandler()
            : new JwtSecurityTokenHandler { MapInboundClaims = false };
#pragma warning disable CA5404 // Only the signature is under test.
        var checks = new TokenValidationParameters
        {
            IssuerSigningKey = IdentityKey(key),
            ValidateIssuer = false,
            ValidateAudience = false,
            RequireExpirationTime = false,
        };
#pragma warning restore CA5404
        var result = await handler.ValidateTokenAsync(token, checks);
        return result.IsValid ? (string)result.Claims["sub"] : throw result.Exception;
    }

    private static object JoseKey(string key) => key.StartsWith('{') ? Jwk.FromJson(key, JWT.DefaultSettings.JsonMapper) : Keys.Load(key);

    private static SecurityKey IdentityKey(string key) => key.StartsWith('{') ? new JsonWebKey(key) : Keys.Load(key) switch
    {
        RSA rsa => new RsaSecurityKey(rsa),
        var other => new ECDsaSecurityKey((ECDsa)other),
    };
}
