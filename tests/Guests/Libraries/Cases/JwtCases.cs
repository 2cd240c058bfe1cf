using System.IdentityModel.Tokens.Jwt;
using System.Security.Cryptography;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Libraries;

public static class JwtCases
{
    private static SymmetricSecurityKey Secret => new(SHA256.HashData("a key for tests"u8));

    public static string HS256_token() => Sign(Secret, SecurityAlgorithms.HmacSha256);

    public static Task<string> HS256() => SignAndCheckAsync(Secret, new SymmetricSecurityKey(new byte[32]), SecurityAlgorithms.HmacSha256);

    // Making an RSA key is slow in an interpreter, so the wrong key is the right one with another modulus.
    public static Task<string> RS256()
    {
        var key = RSA.Create(2048);
        var wrong = key.ExportParameters(includePrivateParameters: false);
        wrong.Modulus![100] ^= 1;
        return SignAndCheckAsync(new RsaSecurityKey(key), new RsaSecurityKey(wrong), SecurityAlgorithms.RsaSha256);
    }

    public static Task<string> ES256() => SignAndCheckAsync(NewCurveKey(), NewCurveKey(), SecurityAlgorithms.EcdsaSha256);

    public static async Task<string> ES256_by_a_published_key()
    {
        var key = NewCurveKey();
        var whole = JsonWebKeyConverter.ConvertFromECDsaSecurityKey(key);
        var published = new JsonWebKey($$"""{"kty":"EC","crv":"P-256","x":"{{whole.X}}","y":"{{whole.Y}}"}""");
        var result = await new JsonWebTokenHandler().ValidateTokenAsync(Sign(key, SecurityAlgorithms.EcdsaSha256), Rules(published));
        return result.IsValid ? Show(result.Claims["sub"]) : throw result.Exception;
    }

    public static string Older_handler() => Show(new JwtSecurityTokenHandler()
        .ValidateToken(Sign(Secret, SecurityAlgorithms.HmacSha256), Rules(Secret), out _).Claims.Select(claim => claim.Value));

    private static ECDsaSecurityKey NewCurveKey() => new(ECDsa.Create(ECCurve.NamedCurves.nistP256));

    private static string Sign(SecurityKey key, string algorithm) => new JsonWebTokenHandler()
        .CreateToken("""{"sub":"ada","iss":"shop","aud":"till","exp":4102444800}""", new SigningCredentials(key, algorithm));

    private static TokenValidationParameters Rules(SecurityKey key) =>
        new() { ValidIssuer = "shop", ValidAudience = "till", IssuerSigningKey = key };

    private static async Task<string> SignAndCheckAsync(SecurityKey key, SecurityKey wrongKey, string algorithm)
    {
        var (handler, token) = (new JsonWebTokenHandler(), Sign(key, algorithm));
        var right = await handler.ValidateTokenAsync(token, Rules(key));
        var wrong = await handler.ValidateTokenAsync(token, Rules(wrongKey));
        return right.IsValid ? Show(handler.ReadJsonWebToken(token).Alg, right.Claims["sub"], wrong.IsValid) : throw right.Exception;
    }
}
