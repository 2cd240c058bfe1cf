using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace BaseLibrary;

public static class RuntimeCases
{
    private interface IShape
    {
        static abstract int Sides { get; }

        string Describe<T>() => $"a shape of {typeof(T).Name}";
    }

    // The collector scans stacks conservatively, so a few may stay alive.
    public static string Weak_references()
    {
        var kept = new object();
        var (strong, weak) = (new WeakReference(kept), Abandoned());
        GC.Collect();
        return Show(weak.Count(reference => reference.IsAlive) < 10, strong.Target == kept);
    }

    public static string Conditional_weak_table()
    {
        var (table, key) = (new ConditionalWeakTable<object, string>(), new object());
        table.Add(key, new string('v', 2));
        GC.Collect();
        return table.GetValue(key, _ => "lost");
    }

    public static string Waiting_for_finalizers()
    {
        var finalized = new StrongBox<int>();
        AbandonMortals(finalized);
        GC.Collect();
        GC.WaitForPendingFinalizers();
        return Show(finalized.Value > 0);
    }

    public static string Memory_figures() => Show(
        GC.GetTotalMemory(true) > 0, GC.GetAllocatedBytesForCurrentThread() > 0, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes > 0);

    public static string Much_garbage() => Show(Enumerable.Range(0, 600).Sum(i => (long)new byte[(1 << 20) + i].Length));

    public static string Impossible_allocations() => Show(
        Throws<OutOfMemoryException>(() => new long[int.MaxValue]), Throws<OverflowException>(() => new byte[int.Parse("-1")]));

    public static string Deep_recursion() => Show(Depth(3_000));

    public static string Guarded_recursion() => Show(Throws<InsufficientExecutionStackException>(() => Guarded()));

    public static string Faults_are_exceptions() => Hot(() => (
        Throws<NullReferenceException>(() => ((Order)null!).Id),
        Throws<IndexOutOfRangeException>(() => (new int[1, 1])[0, 1]),
        Throws<InvalidCastException>(() => (long)(object)1)));

    [Differs("Specified cast is not valid.")]
    public static string Message_of_a_failed_cast() => Throws<InvalidCastException>(() => (Order)(object)"text").Message;

    public static string Colours_of_the_console()
    {
        Console.ForegroundColor = ConsoleColor.Red;
        var set = Console.ForegroundColor;
        Console.ResetColor();
        return Show(OperatingSystem.IsWindows() ? ConsoleColor.Red : set);
    }

    public static string Messages_of_faults() => Show(
        Throws<NullReferenceException>(() => ((Order)null!).Id).Message,
        Throws<KeyNotFoundException>(() => new Dictionary<int, int>()[4]).Message);

    public static string Filters_run_before_finally()
    {
        var log = new List<string>();
        try
        {
            try
            {
                throw new FormatException();
            }
            finally
            {
                log.Add("finally");
            }
        }
        catch (FormatException) when (log.Count == 0)
        {
            log.Add("caught");
        }

        return Show(log);
    }

    public static string A_filter_that_throws_is_false()
    {
        var log = new List<string>();
        try
        {
            try
            {
                throw new FormatException();
            }
            catch (Exception) when (int.Parse("x") > 0)
            {
                log.Add("wrong");
            }
            finally
            {
                log.Add("finally");
            }
        }
        catch (FormatException) when (log.Count == 0)
        {
            log.Add("caught");
        }

        return Show(log);
    }

    public static string A_filter_with_a_null_reference_is_false()
    {
        try
        {
            throw new FormatException();
        }
        catch (Exception error) when (error.InnerException!.Message.Length > 0)
        {
            return "wrong";
        }
        catch (Exception error)
        {
            return Show(error);
        }
    }

    public static string Failing_static_constructor() =>
        Hot(() => Throws<TypeInitializationException>(() => Unready.Value).InnerException);

    public static string Interface_defaults_and_statics() => Hot(() => (SidesOf<Square>(), ((IShape)new Square()).Describe<int>()));

    public static unsafe string Pointers_and_native_memory()
    {
        var block = (int*)NativeMemory.AllocZeroed(4, sizeof(int));
        delegate*<int, int> depth = &Depth;
        block[2] = depth(5);
        var bytes = new Span<byte>(block, 16).ToArray();
        NativeMemory.Free(block);
        return Show(bytes);
    }

    public static string Marshalling_a_struct()
    {
        var block = Marshal.AllocHGlobal(Marshal.SizeOf<Header>());
        Marshal.StructureToPtr(new Header { Kind = 1, Length = 2, Name = "abc" }, block, fDeleteOld: false);
        var copy = Marshal.PtrToStructure<Header>(block);
        Marshal.FreeHGlobal(block);
        return Show(Marshal.SizeOf<Header>(), Marshal.OffsetOf<Header>("Length"), copy.Kind, copy.Length, copy.Name);
    }

    public static string Environment_variables()
    {
        Environment.SetEnvironmentVariable("DIFFERENTIAL_CASE", "é");
        var expanded = Environment.ExpandEnvironmentVariables("<%DIFFERENTIAL_CASE%>");
        Environment.SetEnvironmentVariable("DIFFERENTIAL_CASE", null);
        return Show(expanded, Environment.GetEnvironmentVariables().Contains("DIFFERENTIAL_CASE"));
    }

    // The values belong to the machine. What matters is that asking for them works.
    public static string Facts_about_the_machine() => Show(
        Environment.Version.Major,
        Environment.ProcessorCount > 0,
        Environment.ProcessId > 0,
        Environment.SystemPageSize > 0,
        new[] { Environment.MachineName, Environment.UserName, Environment.OSVersion.VersionString, RuntimeInformation.OSDescription }
            .Select(text => text.Length > 0));

    public static string Facts_about_folders() => Show(
        Path.IsPathRooted(Environment.CurrentDirectory),
        Path.IsPathRooted(AppContext.BaseDirectory),
        Path.IsPathRooted(Path.GetFullPath("a")),
        Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData) is not null);

    public static string Missing_assembly() =>
        Show(Throws<FileNotFoundException>(() => System.Reflection.Assembly.Load("Absent")), Type.GetType("Absent.Type, Absent"));

    public static string Bad_assembly() =>
        Show(Throws<BadImageFormatException>(() => new AssemblyLoadContext("bad").LoadFromStream(new MemoryStream(new byte[200]))));

    private static int Depth(int count) => count == 0 ? 0 : Depth(count - 1) + 1;

    private static int Guarded()
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return Guarded() + 1;
    }

    private static int SidesOf<T>()
        where T : IShape => T.Sides;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference[] Abandoned() => [.. Enumerable.Range(0, 100).Select(_ => new WeakReference(new object()))];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AbandonMortals(StrongBox<int> finalized)
    {
        for (var i = 0; i < 100; i++)
            _ = new Mortal(finalized);
    }

    private struct Square : IShape
    {
        public static int Sides => 4;
    }

    private struct Header
    {
        public byte Kind;
        public long Length;

        [MarshalAs(UnmanagedType.ByValTStr, SizeConst = 8)]
        public string Name;
    }

    private static class Unready
    {
        public static readonly int Value = int.Parse("x");
    }

    private sealed class Mortal(StrongBox<int> finalized)
    {
        ~Mortal() => finalized.Value++;
    }
}
