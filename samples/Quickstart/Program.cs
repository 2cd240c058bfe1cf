using ProcessLib;
using ProcessLib.ReferenceHost;

await using var node = await Node.StartAsync(new NodeOptions { Name = "fake.dev", OnPrint = print => Console.WriteLine($"  | {print}") });

// Both processes are WebAssembly components, which `dotnet build` made from the C# in Tally/ and Greeter/.
var tally = node.StartProcess(new ProcessDefinition("tally:quickstart:demo.os", Component("Tally.wasm"))
{
    IsPublic = true,
    OnExit = OnExit.Restart,
});
var greeter = node.StartProcess(new ProcessDefinition("greeter:quickstart:demo.os", Component("Greeter.wasm")) { IsPublic = true });

await Greet("first visitor");
await Greet("second visitor");

Console.WriteLine("Crashing the tally, which will come back with its count.");
await node.SendAsync(new Request(tally, "crash"));
await Greet("third visitor");

ProcessProgram Component(string file) => node.LoadComponent(Path.Combine(AppContext.BaseDirectory, file));

async Task Greet(string visitor)
{
    var response = await node.CallAsync(new Request(greeter, visitor) { Timeout = TimeSpan.FromSeconds(60) });
    Console.WriteLine(response.Text);
}
