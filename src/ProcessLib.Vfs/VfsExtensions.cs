using ProcessLib.Vfs;

namespace ProcessLib;

/// <summary>Adds files to <see cref="ProcessContext"/>.</summary>
public static class VfsExtensions
{
    extension(ProcessContext process)
    {
        /// <summary>The node's files. The manifest must request <c>vfs:distro:sys</c>.</summary>
        [RequiresService("vfs:distro:sys")]
        public VfsClient Vfs => process.Feature(static process => new VfsClient(process, process.Local(SystemProcesses.Vfs)));
    }
}
