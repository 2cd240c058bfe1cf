using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace BaseLibrary;

/// <summary>What the build changes in compiled code, and so could get wrong.</summary>
public static class CodeCases
{
    private static readonly List<string> Log = [];
    private static readonly HashSet<string?> Callers = [];

    private interface IVisitor
    {
        TResult Visit<TResult>(Func<int, TResult> read);
    }

    [Gives("7 | 8 | 9")]
    public static string References_into_an_object_that_is_collected_around()
    {
        var (counts, holder) = (new Dictionary<int, int>(), new Holder());
        ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(counts, 1, out _);
        ref var first = ref holder.First();
        var rest = holder.Rest();
        Collect();
        (count, first, rest[0]) = (7, 8, 9);
        return Show(counts[1], holder.First(), holder.Rest()[0]);
    }

    [Gives("aaa")]
    public static string An_argument_outlives_its_variable()
    {
        var text = new string('a', 3);
        return Forget(text, ref text);
    }

    [Gives("True")]
    public static string Keep_alive()
    {
        var kept = new object();
        var weak = new WeakReference(kept);
        Collect();
        var isAlive = weak.IsAlive;
        GC.KeepAlive(kept);
        return Show(isAlive);
    }

    // Old objects come to hold new ones, by themselves and inside structs, while the nursery fills many times.
    public static string Young_objects_in_old_ones()
    {
        var (random, slots) = (new Random(1), new (string Text, Holder? Held, long Number)[500]);
        var sum = 0L;
        for (var i = 0; i < 300_000; i++)
        {
            ref var slot = ref slots[random.Next(slots.Length)];
            sum += slot.Held is null ? 0 : int.Parse(slot.Text) - slot.Number + slot.Held.First();
            var next = (i.ToString(), new Holder(), (long)i);
            next.Item2.First() = i % 7;
            slot = next;
        }

        return Show(sum);
    }

    [Gives("first a | first b")]
    public static string A_filter_leaves_variables_as_it_set_them() => Show(Filtered("first", "a"), Filtered("first", "b"));

    public static string Delegates_of_every_kind()
    {
        Func<int> several = () => 1;
        several += () => 2;
        var open = typeof(string).GetMethod(nameof(string.ToUpperInvariant))!.CreateDelegate<Func<string, string>>();
        var closed = typeof(CodeCases).GetMethod(nameof(Twice), (System.Reflection.BindingFlags)40)!.CreateDelegate<Func<string>>("x");
        Func<(long, decimal), (decimal, long)> swap = pair => (pair.Item2, pair.Item1);
        return Hot(() => (several(), open("a"), closed(), ((Func<string, string>)Twice)("y"), ((Func<string>)5.ToString)(), swap((1, 2))));
    }

    [Gives("[before, initializer, method]")]
    public static string A_static_constructor_runs_before_a_method_that_reads_nothing()
    {
        Log.Add("before");
        Eager.Nothing();
        Log.Add("method");
        return Show(Log);
    }

    public static string A_failed_initializer() => Show(Throws<TypeInitializationException>(() => Broken.Value).InnerException);

    [Gives("6")]
    public static string Disposal_that_is_not_empty()
    {
        var disposed = new StrongBox<int>();
        foreach (var number in new Counted(disposed))
            disposed.Value += number;
        return Show(disposed.Value);
    }

    public static string Default_comparers() => Show(
        Order(1, 2), Order(long.MaxValue, -1), Order(double.NaN, 0), Order(0.0, -0.0), Order("b", null),
            Order(DayOfWeek.Friday, DayOfWeek.Monday));

    public static string Constant_casts() => Show(Narrow(1e20), Narrow(double.NaN), Narrow(-3e9), Narrow(300.7));

    // A compiled program's own stack shows only compiled methods, so these also say that the instances were found.
    [Gives("True | True | True | True")]
    public static string Generic_instances_behind_reflection_and_virtual_calls()
    {
        Array.Sort(Enumerable.Range(0, 40).Select(number => new Key(number * 7 % 40)).ToArray());
        _ = new Dictionary<Key, decimal> { [new(1)] = 1 }.ContainsKey(new(1));
        _ = new[] { 2, 1 }.OrderBy(number => new Key(number)).ToList();
        ((IVisitor)new Visitor<decimal>()).Visit(number => new Key(number).CompareTo(default) + 0.5f);
        return Show(((string[])["GenericArraySortHelper`1", "Dictionary`2", "EnumerableSorter`2", "Visitor`1"]).Select(Callers.Contains)
            .Cast<object>().ToArray());
    }

    public static string Generic_instances_made_at_run_time()
    {
        var list = (System.Collections.IList)Activator.CreateInstance(
            typeof(List<>).MakeGenericType(typeof(KeyValuePair<,>).MakeGenericType(typeof(Half), typeof(Guid))))!;
        list.Add(Activator.CreateInstance(list.GetType().GenericTypeArguments[0], (Half)2, Guid.Empty));
        var set = Activator.CreateInstance(typeof(SortedSet<>).MakeGenericType(typeof(Half)), new[] { (Half)2, (Half)1 });
        return Show(list, list.Contains(list[0]), set);
    }

    public static string Vectors() => Show(((float[])[float.NaN, -0f, 2.5f]).Select(x => Vector128.Create(x)).Select(v =>
        (Vector128.Max(v, Vector128<float>.Zero)[0], Vector128.Min(Vector128<float>.Zero, v)[0], Vector128.Round(v)[0], v == v * 1)));

    [Gives("[-0, 0]")]
    public static string A_choice_between_two_zeros() => Show(((float[])[-0f, 0f]).Select(zero =>
    {
        var (first, second) = (Vector128.Create(zero), Vector128.Create(-zero));
        return Vector128.ConditionalSelect(Vector128.GreaterThanOrEqual(first, second), first, second)[0];
    }));

    [Gives("[owner, other]")]
    public static string A_lock_is_known_to_be_held()
    {
        var order = new List<string>();
        Task other;
        lock (order)
        {
            other = Task.Run(() => { lock (order) order.Add("other"); });
            Thread.Sleep(5);
            order.Add("owner");
        }

        other.Wait();
        return Show(order);
    }

    private static string Twice(string text) => text + text;

    private static string Filtered(string first, string message)
    {
        try
        {
            throw new FormatException(message);
        }
        catch (FormatException error) when (error.Message is "a" and var seen)
        {
            return $"{first} {seen}";
        }
        catch (FormatException error)
        {
            return $"{first} {error.Message}";
        }
    }

    private static int Order<T>(T x, T y) => Comparer<T>.Default.Compare(x, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int, uint, long, ulong, byte) Narrow(double x) => ((int)x, (uint)x, (long)x, (ulong)x, (byte)(x * 2));

    // The nursery is then written over, so that a stale reference shows.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Collect()
    {
        GC.Collect();
        for (var i = 0; i < 5_000; i++)
            _ = new string('z', 500);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string Forget(string text, ref string? variable)
    {
        variable = null;
        Collect();
        return text;
    }

    private readonly record struct Key(int Number) : IComparable<Key>
    {
        public int CompareTo(Key other) => Note(Number.CompareTo(other.Number));

        public override int GetHashCode() => Note(Number);

        private static int Note(int result)
        {
            Callers.UnionWith(new StackTrace().GetFrames().Select(frame => frame.GetMethod()?.DeclaringType?.Name));
            return result;
        }
    }

    private struct Counted(StrongBox<int> disposed) : IDisposable
    {
        public int Current { get; private set; }

        public readonly Counted GetEnumerator() => this;

        public bool MoveNext() => ++Current < 3;

        public readonly void Dispose() => disposed.Value *= 2;
    }

    private static class Eager
    {
        static Eager() => Log.Add("initializer");

        public static int Nothing() => 0;
    }

    private static class Broken
    {
        public static readonly int Value = int.Parse("x");
    }

    private sealed class Visitor<T> : IVisitor
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public TResult Visit<TResult>(Func<int, TResult> read) => ((TResult[])[read(1), read(2)])[1];
    }

    private sealed class Holder
    {
        private readonly int[] _numbers = new int[2];

        [MethodImpl(MethodImplOptions.NoInlining)]
        public ref int First() => ref _numbers[0];

        public Span<int> Rest() => _numbers.AsSpan(1);
    }
}
