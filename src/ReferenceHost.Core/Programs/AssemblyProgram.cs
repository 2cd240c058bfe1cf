using System.Reflection;
using System.Runtime.Loader;
using ProcessLib.Hosting;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A process project's assembly, run in the host. Each run loads it anew, so that static fields start fresh as in a component.
/// </summary>
internal sealed class AssemblyProgram(string path) : ProcessProgram
{
    public override void Run(IProcessHost host)
    {
        var context = new ProgramContext(path);
        try
        {
            // The framework then finds the program's types by name, as for a TypeConverter.
            using var scope = context.EnterContextualReflection();
            InProcessProgram.Run(host, ProcessRuntime.FindMain(context.LoadUnlocked(path)));
        }
        finally
        {
            context.Unload();
        }
    }

    private sealed class ProgramContext(string path) : AssemblyLoadContext(Path.GetFileName(path), isCollectible: true)
    {
        // The logging abstractions name its types, so a second copy would not fit them.
        private const string InLoggingApi = "Microsoft.Extensions.DependencyInjection.Abstractions";

        /// <summary>Reads the files into memory, so that a rebuild can replace them while the process runs.</summary>
        public Assembly LoadUnlocked(string file)
        {
            var symbolsFile = Path.ChangeExtension(file, ".pdb");
            using var code = new MemoryStream(File.ReadAllBytes(file));
            using var symbols = File.Exists(symbolsFile) ? new MemoryStream(File.ReadAllBytes(symbolsFile)) : null;
            return LoadFromStream(code, symbols);
        }

        protected override Assembly? Load(AssemblyName assemblyName)
        {
            // The SDK must be the host's own copy, or the process could not see its context; so must the types in its API.
            var sdk = typeof(ProcessContext).Assembly;
            if (assemblyName.Name == sdk.GetName().Name)
                return sdk;
            if (sdk.GetReferencedAssemblies().Any(shared => shared.Name == assemblyName.Name) || assemblyName.Name == InLoggingApi)
                return GetLoadContext(sdk)!.LoadFromAssemblyName(new AssemblyName(assemblyName.Name!));
            var file = Path.Combine(Path.GetDirectoryName(path)!, assemblyName.CultureName ?? "", assemblyName.Name + ".dll");
            return File.Exists(file) ? LoadUnlocked(file) : null;
        }
    }
}
