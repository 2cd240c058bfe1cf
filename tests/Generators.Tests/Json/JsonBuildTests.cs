using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;

namespace Generators.Tests;

public sealed class JsonBuildTests
{
    [TestCase("record R; class C { void M() => Json.Serialize(new List<R>()); }", "PLJ002 1: 'R' has no JSON converter. Mark it [Wire].")]
    [TestCase("class C { void M() => Json.Serialize(new { A = 1 }); }", "Use a record marked [Wire]")]
    [TestCase("class C { void M() => Json.Serialize(DateTime.Now); }", "Use DateTimeOffset.")]
    [TestCase("class C { void M<T>(T t) => Json.Serialize(t); }", "Declare it as <[WireType] T>.")]
    [TestCase("class C { void M<[WireType] T>(T[] t) => Json.Serialize(t); }", "'T[]' depends on 'T'")]
    [TestCase("class Store<[WireType] T>; class C : Store<object>;", "PLJ002 1: 'object' has no JSON converter.")]
    [TestCase("[Wire] record R(\nUri Link);", "PLJ001 2: In 'R.Link': 'Uri' has no JSON converter.")]
    [TestCase("[Wire] record R(Dictionary<R, int> Map);", "'R' cannot be a key in JSON.")]
    [TestCase("[Wire] class R { public List<int> Items { get; } = []; }", "'R.Items' could be written but not read back.")]
    [TestCase("[Wire] class R { public R(int other) { } }", "'R' cannot be made from JSON.")]
    [TestCase("[Wire] record R(int A, [WireName(\"a\")] int B);", "'R.B' is named \"a\" in JSON, which is taken.")]
    [TestCase("[Wire] record R([WireConverter(typeof(WitAddressConverter))] int A);", "must derive from WireConverter<T> for 'int'")]
    [TestCase("class C { [Wire] record R; }", "Make it public or internal.")]
    [TestCase("[Wire] abstract record U; record A : U;", "The union 'U' has no cases.")]
    [TestCase(
        "[Wire] abstract record U { public record A : U; } record B : U; class C { void M() => Json.Serialize(new B()); }",
        "'B' has no JSON converter.")]
    [TestCase("[Wire, Flags] enum E { A = 1 }", "is a [Flags] enum")]
    [TestCase("[Wire] record R(Missing A);", "CS0246")]
    public void A_mistake_is_one_error_with_its_fix(string source, string problem) =>
        Assert.That(new Build(source).Problems(), Has.Count.EqualTo(1).And.One.Contains(problem));

    [Test]
    public void Every_kind_of_use_is_found_across_assemblies([Values] bool intercept)
    {
        var library = new Build("""
            [Wire] public record Page<T>(T[] Items, [WireConverter(typeof(Secret))] int Count) where T : notnull;
            internal sealed class Secret : WireConverter<int>
            {
                public override int Read(ref WireReader reader) => 0;
                public override void Write(WireWriter writer, int value) => writer.WriteString("hidden");
            }
            public class Store<[WireType] T> { public string Show(T value) => Text.Of(value); }
            public struct Pen { public string Of<[WireType] T>(in T value, params ReadOnlySpan<int> rest) => Text.Of(value); }
            public static class Text
            {
                public static string Of<[WireType] T>(T value) => System.Text.Encoding.UTF8.GetString(Json.Serialize(value));
                public static string Old<[WireType] T>(this T value, int unused = 1) => Of(value);
                public static string Made<[WireType] T>(Func<T> make) => Of(make());
                extension<[WireType] T>(T value) { public string New() => Of(value); }
                extension(string text) { public string And<[WireType] T>(T value) => text + Of(value); }
            }
            """) { Name = "Library", Intercept = intercept };
        var app = new Build("""
            [Wire] enum E { A }
            public static class Probe
            {
                public static object Run()
                {
                    static string Local<[WireType] T>(T value) => Text.Of(value);
                    Func<(E, byte), string> group = Text.Of;
                    Store<(E, sbyte)> store = new();
                    Json.TryDeserialize<List<E[]?>>("[null]"u8, out var read);
                    return string.Join(" ", Text.Of(new Page<E>([E.A], 1)), group((E.A, 1)), store.Show((E.A, 2)), Local((E.A, 3)),
                        (E.A, 4L).Old(), Text.Made(() => (E.A, 5u)), (E.A, 6ul).New(), "".And((E.A, "7")), new Pen().Of((E.A, 8.0), 1), read?.Old());
                }
            }
            """) { References = [library.Image()], Intercept = intercept };
        Assert.That(
            app.Run(),
            Is.EqualTo("""{"items":["A"],"count":"hidden"} ["A",1] ["A",2] ["A",3] ["A",4] ["A",5] ["A",6] ["A","7"] ["A",8.0] [null]"""));
    }

    [Test]
    public void A_type_argument_accepts_null_only_if_it_is_read_as_nullable([Values] bool intercept) => Assert.That(
        new Build("""
            [Wire] record A; [Wire] record B;
            public static class Probe
            {
                public static object Run() => (Json.Serialize((B?)null).Length, Json.TryDeserialize<A?>("null"u8, out _), Json.TryDeserialize<B>("null"u8, out _));
            }
            """) { Intercept = intercept }.Run(),
        Is.EqualTo((4, true, false)));

    [Test]
    public void One_nullable_use_of_a_type_does_not_loosen_the_others([Values] bool intercept) => Assert.That(
        new Build("""
            [Wire] record A;
            public static class Probe
            {
                static bool Strict() => Json.TryDeserialize<List<A>>("[null]"u8, out _);
                static bool Items() => Json.TryDeserialize<List<A?>>("[null]"u8, out _);
                static bool Whole(string json) => Json.TryDeserialize<List<A>?>(System.Text.Encoding.UTF8.GetBytes(json), out _);
                internal static bool Through<[WireType] T>() => Json.TryDeserialize<T>("[null]"u8, out _);
                internal static Func<bool> Later<[WireType] T>() => () => Through<T>();
                public static object Run() => string.Join(" ",
                    Strict(), Items(), Strict(), Whole("null"), Whole("[null]"), Items(),
                    Through<List<A>>(), Through<List<A?>>(), Later<List<A?>>()());
            }
            """) { Intercept = intercept }.Run(),
        Is.EqualTo("False True False True False True False True True"));

    [Test]
    public void The_SDK_registers_nothing_at_start_so_that_unused_converters_are_trimmed()
    {
        static IEnumerable<Type> Registrations(Type inAssembly) => inAssembly.Assembly.GetTypes().Where(type =>
            type.GetMethods(BindingFlags.Static | BindingFlags.NonPublic).Any(m => m.IsDefined(typeof(ModuleInitializerAttribute))));
        Assert.That(Registrations(typeof(JsonBuildTests)), Is.Not.Empty);
        Assert.That(Registrations(typeof(ProcessLib.Json)), Is.Empty,
            "A [WireType] use that is not a plain call keeps its converter in every component.");
    }

    [Test]
    public void A_collectible_assembly_unloads([Values] bool intercept)
    {
        var context = UseAndUnload(intercept);
        for (var i = 0; i < 100 && context.IsAlive; i++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.That(context.IsAlive, Is.False);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference UseAndUnload(bool intercept)
    {
        var context = new AssemblyLoadContext("unloaded", isCollectible: true);
        var build = new Build("""
            [Wire] record R(List<int> Items);
            public static class Probe
            {
                public static object Run() => Json.Serialize(new[] { new R([1]) }).Length + Json.Serialize(new Queue<(short, string?)>()).Length;
            }
            """) { Intercept = intercept };
        Assert.That(build.Run(context), Is.EqualTo("""[{"items":[1]}][]""".Length));
        context.Unload();
        return new(context);
    }
}
