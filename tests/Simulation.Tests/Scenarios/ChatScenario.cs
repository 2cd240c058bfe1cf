using System.Text;

namespace ProcessLib.Tests;

/// <summary>Three nodes write to each other. Each line that its own node took must arrive once, and in order.</summary>
internal static class ChatScenario
{
    public static async Task RunAsync(Simulation simulation)
    {
        var nodes = await simulation.StartAsync(3, "chat");
        List<(string From, string To, string Text)> taken = [];
        await Task.WhenAll(nodes.Select(async node =>
        {
            for (var line = 0; line < 4; line++)
            {
                await simulation.PauseAsync();
                var request = new SendRequest(simulation.OtherThan(node, nodes).Name, $"{node.Name} {line}");
                if (await simulation.TryAsync(() => CallAsync(node, $$"""{"Send":{{Encoding.UTF8.GetString(Json.Serialize(request))}}}""")))
                    taken.Add((node.Name, request.Target, request.Message));
            }
        }));
        await simulation.SettleAsync();

        foreach (var (from, to) in nodes.SelectMany(from => nodes.Where(to => to != from), (from, to) => (from, to)))
        {
            var (sent, heard) = (LinesOf(from, from, to), LinesOf(from, to, from));
            Check.Equal($"the lines from {from.Name} to {to.Name}", sent, heard);
            var answered = taken.Where(line => line.From == from.Name && line.To == to.Name).Select(line => line.Text);
            Check.Kept($"what {to.Name} heard", heard, [.. answered]);
        }

        static List<string> LinesOf(SimulatedNode author, SimulatedNode reader, SimulatedNode other) =>
        [
            .. ((ChatResponse.History)reader.Client<IChat>(Guest.IdOf("chat")).History(other.Name)).Messages
                .Where(line => line.Author == author.Name)
                .Select(line => line.Content),
        ];
    }

    // The client's own methods block, and then the nodes' users would take turns.
    private static Task<IncomingResponse> CallAsync(SimulatedNode node, string body) =>
        node.CallAsync(new Request(ProcessId.Parse(Guest.IdOf("chat")).At(node.Name), body));
}
