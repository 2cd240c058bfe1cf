using System.Text;
using System.Text.Json;
using ProcessLib;

namespace Generators.Tests;

internal static class JsonAssert
{
    public static string Write<[WireType] T>(T value) => Encoding.UTF8.GetString(Json.Serialize(value));

    public static T Read<[WireType] T>(string json) => Json.Deserialize<T>(Encoding.UTF8.GetBytes(json));

    /// <summary>The value is written as exactly this text, and the text is read as a value that is written the same.</summary>
    public static void Pins<[WireType] T>(T value, string json)
    {
        Assert.That(Write(value), Is.EqualTo(json));
        Assert.That(Write(Read<T>(json)), Is.EqualTo(json));
    }

    public static void Refuses<[WireType] T>(string json, string message)
    {
        Assert.That(() => Read<T>(json), Throws.InstanceOf<JsonException>().With.Message.Contains(message));
        Assert.That(Json.TryDeserialize<T>(Encoding.UTF8.GetBytes(json), out _), Is.False);
    }
}
