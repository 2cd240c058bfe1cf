using System.Security.Cryptography;
using System.Text;

namespace ProcessLib.ReferenceHost;

/// <summary>Names a database within one service (DB-1).</summary>
internal sealed record DatabaseKey(PackageId Package, string Name)
{
    public string FolderName => Encode(Package.ToString());

    public string FileName => Encode(Name) + ".db";

    /// <summary>
    /// A readable part that every file system takes, and a hash that keeps names apart, even where case does not (DB-12).
    /// </summary>
    private static string Encode(string name) =>
        string.Concat(name.Take(64).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-')) + "-"
        + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)), 0, 16);
}
