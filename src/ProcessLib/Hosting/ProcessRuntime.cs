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
                if (method.Name is "Main" or "<Main>$"
                    && method.GetParameters().Length == arity
                    && typeof(Task).IsAssignableFrom(method.ReturnType))
                    main = method;
            }
        }

        // A component does this at build time. Calling by reflection would leave the slow part for each start.
        var takesArguments = main.GetParameters().Length > 0;
        if (typeof(Task).IsAssignableFrom(main.ReturnType))
            return Bind(takesArguments ? main.CreateDelegate<Func<string[], Task>>() : main.CreateDelegate<Func<Task>>());
        if (main.ReturnType == typeof(int))
            return Bind(takesArguments ? main.CreateDelegate<Func<string[], int>>() : main.CreateDelegate<Func<int>>());
        return Bind(takesArguments ? main.CreateDelegate<Action<string[]>>() : main.CreateDelegate<Action>());
    }

    /// <summary>One method calls every form of <c>Main</c>, so that a component's build can rehearse it without the program.</summary>
    public static Func<Task?> Bind(Delegate main) => () =>
    {
        if (main is Action<string[]> plainWithArguments)
            plainWithArguments([]);
        else if (main is Action plain)
            plain();
        else if (main is Func<string[], int> countedWithArguments)
            countedWithArguments([]);
        else if (main is Func<int> counted)
            counted();
        else
            return main is Func<string[], Task> withArguments ? withArguments([]) : ((Func<Task>)main)();
        return null;
    };
}
