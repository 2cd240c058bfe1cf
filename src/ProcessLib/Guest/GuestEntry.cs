using System.Reflection;
using System.Runtime.CompilerServices;
using ProcessLib.Hosting;

namespace ProcessLib.Guest;

/// <summary>Where a component's managed code begins. ProcessLib.Build finds <see cref="Enter"/> by name.</summary>
internal static unsafe class GuestEntry
{
    private static readonly ComponentPlatform Platform = new();
    private static Func<Task?>? s_main;

    public static TerminalWriter Terminal { get; } = new(Platform);

    /// <summary>
    /// The build calls it once, and then it is the export <c>init</c>. The runtime makes a wrapper for each method that native
    /// code calls, and sharing one method puts that in the snapshot.
    /// </summary>
    public static void Enter()
    {
        if (s_main is null)
            Prepare();
        else
            Start();
    }

    /// <summary>Runs at build time, before the snapshot. It must run none of the program's code, and draw no random number.</summary>
    private static void Prepare()
    {
        var program = Assembly.Load(new AssemblyName { Name = (string)AppContext.GetData("ProcessLib.Program")! });
        Assembly.SetEntryAssembly(program);
        LargeArrays.Prepare();
        Console.SetOut(Terminal);
        Console.SetError(Terminal);

        // A stack overflow passes every catch clause, and the runtime's own report of it is too long to keep its first line.
        AppDomain.CurrentDomain.UnhandledException += (_, e) => Fail((Exception)e.ExceptionObject);
        Rehearsal.Run(main =>
        {
            s_main = main;
            Start();
        });
        s_main = AfterInitializers(ProcessRuntime.FindMain(program));
        CrashReport.Reserve();

        // Zeros take no room in the snapshot, so the nursery's garbage is overwritten with empty arrays.
        GC.Collect();
        for (var collections = GC.CollectionCount(0); GC.CollectionCount(0) == collections;)
            GC.KeepAlive(new byte[4000]);
    }

    /// <summary>
    /// Mono runs a module's initializer when it first sets up one of its classes, which compiled code may never ask for. So the build of a
    /// compiled program lists those modules.
    /// </summary>
    private static Func<Task?> AfterInitializers(Func<Task?> main)
    {
        if (AppContext.GetData("ProcessLib.Initializers") is not string { Length: > 0 } names)
            return main;
        var modules = Array.ConvertAll(
            names.Split('/'),
            name => Assembly.Load(new AssemblyName { Name = name }).ManifestModule.ModuleHandle);
        return () =>
        {
            foreach (var module in modules)
                RuntimeHelpers.RunModuleConstructor(module);
            return main();
        };
    }

    private static void Start()
    {
        try
        {
            ProcessRuntime.Run(Platform, s_main!);
            Terminal.Flush();
        }
        catch (Exception e)
        {
            Fail(e);
        }
    }

    private static void Fail(Exception exception)
    {
        try
        {
            CrashReport.Write(exception);
            Terminal.Flush();
        }
        finally
        {
            Glue.Call(GlueCall.Trap);
        }
    }
}
