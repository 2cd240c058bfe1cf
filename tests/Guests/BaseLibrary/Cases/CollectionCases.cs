using System.Buffers;
using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.Specialized;

namespace BaseLibrary;

public static class CollectionCases
{
    private static readonly int[] Numbers = [.. Enumerable.Range(0, 500).Select(i => i * 7919 % 1009)];

    public static string Linq() => Show(
        Numbers.CountBy(x => x % 3), Numbers.Chunk(200).Select(chunk => chunk.Max()), Numbers.Average(), Numbers.Order().Take(^3..),
        Numbers.Take(4).LeftJoin(Numbers.Take(2), x => x, x => x, (left, right) => left + right));

    public static string Sum_overflows() => Show(Throws<OverflowException>(() => Enumerable.Repeat(int.MaxValue / 9, 64).ToArray().Sum()));

    public static string Unstable_sort()
    {
        var sorted = Numbers.ToList();
        sorted.Sort((a, b) => a % 5 - b % 5);
        return Show(sorted.Take(20));
    }

    public static string Parallel_linq() => Show(
        Numbers.AsParallel().AsOrdered().Where(x => x > 1000).Select(x => x * 2),
        Numbers.AsParallel().WithDegreeOfParallelism(4).GroupBy(x => x % 2).OrderBy(group => group.Key).Select(group => group.Sum()));

    public static string Parallel_loops()
    {
        var sum = 0;
        Parallel.For(0, 100, i => Interlocked.Add(ref sum, i));
        Parallel.ForEach(Numbers, new() { MaxDegreeOfParallelism = 4 }, x => Interlocked.Add(ref sum, x));
        Parallel.Invoke(() => Interlocked.Increment(ref sum), () => Interlocked.Increment(ref sum));
        return Show(sum);
    }

    public static string Parallel_loop_throws() =>
        Show(Throws<AggregateException>(() => Parallel.For(0, 1, _ => throw new FormatException())).InnerException);

    public static string Immutable_and_frozen() => Show(
        Numbers.ToImmutableSortedSet().Remove(0).Take(3),
        Numbers.ToImmutableList().Reverse()[0],
        Numbers.ToFrozenDictionary(x => $"Key{x}", StringComparer.OrdinalIgnoreCase)["KEY856"]);

    public static string Concurrent()
    {
        var counts = new ConcurrentDictionary<int, int>();
        Array.ForEach(Numbers, x => counts.AddOrUpdate(x % 2, 1, (_, count) => count + 1));
        return Show(counts[0], new ConcurrentBag<int>(Numbers).Sum(), new ConcurrentQueue<int>(Numbers).Last());
    }

    public static string Blocking_collection_that_never_waits()
    {
        using var queue = new BlockingCollection<int> { 1, 2 };
        queue.CompleteAdding();
        return Show(queue.GetConsumingEnumerable());
    }

    public static string Ordered() => Show(
        new PriorityQueue<string, int>([("b", 2), ("a", 1)]).Dequeue(),
        new SortedDictionary<string, int> { ["b"] = 1, ["C"] = 2, ["á"] = 3 }.Keys,
        new OrderedDictionary<int, int> { [5] = 1, [2] = 2 }.GetAt(1));

    public static string Older_collections() => Show(
        new NameValueCollection { { "a", "1" }, { "A", "2" } }["a"],
        new SortedList { ["b"] = 1, ["A"] = 2, ["C"] = 3 }.Keys,
        new BitArray(Numbers).Xor(new BitArray(16_000, true)).LeftShift(3).Cast<bool>().Count(bit => bit));

    public static string Structs_as_keys() => Show(
        new HashSet<Pair> { new() { Number = 0.0, Text = "a" }, new() { Number = -0.0, Text = "a" }, new() { Number = 1 } }.Count,
        new Pair { Number = double.NaN }.Equals(new Pair { Number = double.NaN }));

    public static string Changed_while_enumerated()
    {
        var list = Numbers.ToList();
        return Throws<InvalidOperationException>(() => list.ForEach(list.Add)).Message;
    }

    public static string Spans_and_pools()
    {
        using var owner = MemoryPool<int>.Shared.Rent(500);
        var span = owner.Memory.Span[..500];
        Numbers.CopyTo(span);
        span.Reverse();
        return Show(span.IndexOf(856), span.IndexOfAnyInRange(1000, 1009), span.Count(0), span.CommonPrefixLength(Numbers));
    }

    private struct Pair
    {
        public double Number;
        public string Text;
    }
}
