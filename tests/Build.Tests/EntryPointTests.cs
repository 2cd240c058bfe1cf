using System.Reflection;
using ProcessLib.Hosting;

namespace Build.Tests;

public sealed class EntryPointTests
{
    private static readonly Task<int> Pending = new TaskCompletionSource<int>().Task;
    private static readonly List<string> Calls = [];

    [TestCase(nameof(Plain), false)]
    [TestCase(nameof(PlainWithArguments), false)]
    [TestCase(nameof(Counted), false)]
    [TestCase(nameof(CountedWithArguments), false)]
    [TestCase(nameof(Async), true)]
    [TestCase(nameof(AsyncCountedWithArguments), true)]
    public void Every_form_of_Main_is_bound_without_being_run(string name, bool isAsync)
    {
        Calls.Clear();

        var main = ProcessRuntime.FindMain(
            new Program(typeof(EntryPointTests).GetMethod(name, BindingFlags.Static | BindingFlags.NonPublic)!));

        Assert.That(Calls, Is.Empty);
        Assert.That(main() == (isAsync ? Pending : null));
        Assert.That(Calls, Is.EqualTo((string[])[name]));
    }

    private static void Plain() => Record([], 0, nameof(Plain));

    private static void PlainWithArguments(string[] args) => Record(args, 0, nameof(PlainWithArguments));

    private static int Counted() => Record([], 3, nameof(Counted));

    private static int CountedWithArguments(string[] args) => Record(args, 3, nameof(CountedWithArguments));

    private static Task Async() => Record<Task>([], Pending, nameof(Async));

    private static Task<int> AsyncCountedWithArguments(string[] args) => Record(args, Pending, nameof(AsyncCountedWithArguments));

    private static T Record<T>(string[] args, T result, string name)
    {
        Calls.AddRange([name, .. args]);
        return result;
    }

    private sealed class Program(MethodInfo main) : Assembly
    {
        public override MethodInfo EntryPoint => main;
    }
}
