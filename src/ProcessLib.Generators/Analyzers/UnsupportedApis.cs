using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace ProcessLib.Generators.Analyzers;

/// <summary>What .NET has and a component lacks. A type is flagged where it is made, and not again at each use.</summary>
internal static class UnsupportedApis
{
    // .NET does not mark these as missing from browsers, but says so in their IsSupported.
    private static readonly string[] UnmarkedCryptography = ["Shake", "Kmac"];

    // .NET marks these as missing from browsers, and ProcessLib.Framework supplies them.
    private static readonly HashSet<string> SuppliedCryptography =
    [
        "MD5", "HMACMD5", "MD5CryptoServiceProvider", "CryptoConfig",
        "Aes", "AesManaged", "AesCryptoServiceProvider", "Rijndael", "RijndaelManaged", "AesGcm", "AesCcm", "ChaCha20Poly1305",
        "TripleDES", "TripleDESCryptoServiceProvider", "DES", "DESCryptoServiceProvider",
        "RSA", "RSACryptoServiceProvider", "ECDsa", "ECDiffieHellman",
        "RSAPKCS1SignatureFormatter", "RSAPKCS1SignatureDeformatter",
    ];

    public static DiagnosticDescriptor? RuleFor(IOperation operation, ISymbol member)
    {
        var (type, name) = (member.ContainingType?.Name, member.Name);
        var starts = member is IMethodSymbol { IsStatic: true } or IMethodSymbol { MethodKind: MethodKind.Constructor };
        var parameters = (member as IMethodSymbol)?.Parameters ?? [];
        return member.ContainingNamespace?.ToDisplayString() switch
        {
            "System.Threading" => (type, name) switch
            {
                ("Thread", "Start" or "UnsafeStart") => Rules.Threads,
                ("Monitor" or "ManualResetEventSlim" or "CountdownEvent" or "SemaphoreSlim", "Wait") or ("Barrier", "SignalAndWait") or
                    ("WaitHandle", "WaitOne" or "WaitAll" or "WaitAny") when !BlockingWaits.IsPoll(operation) => Rules.Blocking,
                _ => null,
            },
            "System.Threading.Tasks" or "System.Runtime.CompilerServices" when BlockingWaits.MayBlock(operation, member) => Rules.Blocking,
            "System.Diagnostics" when (type, name) is ("Process", "Start") => Rules.Threads,
            "System.Net.Sockets" when starts && type is "Socket" or "TcpClient" or "TcpListener" or "UdpClient" => Rules.Sockets,
            "System.Net" when starts && type is "Dns" or "HttpListener" or "WebClient" or "WebRequest" => Rules.Sockets,
            "System.Net.NetworkInformation" or "System.Net.Mail" or "System.Net.WebSockets"
                when starts && type is "Ping" or "SmtpClient" or "ClientWebSocket" => Rules.Sockets,
            "System.Net.Http"
                when name == ".ctor"
                    && (type is "HttpClientHandler" or "SocketsHttpHandler" || (type == "HttpClient" && parameters.IsEmpty)) =>
                Rules.Sockets,
            "System.IO" when starts && type is "DriveInfo" or "FileSystemWatcher" => Rules.Files,
            "System.Security.Cryptography"
            or "System.Security.Cryptography.X509Certificates" when starts && IsMissingCryptography(member) => Rules.Cryptography,
            "System.Text.Json" or "System.Net.Http.Json" when type != "JsonSerializerOptions" && UsesReflection(operation, member) =>
                Rules.ReflectionJson,
            _ => null,
        };
    }

    // A component runs the browser's build of .NET.
    public static bool IsBarredFromBrowsers(ISymbol symbol) =>
        symbol
            .AttributesNamed("UnsupportedOSPlatformAttribute")
            .Any(attribute => attribute.ConstructorArguments.FirstOrDefault().Value is "browser");

    /// <summary>Whether a browser lacks it, and a component has it all the same.</summary>
    public static bool IsSupplied(ISymbol member) =>
        IsBarredFromBrowsers(member)
        && member.ContainingNamespace.ToDisplayString() == "System.Security.Cryptography"
        && SuppliedCryptography.Contains(member.ContainingType.Name)
        && member.Name != "EncodeOID";

    private static bool IsMissingCryptography(ISymbol member) =>
        (IsBarredFromBrowsers(member) && !IsSupplied(member))
        || UnmarkedCryptography.Any(family => member.ContainingType.Name.StartsWith(family, StringComparison.Ordinal));

    /// <summary>Options from elsewhere may hold a source-generated resolver, so only those that plainly do not are flagged.</summary>
    private static bool UsesReflection(IOperation operation, ISymbol member)
    {
        if (operation is not IInvocationOperation call || !member.AttributesNamed("RequiresUnreferencedCodeAttribute").Any())
            return false;
        return call
            .Arguments.FirstOrDefault(argument => argument.Parameter?.Type.Name == "JsonSerializerOptions")
            ?.Value.Unconverted() switch
        {
            null or IDefaultValueOperation or { ConstantValue: { HasValue: true, Value: null } } => true,
            IPropertyReferenceOperation { Property: { IsStatic: true, ContainingType.Name: "JsonSerializerOptions" } } => true,
            IObjectCreationOperation creation => creation.Arguments.All(argument =>
                argument.Parameter?.Type.Name != "JsonSerializerOptions")
                && !creation
                    .Descendants()
                    .OfType<IPropertyReferenceOperation>()
                    .Any(set => set.Property.Name is "TypeInfoResolver" or "TypeInfoResolverChain"),
            _ => false,
        };
    }
}
