using ProcessLib;
using ProcessLib.ReferenceHost;

await using var node = await CoreNode.StartAsync();

var shouter = node.StartProcess(new ProcessDefinition("shouter:demo:me.os", ProcessProgram.InProcess(process =>
{
    while (process.Receive() is IncomingRequest request)
        request.Respond(request.Text.ToUpperInvariant());
})));

var greeter = node.StartProcess(new ProcessDefinition("greeter:demo:me.os", ProcessProgram.InProcess(process =>
{
    while (process.Receive() is IncomingRequest request)
        request.Respond(process.Call(new Request(shouter, $"Hello, {request.Text}")).Body);
}))
{
    // Processes are private: the greeter may ask the shouter, and lets it answer.
    Capabilities = [Capability.Messaging(shouter)],
    Grants = [new CapabilityGrant(shouter.Process)],
});

Console.WriteLine((await node.CallAsync(new Request(greeter, "Ada"))).Text);
