using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace ProcessLib.Build.Trimming;

/// <summary>What the build needs to know of an assembly before it is trimmed.</summary>
/// <param name="Path">Its file.</param>
/// <param name="Name">Its simple name.</param>
/// <param name="IsTrimmable">Whether it declares that trimming is safe for it.</param>
/// <param name="References">The names of the assemblies that it uses.</param>
/// <param name="Types">The short names of the types that it uses from them.</param>
/// <param name="ReadsStack">Whether it looks at the stack that it runs on.</param>
internal sealed record AssemblyFacts(
    string Path, string Name, bool IsTrimmable, IReadOnlyList<string> References, IReadOnlySet<string> Types, bool ReadsStack)
{
    /// <returns>Null for a file that is not a .NET assembly.</returns>
    public static AssemblyFacts? Read(string path)
    {
        try
        {
            using var image = new PEReader(File.OpenRead(path));
            if (!image.HasMetadata || image.GetMetadataReader() is not { IsAssembly: true } metadata)
                return null;
            var assembly = metadata.GetAssemblyDefinition();
            return new AssemblyFacts(
                path,
                metadata.GetString(assembly.Name),
                assembly.GetCustomAttributes()
                    .Any(handle => SaysTrimmable(metadata.GetBlobBytes(metadata.GetCustomAttribute(handle).Value))),
                [.. metadata.AssemblyReferences.Select(handle => metadata.GetString(metadata.GetAssemblyReference(handle).Name))],
                metadata.TypeReferences.Select(handle => metadata.GetString(metadata.GetTypeReference(handle).Name)).ToHashSet(),
                metadata.MemberReferences.Any(handle => WalksStack(metadata, metadata.GetMemberReference(handle))));
        }
        catch (BadImageFormatException)
        {
            return null;
        }
    }

    /// <summary>The names of the C functions that an assembly calls.</summary>
    public static List<string> NativeImports(byte[] assembly)
    {
        using var image = new PEReader(new MemoryStream(assembly));
        var metadata = image.GetMetadataReader();
        return [.. metadata.MethodDefinitions.Select(method => metadata.GetString(metadata.GetMethodDefinition(method).GetImport().Name))];
    }

    public static bool HasModuleInitializer(byte[] assembly)
    {
        using var image = new PEReader(new MemoryStream(assembly));
        var metadata = image.GetMetadataReader();

        // The first type is <Module>.
        return metadata.GetTypeDefinition(metadata.TypeDefinitions.First()).GetMethods()
            .Any(method => metadata.StringComparer.Equals(metadata.GetMethodDefinition(method).Name, ".cctor"));
    }

    private static bool WalksStack(MetadataReader metadata, MemberReference member) =>
        member.Parent.Kind == HandleKind.TypeReference
        && (metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)member.Parent).Name), metadata.GetString(member.Name)) switch
        {
            // One whose first parameter is a class takes an exception or a frame.
            ("StackTrace", ".ctor") => metadata.GetBlobBytes(member.Signature) is not [_, _, _, (byte)SignatureTypeKind.Class, ..],
            ("StackFrame", ".ctor") or ("Environment", "get_StackTrace") or ("Assembly", "GetCallingAssembly") => true,
            _ => false,
        };

    // The arguments of [AssemblyMetadata("IsTrimmable", "True")]: a prolog, and each string after its length.
    private static bool SaysTrimmable(byte[] arguments) =>
        System.Text.Ascii.EqualsIgnoreCase(arguments, "\u0001\0\u000bIsTrimmable\u0004True\0\0"u8);
}
