using System.Text;
using Compatibility.Messages.Keeper;
using ProcessLib;
using ProcessLib.Testing;

namespace Compatibility;

/// <summary>Prints what was seen.</summary>
internal static class Facts
{
    public static readonly Address Keeper = Address.Parse("our@stores:keeper:test.os");

    public static void Tell(string subject, object? value) => Console.WriteLine($"{subject}: {value}");

    public static void TellJson<[WireType] T>(string subject, T value) => Tell(subject, Encoding.UTF8.GetString(Json.Serialize(value)));

    public static async Task TellAnswerAsync(this TestNode test, string process, string body) =>
        Tell($"{process} answers {body}", (await test.CallAsync(ProcessId.Parse(process).At(test.Node.Name), body)).Text);

    public static async Task TellStoresAsync(this TestNode test)
    {
        foreach (var line in await test.CallAsync<Order, List<string>>(Keeper, new Order.Read()))
            Tell("stored", line);
    }

    public static Task FillStoresAsync(this TestNode test) => test.CallAsync<Order, Unit>(Keeper, new Order.Write());
}
