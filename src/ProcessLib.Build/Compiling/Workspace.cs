using System.Collections.Concurrent;

namespace ProcessLib.Build.Compiling;

/// <summary>What every step of one program's compilation works with.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly ConcurrentBag<IDisposable> _owned = [];

    public Workspace(BuildRequest request, Toolchain llvm, string parent)
    {
        Folder = Path.Combine(parent, "compiling");
        if (Directory.Exists(Folder))
            Directory.Delete(Folder, recursive: true);
        Directory.CreateDirectory(Folder);
        (Llvm, Mono) = (llvm, new(request, Folder));
        Cache = new(llvm.Version + Installation.RuntimeVersion, Path.Combine(parent, "cache", "compiled"));
    }

    /// <summary>It starts empty.</summary>
    public string Folder { get; }

    public Toolchain Llvm { get; }

    public MonoPackages Mono { get; }

    public OutputCache Cache { get; }

    /// <summary>Does the jobs in order, as many at once as there are cores.</summary>
    public static void OnAllCores(IReadOnlyList<Action> jobs)
    {
        var next = -1;
        void Work()
        {
            try
            {
                for (int index; (index = Interlocked.Increment(ref next)) < jobs.Count;)
                    jobs[index]();
            }
            catch
            {
                Interlocked.Exchange(ref next, jobs.Count);
                throw;
            }
        }

        Task.WhenAll(
            Enumerable.Range(0, Environment.ProcessorCount).Select(_ => Task.Factory.StartNew(Work, TaskCreationOptions.LongRunning)))
            .GetAwaiter().GetResult();
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Has it disposed when the work is done.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }

    public void Dispose()
    {
        foreach (var resource in _owned)
            resource.Dispose();
        Directory.Delete(Folder, recursive: true);
    }
}
