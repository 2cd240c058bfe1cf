using System.Reflection;
using System.Runtime.Loader;

namespace ProcessLib.Databases.Tests;

public sealed class LibraryTests
{
    [Test]
    public void A_system_that_cannot_load_SQLite_is_told_what_it_needs()
    {
        var node = new OldSystem().LoadFromAssemblyName(typeof(Node).Assembly.GetName()).GetType(typeof(Node).FullName!)!;

        var error = Assert.CatchAsync(() => (Task)node.GetMethod(nameof(Node.StartAsync))!.Invoke(null, [null, CancellationToken.None])!);

        Assert.That(error.GetType().Name, Is.EqualTo(nameof(NodeStartException)));
        Assert.That(error.Message, Does.Contain("needs glibc 2.34").And.Contain(OldSystem.Refusal));
    }

    /// <summary>Loads the host anew, and refuses SQLite's library as the loader of an older Linux does.</summary>
    private sealed class OldSystem : AssemblyLoadContext
    {
        public const string Refusal = "version `GLIBC_2.34' not found";

        protected override Assembly? Load(AssemblyName name) =>
            Path.Join(AppContext.BaseDirectory, name.Name + ".dll") is var path && File.Exists(path) ? LoadFromAssemblyPath(path) : null;

        protected override nint LoadUnmanagedDll(string name) => name == "e_sqlite3" ? throw new DllNotFoundException(Refusal) : 0;
    }
}
