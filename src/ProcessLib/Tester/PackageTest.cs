using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text;

namespace ProcessLib;

/// <summary>The process of a test package, as <c>pkit run-tests</c> and kit run it. A test passes by returning.</summary>
public sealed class PackageTest
{
    private readonly string _name;
    private TestFailure? _failure;

    private PackageTest(string name, ProcessContext process, IReadOnlyList<string> nodes) =>
        (_name, Process, Nodes) = (name, process, nodes);

    /// <summary>The test's own process, which runs on the first node.</summary>
    public ProcessContext Process { get; }

    /// <summary>The names of the nodes, in the order of <c>tests.toml</c>.</summary>
    public IReadOnlyList<string> Nodes { get; }

    /// <summary>
    /// Waits for the tester, runs the test and reports. An exception is printed, and fails the test at the line of this call.
    /// </summary>
    /// <param name="name">What a failure calls the test.</param>
    /// <param name="test">The test.</param>
    /// <param name="file">Filled in by the compiler.</param>
    /// <param name="line">Filled in by the compiler.</param>
    public static void Run(string name, Action<PackageTest> test, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(test);
        var process = ProcessContext.Current;
        var (request, run) = AwaitRun(process);

        // The test may receive messages of its own before it is time to answer.
        request.Defer();
        var running = new PackageTest(name, process, run.InputNodeNames);
        try
        {
            test(running);
        }
        catch (Exception e)
        {
            if (running._failure is null)
                running.Record(e.ToString(), file, line);
        }

        request.Respond(TesterResponse.Encode(running._failure));
    }

    /// <inheritdoc cref="Run(string, Action{PackageTest}, string, int)"/>
    public static void Run(string name, Func<PackageTest, Task> test, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        ArgumentNullException.ThrowIfNull(test);
        Run(name, void (running) => running.Process.Pump.RunUntil(test(running)), file, line);
    }

    /// <summary>Fails the test here unless <paramref name="condition"/> holds.</summary>
    public void Check(
        [DoesNotReturnIf(false)] bool condition,
        [CallerArgumentExpression(nameof(condition))] string message = "",
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0)
    {
        if (!condition)
            Fail("not true: " + message, file, line);
    }

    /// <summary>Fails the test here unless the two are the same as JSON, which compares lists and records by their contents.</summary>
    public void Equal<[WireType] T>(T expected, T actual, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        var (wanted, got) = (Encoding.UTF8.GetString(Json.Serialize(expected)), Encoding.UTF8.GetString(Json.Serialize(actual)));
        if (wanted != got && CanonicalJson.Of(wanted) != CanonicalJson.Of(got))
            Fail($"expected {wanted}, but got {got}", file, line);
    }

    /// <summary>Fails the test here. It stays failed even if the exception that ends it is caught.</summary>
    [DoesNotReturn]
    public void Fail(string message, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        Record(message, file, line);
        throw new InvalidOperationException($"{_name} failed: {message}");
    }

    private static (IncomingRequest Request, TesterRequest.Run Run) AwaitRun(ProcessContext process)
    {
        while (true)
        {
            if (process.Receive() is IncomingRequest request && request.Source.Node == process.Address.Node &&
                Json.TryDeserialize<TesterRequest>(request.Body.Span, out var body))
            {
                return (request, (TesterRequest.Run)body);
            }
        }
    }

    private void Record(string message, string file, int line)
    {
        Process.Print($"{_name} failed: {message}");
        _failure ??= new TestFailure(_name, file, (uint)line, 1);
    }
}
