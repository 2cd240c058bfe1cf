using ProcessLib.Vfs;

namespace ProcessLib.ReferenceHost;

/// <summary>Makes programs of the VFS's files: the embedder's, a built-in script, or a component.</summary>
internal sealed class VfsPrograms(PackageStore packages, Func<string, ReadOnlyMemory<byte>, ProcessProgram?>? loader, ComponentLoader wasm)
    : ProgramSource(null)
{
    /// <summary>The response has a blob only if the file was read.</summary>
    public static Request ReadRequest(string path) =>
        new(SystemProcesses.Vfs.At(Address.OurNode), Json.Serialize(new VfsRequest(path, new VfsAction.Read())))
        {
            TimeoutSeconds = Request.DefaultTimeoutSeconds,
        };

    // It asks by message, so that the parent's capabilities apply.
    public override ProcessProgram? Find(string path, Func<Request, Blob?> callAsParent)
    {
        if (callAsParent(ReadRequest(path)) is not { } file)
            return null;
        try
        {
            return Load(path, file.Bytes);
        }
        finally
        {
            // An embedder's loader may keep the bytes.
            if (loader is null)
                BlobLoan.Release(file, BlobLoan.Holder.Receiver);
        }
    }

    /// <summary>Loads a file in the dialect that was chosen for the package whose drive has it, if one was.</summary>
    public override ProcessProgram Load(string path, ReadOnlyMemory<byte> file) => Load(
        path,
        file,
        DrivePath.Parse(path) is { } parsed && PackageId.TryParse(parsed.Package, out var id) ? packages.Find(id)?.Dialect : null);

    /// <summary>With no <paramref name="dialect"/>, the program keeps its own.</summary>
    public ProcessProgram Load(string path, ReadOnlyMemory<byte> file, Dialect? dialect)
    {
        var program = loader?.Invoke(path, file) ?? BuiltInScripts.Find(path, file) ?? wasm.Load(file, path);
        return dialect is { } chosen ? program.WithDialect(chosen) : program;
    }
}
