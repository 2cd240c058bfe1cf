namespace ProcessLib.Tests.Contracts;

public sealed class ServiceTests : ContractFixture
{
    private const string Id = "tally:host:sys";

    private TallyService _service = null!;

    protected override NodeOptions Options => new() { Services = [_service = new TallyService()] };

    [Test]
    public async Task A_service_serves_a_process_and_calls_one()
    {
        var answer = await Test.AddProbe("caller").RunAsync(process => process.Client<ITally>(Local(Id)).BumpAsync("x", 4));
        Assert.That((answer.Value, await AskAsync(Local(Id), "\"Total\"")), Is.EqualTo((4UL, "4")));
        Assert.That(await Task.Run(_service.ClientOf(ServeTally(Test)).Who), Is.EqualTo(Local(Id).ToString()));
    }

    [Test]
    public async Task A_service_tells_its_caller_what_went_wrong()
    {
        var tally = Node.Client<ITally>(Id);
        Assert.That((await FailureOf(() => tally.Fail(true).AsTask())).Error.Refusal, Is.EqualTo("Not today."));
        Assert.That((await FailureOf(() => tally.Add(0, []))).Error.Refusal, Does.Contain("between 1 and 9"));
        Assert.That((await FailureOf(() => tally.Fail(false).AsTask())).Message, Does.Contain("hunter2"));

        // These are not marked.
        foreach (var body in new[] { "{", """{"Bump":1}""", "\"Page\"", "\"Nope\"" })
            Assert.That((await FailureOf(() => Node.CallAsync(Ask(Local(Id), body)))).Reason, Is.EqualTo(SendErrorReason.NotHandled), body);
    }

    [Test]
    public async Task A_service_keeps_local_methods_and_details_from_other_nodes()
    {
        await using var network = new TestNetwork();
        var caller = (await network.StartNodeAsync("a.os")).AddProbe("caller");
        await network.StartNodeAsync("b.os", Options);
        var target = Address.Parse("b.os@" + Id);
        Assert.That(await caller.RunAsync(process => process.Client<ITally>(target).Total()), Is.Zero);
        var secret = await FailureOf(() => caller.RunAsync(process => process.Client<ITally>(target).Secret()));
        var failed = await FailureOf(() => caller.RunAsync(process => process.Client<ITally>(target).Fail(false).AsTask()));
        Assert.That((secret.Reason, failed.Reason), Is.EqualTo((SendErrorReason.NotHandled, SendErrorReason.Failed)));
        Assert.That(failed.Message, Does.Not.Contain("hunter2"));
    }

    private sealed class TallyService() : NodeService(ProcessId.Parse(ServiceTests.Id))
    {
        private readonly Tally _tally = new();

        public override bool IsPublic => true;

        public override bool AcceptsRemoteRequests => true;

        public ITally ClientOf(Address target) => Context.Client<ITally>(target);

        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken) =>
            request.ServeAsync<ITally>(_tally, cancellationToken);
    }
}
