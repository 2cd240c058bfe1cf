using Mono.Cecil;
using Mono.Cecil.Cil;

namespace ProcessLib.Tests;

/// <summary>A node is the core and parts that could be anyone's.</summary>
public sealed class CompositionTests
{
    // Buffers and timers that hold no power over the node.
    private static readonly string[] Helpers = ["ByteBudget", "Timers", "BlobLoan", "FrozenBytes", "PlainText", "Dialects"];

    private static IEnumerable<string[]> Omissions => [.. NodeOptions.BuiltInServices.Select(id => new[] { id }), [.. NodeOptions.BuiltInServices]];

    [TestCaseSource(nameof(Omissions))]
    public async Task Any_service_can_be_left_out(string[] ids)
    {
        await using var test = await TestNode.StartAsync(new NodeOptions { DisabledServices = ids });
        var exits = new List<ProcessExit>();
        test.Node.ProcessExited += exits.Add;
        await test.AdvanceAsync(TimeSpan.FromMinutes(1));

        Assert.That(
            test.Node.GetProcesses().Keys.Select(id => id.ToString()).Intersect(NodeOptions.BuiltInServices),
            Is.EquivalentTo(NodeOptions.BuiltInServices.Except(ids)));
        Assert.ThrowsAsync<SendException>(() => test.CallAsync(ProcessId.Parse(ids[0]).At(test.Node.Name), ""));
        Assert.That((await test.CallAsync(test.AddProcess("echo", Programs.Echo), "hi")).Text, Is.EqualTo("hi"));
        Assert.That(exits, Is.Empty);
        Assert.That(test.Prints, Is.Empty);
    }

    [Test]
    public void A_misspelled_service_is_refused_and_not_left_running() => Assert.That(
        Assert.ThrowsAsync<NodeStartException>(() => Node.StartAsync(new() { DisabledServices = ["http_client:distro:sys"] }))!.Message,
        Does.Contain("'http_client:distro:sys', which is no built-in service").And.Contain("http-client:distro:sys"));

    [Test]
    public void The_core_needs_only_the_SDK_and_the_logging_abstractions() => Assert.That(
        typeof(CoreNode).Assembly.GetReferencedAssemblies().Select(name => name.Name!).Where(name => !name.StartsWith("System.", StringComparison.Ordinal)),
        Is.EquivalentTo(["ProcessLib", "Microsoft.Extensions.Logging.Abstractions"]));

    [TestCase("Services")]
    [TestCase("Dialects")]
    public void Built_in_parts_use_only_the_cores_public_seams(string folder) => Assert.That(InternalsUsedIn(folder), Is.Empty);

    [Test]
    public void That_check_sees_a_part_that_does_use_internals() => Assert.That(InternalsUsedIn("Packages"), Has.Some.Contain("Supervisor"));

    private static List<string> InternalsUsedIn(string folder)
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        using var host = ModuleDefinition.ReadModule(typeof(Node).Assembly.Location, new() { ReadSymbols = true, AssemblyResolver = resolver });
        return
        [
            .. host.GetTypes()
                .SelectMany(type => type.Methods)
                .Where(method => method.DebugInformation.SequencePoints is [SequencePoint first, ..]
                    && first.Document.Url.Replace('\\', '/').Contains($"/ReferenceHost/{folder}/", StringComparison.Ordinal))
                .SelectMany(method => method.Body.Instructions)
                .Select(instruction => instruction.Operand)
                .OfType<MethodReference>()
                .Where(called => called.DeclaringType.Scope.Name == typeof(CoreNode).Assembly.GetName().Name)
                .Select(called => called.Resolve())
                .Where(called => called.IsAssembly || !called.DeclaringType.IsPublic)
                .Where(called => !Helpers.Contains(called.DeclaringType.Name))
                .Select(called => called.FullName)
                .Distinct(),
        ];
    }
}
