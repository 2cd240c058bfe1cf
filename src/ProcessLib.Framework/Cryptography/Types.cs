namespace ProcessLib.Framework.Cryptography;

/// <summary>The namespaces of the types that the patches name.</summary>
internal static class Types
{
    public const string Net = "System.Security.Cryptography.";
    public const string Bouncy = "Org.BouncyCastle.";
}
