using ProcessLib;
using ProcessLib.ReferenceHost;

// Two nodes that know each other, and talk over TCP on free loopback ports.
var net = new NetOptions { Directory = new MemoryPeerDirectory(), TcpPort = 0 };
await using var node = await StartNode("fake.dev");
await using var other = await StartNode("fake2.dev");

// Both processes are WebAssembly components, which `dotnet build` made from the C# in Tally/ and Greeter/.
var tally = node.StartProcess(new ProcessDefinition("tally:quickstart:demo.os", Component("Tally.wasm"))
{
    IsPublic = true,
    OnExit = OnExit.Restart,
});
var greeter = node.StartProcess(new ProcessDefinition("greeter:quickstart:demo.os", Component("Greeter.wasm"))
{
    IsPublic = true,
    Capabilities = [Capability.Network(node.Name)],
});

// The same call works from either node.
await Greet(node, "first visitor");
await Greet(other, $"visitor from {other.Name}");

Console.WriteLine("Crashing the tally, which will come back with its count.");
await node.SendAsync(new Request(tally, "crash"));
await Greet(node, "third visitor");

Task<Node> StartNode(string name) =>
    Node.StartAsync(
        new NodeOptions
        {
            Name = name,
            Net = net,
            OnPrint = print => Console.WriteLine($"  {name} | {print}"),
        });

ProcessProgram Component(string file) => node.LoadComponent(Path.Combine(AppContext.BaseDirectory, file));

async Task Greet(Node from, string visitor)
{
    var response = await from.CallAsync(new Request(greeter, visitor) { Timeout = TimeSpan.FromSeconds(60) });
    Console.WriteLine(response.Text);
}
