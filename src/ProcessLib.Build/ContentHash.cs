using System.Security.Cryptography;
using System.Text;

namespace ProcessLib.Build;

/// <summary>Names things by what they hold, so that work is skipped whatever the files' dates say.</summary>
internal static class ContentHash
{
    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    public static string Of(IEnumerable<string> parts) => Of(Encoding.UTF8.GetBytes(string.Join('\n', parts)));

    public static string OfFile(string path) => Of(File.ReadAllBytes(path));
}
