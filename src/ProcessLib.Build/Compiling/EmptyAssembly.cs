using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace ProcessLib.Build.Compiling;

/// <summary>Writes an assembly that defines nothing.</summary>
internal static class EmptyAssembly
{
    public static BundledFile Named(string name)
    {
        var metadata = new MetadataBuilder();
        metadata.AddModule(
            0, metadata.GetOrAddString(name + ".dll"), metadata.GetOrAddGuid(new Guid(ContentHash.Of([name])[..32])), default, default);
        metadata.AddAssembly(metadata.GetOrAddString(name), new Version(1, 0), default, default, 0, AssemblyHashAlgorithm.None);
        metadata.AddTypeDefinition(
            0, default, metadata.GetOrAddString("<Module>"), default, MetadataTokens.FieldDefinitionHandle(1),
                MetadataTokens.MethodDefinitionHandle(1));
        var bytes = new BlobBuilder();
        new ManagedPEBuilder(
            PEHeaderBuilder.CreateLibraryHeader(), new(metadata), new(), strongNameSignatureSize: 0, deterministicIdProvider: _ => default)
            .Serialize(bytes);
        return new(name + ".dll", bytes.ToArray());
    }
}
