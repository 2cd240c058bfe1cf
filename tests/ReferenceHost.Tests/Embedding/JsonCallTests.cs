namespace ProcessLib.Tests;

public sealed class JsonCallTests : NodeFixture
{
    private const string Adder = "adder:host:me.os";

    protected override NodeOptions Options => new() { Services = [new AdderService()] };

    [Test]
    public async Task The_host_and_a_service_speak_JSON_without_handling_bytes()
    {
        Assert.That((await Test.CallAsync(Local(Adder), "[1,2]")).Text, Is.EqualTo("3"));
        Assert.That(await Test.CallAsync<int[], long>(Local(Adder), [4, 5]), Is.EqualTo(9));
        Assert.CatchAsync<System.Text.Json.JsonException>(() => Node.CallAsync<int[], string>(Local(Adder), [4, 5]));
    }

    private sealed class AdderService() : NodeService(ProcessId.Parse(Adder))
    {
        protected internal override ValueTask HandleAsync(ServiceRequest request, CancellationToken cancellationToken)
        {
            request.RespondJson(request.ReadJson<int[]>().Sum());
            return default;
        }
    }
}
