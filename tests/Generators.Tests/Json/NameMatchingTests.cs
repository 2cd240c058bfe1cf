using System.Text;
using ProcessLib;

namespace Generators.Tests;

/// <summary>Names are compared several bytes at a time, so each length has its own seams.</summary>
public sealed class NameMatchingTests
{
    private const string Letters = "abcdefghijklm";

    [Test]
    public void A_name_matches_itself_and_nothing_near_it([Range(0, 12)] int length)
    {
        var name = Letters[..length];
        var near = Enumerable.Range(0, length).SelectMany(at => new[] { name[..at], name.Remove(at, 1).Insert(at, "_") });

        Assert.That(IndexOf(name, name), Is.Zero);
        Assert.That(near.Append(Letters[..(length + 1)]).Where(text => IndexOf(text, name) != -1), Is.Empty);
    }

    private static int IndexOf(string text, string name) => Json.Deserialize(Encoding.UTF8.GetBytes($"\"{text}\"    "), new Finder(name));

    private sealed class Finder(string name) : WireConverter<int>
    {
        public override int Read(ref WireReader reader)
        {
            var index = reader.TryStartCase(new WireNames(name), out _);
            if (index < 0)
                reader.Skip();
            return index;
        }

        public override void Write(WireWriter writer, int value) => throw new NotSupportedException();
    }
}
