using System.Runtime.InteropServices;
using System.Runtime.Loader;
using System.Security;
using NUnit.Framework.Api;
using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;

if (args is not [("run" or "test") and var verb, var file, .. var rest])
{
    Console.Error.WriteLine("Usage: Runner run PROGRAM.dll [ARGUMENT...], or Runner test TESTS.dll PATTERN");
    return 2;
}

// A portable build has the native libraries of every system, and its deps.json says which are for this one.
file = Path.GetFullPath(file);
var (resolver, context) = (new AssemblyDependencyResolver(file), AssemblyLoadContext.Default);
context.Resolving += (_, name) => resolver.ResolveAssemblyToPath(name) is { } path ? context.LoadFromAssemblyPath(path) : null;
context.ResolvingUnmanagedDll += (_, name) => resolver.ResolveUnmanagedDllToPath(name) is { } path ? NativeLibrary.Load(path) : 0;
AppContext.SetData("APP_CONTEXT_BASE_DIRECTORY", Path.GetDirectoryName(file) + Path.DirectorySeparatorChar);
var assembly = context.LoadFromAssemblyPath(file);
Console.WriteLine($"{Path.GetFileName(file)} on {RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}");
if (verb == "run")
    return (int)assembly.EntryPoint!.Invoke(null, [rest])!;

var runner = new NUnitTestAssemblyRunner(new DefaultTestAssemblyBuilder());
runner.Load(assembly, new Dictionary<string, object>());
var result = runner.Run(new Progress(Console.Out), TestFilter.FromXml($"<filter><test re='1'>{SecurityElement.Escape(rest.Single())}</test></filter>"));
Console.WriteLine($"{result.PassCount} passed, {result.FailCount} failed, {result.SkipCount} skipped");
return result is { FailCount: 0, PassCount: > 0 } ? 0 : 1;

/// <summary>Names each test as it starts, since one that goes wrong on another system may end the program.</summary>
internal sealed class Progress(TextWriter log) : ITestListener
{
    public void TestStarted(ITest test)
    {
        if (!test.IsSuite)
            log.WriteLine(test.FullName);
    }

    public void TestFinished(ITestResult result)
    {
        if (!result.Test.IsSuite && result.ResultState.Status != TestStatus.Passed)
            log.WriteLine($"{result.ResultState.Status} {result.FullName}\n{result.Message}\n{result.StackTrace}");
    }

    public void TestOutput(TestOutput output)
    {
    }

    public void SendMessage(TestMessage message)
    {
    }
}
