using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace ProcessLib.Hosting;

/// <summary>Runs a program as a process on the calling thread, the same way in a component and in the host.</summary>
internal static class ProcessRuntime
{
    public static void Run(IProcessPlatform platform, Func<Task?> main)
    {
        var process = new ProcessContext(platform);
        var outer = SynchronizationContext.Current;
        ProcessContext.OnThisThread = process;
        SynchronizationContext.SetSynchronizationContext(process.Scheduler);
        try
        {
            try
            {
                if (main() is { } task)
                    process.Pump.RunUntil(task);
            }
            finally
            {
                process.Ending?.Invoke();
            }

            // A response that waits for its prompt would be lost with the process.
            while (process.Exchange.HeldResponses > 0)
                process.Pump.Step(null);
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(outer);
            ProcessContext.OnThisThread = null;
        }
    }

    /// <summary>
    /// Finds a program's <c>Main</c>. For an async one the compiler adds an entry point that blocks on the task, which a process
    /// cannot do, so this finds the method behind it.
    /// </summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The entry point calls that method, so it is kept.")]
    public static Func<Task?> FindMain(Assembly assembly)
    {
        var main = assembly.EntryPoint ?? throw new InvalidOperationException(
            $"{assembly.GetName().Name} has no entry point. A process is a console program: set <OutputType>Exe</OutputType>.");
        if (main.Name == "<Main>")
        {
            var arity = main.GetParameters().Length;
            foreach (var method in main.DeclaringType!.GetMethods(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            {
                if (method.Name is "Main" or "<Main>$" && method.GetParameters().Length == arity && typeof(Task).IsAssignableFrom(method.ReturnType))
                    main = method;
            }
        }

        // A component does this at build time. Calling by reflection would leave the slow part for each start.
        var takesArguments = main.GetParameters().Length > 0;
        if (typeof(Task).IsAssignableFrom(main.ReturnType))
            return Bind<Task?>(main, takesArguments);
        if (main.ReturnType == typeof(int))
        {
            var counted = Bind<int>(main, takesArguments);
            return WithoutTask(() => counted());
        }

        if (!takesArguments)
            return WithoutTask(main.CreateDelegate<Action>());
        var plain = main.CreateDelegate<Action<string[]>>();
        return WithoutTask(() => plain([]));
    }

    private static Func<T> Bind<T>(MethodInfo main, bool takesArguments)
    {
        if (!takesArguments)
            return main.CreateDelegate<Func<T>>();
        var run = main.CreateDelegate<Func<string[], T>>();
        return () => run([]);
    }

    private static Func<Task?> WithoutTask(Action main) => () =>
    {
        main();
        return null;
    };
}
