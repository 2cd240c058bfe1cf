using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace ProcessLib.Build.Trimming;

/// <summary>What the build needs to know of an assembly before it is trimmed.</summary>
/// <param name="Path">Its file.</param>
/// <param name="Name">Its simple name.</param>
/// <param name="IsTrimmable">Whether it declares that trimming is safe for it.</param>
/// <param name="References">The names of the assemblies that it uses.</param>
/// <param name="Types">The short names of the types that it uses from them.</param>
internal sealed record AssemblyFacts(string Path, string Name, bool IsTrimmable, IReadOnlyList<string> References, IReadOnlySet<string> Types)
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
                assembly.GetCustomAttributes().Any(handle => SaysTrimmable(metadata.GetBlobBytes(metadata.GetCustomAttribute(handle).Value))),
                [.. metadata.AssemblyReferences.Select(handle => metadata.GetString(metadata.GetAssemblyReference(handle).Name))],
                metadata.TypeReferences.Select(handle => metadata.GetString(metadata.GetTypeReference(handle).Name)).ToHashSet());
        }
        catch (BadImageFormatException)
        {
            return null;
        }
    }

    // The arguments of [AssemblyMetadata("IsTrimmable", "True")]: a prolog, and each string after its length.
    private static bool SaysTrimmable(byte[] arguments) =>
        System.Text.Ascii.EqualsIgnoreCase(arguments, "\u0001\0\u000bIsTrimmable\u0004True\0\0"u8);
}
