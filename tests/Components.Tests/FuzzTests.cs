using System.Runtime.InteropServices;
using System.Text;
using ProcessLib.ReferenceHost.Wasm;

namespace Components.Tests;

/// <summary>Seeded random input to the code that reads a guest's file and memory.</summary>
public class FuzzTests
{
    [Test]
    public void The_parser_plans_or_refuses_any_damaged_component() => Mutate(count: Fuzz.Rounds(10_000), wasm =>
    {
        try
        {
            var file = ComponentFile.Parse(wasm);
            return DirectPlan.Of(file, GuestNeeds.Of(file, new NodeLimits()).Generation).Steps.Count > 0;
        }
        catch (UnfitException)
        {
            return false;
        }
    });

    [Test]
    public void Loading_gives_a_program_or_a_clear_error_for_any_damaged_component()
    {
        using var runtime = new ComponentLoader(new WasmOptions { CacheDirectory = null }, new NodeLimits());
        Mutate(count: Fuzz.Rounds(500), wasm =>
        {
            try
            {
                return runtime.Load(wasm, "guest") is WasmProgram;
            }
            catch (InvalidComponentException)
            {
                return false;
            }
        });
    }

    [Test]
    public void Types_that_double_at_each_step_stay_small()
    {
        var types = string.Concat(Enumerable.Range(0, 2000).Select(i => $"(type (tuple {i} {i}))"));
        Assert.That(ComponentFile.Parse(Wat.Assemble($"(component (type u8) {types})")).Obstacle, Is.EqualTo("it has too many types"));
    }

    [Test]
    public void The_reader_copies_or_faults_on_any_memory()
    {
        var (random, memory) = (Fuzz.Random(3), new ArrayMemory(Allocation.Each));
        var reader = new AbiReader(
            memory,
            new NodeLimits { MaxMessageBytes = 1000, MaxMemoryBytes = 1000 },
            WitGeneration.Hyperware1,
            () => null);
        Action<byte[]>[] reads =
            [at => reader.Request(at, true), at => reader.Response(at), at => reader.OnExit(at), at => reader.Grants(at)];
        var (copied, faulted) = (0, 0);
        for (var round = 0; round < Fuzz.Rounds(5000); round++)
        {
            // Mostly zero or small, or every value would fail at its first word.
            foreach (ref var word in MemoryMarshal.Cast<byte, int>(memory.At(0, 512)))
            {
                word = random.Next(100) switch
                {
                    < 70 => 0,
                    < 88 => random.Next(3),
                    < 97 => random.Next(16) * 8,
                    < 99 => ArrayMemory.Size - random.Next(4),
                    _ => ~random.Next(),
                };
            }

            try
            {
                reader.BeginCall();
                reads[round % reads.Length](memory.At(0, Layout.Send).ToArray());
                copied++;
            }
            catch (GuestFaultException)
            {
                faulted++;
            }
        }

        Assert.That(new[] { copied, faulted }, Is.All.GreaterThan(500));
    }

    [Test]
    public void What_the_writer_writes_the_reader_reads()
    {
        var random = Fuzz.Random(4);
        string Text() =>
            string.Concat(random.GetItems(["a", ":", "@", "\0", "é", "🐢"], random.Next(3) == 0 ? random.Next(300) : random.Next(3)));
        T? Maybe<T>(T value) => random.Next(2) == 0 ? value : default;
        Address AnyAddress() => new(Text(), new ProcessId(Text(), new PackageId(Text(), Text(), default), default(Unchecked)), default);
        Request AnyRequest() => new(AnyAddress(), Text())
        {
            Inherit = Maybe(true),
            TimeoutSeconds = Maybe<ulong?>(~(ulong)random.NextInt64()),
            Metadata = Maybe(Text()),
            Blob = Maybe(new Blob(Encoding.UTF8.GetBytes(Text()), Maybe(Text()))),
            Capabilities = [.. Enumerable.Range(0, random.Next(4)).Select(_ => new Capability(AnyAddress(), Text()))],
        };
        static string Spell(Request each) => string.Join(
            '|', each.Target, Convert.ToHexString(each.Body.Span), each.Inherit, each.TimeoutSeconds, each.Metadata ?? "-",
            each.Blob?.Mime ?? "-",
            each.Blob is null ? "-" : Convert.ToHexString(each.Blob.Bytes.Span), string.Join(' ', each.Capabilities));

        for (var round = 0; round < Fuzz.Rounds(300); round++)
        {
            var memory = new ArrayMemory((Allocation)(round % 3));
            var written = OnExit.Send(Enumerable.Range(0, random.Next(4)).Select(_ => AnyRequest()));

            new AbiWriter(memory, WitGeneration.Hyperware1).OnExit(memory.At(0, Layout.OnExit), written);
            var read = new AbiReader(memory, new NodeLimits(), WitGeneration.Hyperware1, () => null).OnExit(memory.At(0, Layout.OnExit));

            Assert.That(read.Requests.Select(Spell), Is.EqualTo(written.Requests.Select(Spell)));
        }
    }

    /// <summary>Damages a component in many ways, and checks that some were accepted and some refused.</summary>
    private static void Mutate(int count, Func<byte[], bool> accepts)
    {
        var (random, original) = (Fuzz.Random(count), Wat.Process(Wat.Announce));
        var accepted = 0;
        for (var round = 0; round < count; round++)
        {
            var wasm = original[..(round % 10 == 0 ? random.Next(1, original.Length) : original.Length)];
            for (var edits = random.Next(1, 4); edits > 0; edits--)
                wasm[random.Next(wasm.Length)] = (byte)random.Next(random.Next(2) == 0 ? 8 : 256);
            accepted += accepts(wasm) ? 1 : 0;
        }

        Assert.That(accepted, Is.InRange(count / 100, count - (count / 100)));
    }

    private sealed unsafe class ArrayMemory(Allocation allocation) : GuestMemory(allocation)
    {
        public const int Size = 64 << 10;

        private readonly byte[] _bytes = GC.AllocateArray<byte>(Size, pinned: true);
        private uint _free = 16;

        protected override ulong Locate(out byte* start)
        {
            start = (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(_bytes, 0);
            return Size;
        }

        protected override uint Reallocate(int length, uint alignment)
        {
            var pointer = (_free + alignment - 1) & ~(alignment - 1);
            _free = pointer + (uint)length;
            _bytes.AsSpan((int)pointer, length).Fill(0xAA);
            return pointer;
        }
    }
}
