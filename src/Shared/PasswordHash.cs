using System.Text;
using Org.BouncyCastle.Crypto.Generators;
using Org.BouncyCastle.Crypto.Parameters;

namespace ProcessLib.ReferenceHost;

/// <summary>What Hyperware's login page and tools post in place of the password (HTTP-24).</summary>
internal static class PasswordHash
{
    private const int ShortestSalt = 8;

    public static string Of(string password, string node)
    {
        var salt = node.Length < ShortestSalt ? string.Concat(Enumerable.Repeat(node, 1 + (ShortestSalt / node.Length))) : node;
        var argon2 = new Argon2BytesGenerator();
        argon2.Init(new Argon2Parameters.Builder(Argon2Parameters.Argon2id)
            .WithVersion(Argon2Parameters.Version13)
            .WithIterations(2)
            .WithMemoryAsKB(19456)
            .WithParallelism(1)
            .WithSalt(Encoding.UTF8.GetBytes(salt))
            .Build());
        var hash = new byte[32];
        argon2.GenerateBytes(Encoding.UTF8.GetBytes(password), hash);
        return "0x" + Convert.ToHexStringLower(hash);
    }
}
