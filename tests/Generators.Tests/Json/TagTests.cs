using ProcessLib;
using static Generators.Tests.JsonAssert;

namespace Generators.Tests;

/// <summary>serde's internal and adjacent tags.</summary>
public class TagTests
{
    [Test]
    public void An_internal_tag_stands_beside_the_fields()
    {
        Pins<Inner>(new Inner.Idle(), """{"type":"idle"}""");
        Pins<Inner>(new Inner.MoveTo(1, new Inner.Idle()), """{"type":"move_to","x":1,"then":{"type":"idle"}}""");
        Pins<Inner>(new Inner.At(new(1, 2)), """{"type":"at","x":1,"y":2}""");
        Assert.That(Read<Inner>("""{"then":null,"x":1,"type":"move_to","z":[]}"""), Is.EqualTo(new Inner.MoveTo(1, null)));
    }

    [Test]
    public void An_adjacent_tag_stands_beside_the_content()
    {
        Pins<Adjacent>(new Adjacent.Idle(), """{"t":"Idle"}""");
        Pins<Adjacent>(new Adjacent.Say("hi"), """{"t":"Say","c":"hi"}""");
        Pins<Adjacent>(new Adjacent.Move(1, 2), """{"t":"Move","c":[1,2]}""");
        Pins<Adjacent>(new Adjacent.At(1), """{"t":"At","c":{"x":1}}""");
        Assert.That(Read<Adjacent>("""{"c":"hi","z":1,"t":"Say"}"""), Is.EqualTo(new Adjacent.Say("hi")));
    }

    [Test]
    public void A_tag_that_is_missing_unknown_or_repeated_is_refused()
    {
        Refuses<Inner>("""{"x":1}""", "The field 'type' is missing");
        Refuses<Inner>("""{"type":"fly"}""", "Unknown case 'fly'");
        Refuses<Inner>("""{"type":{"idle":null}}""", "Expected the name of a case");
        Refuses<Inner>("""{"type":"idle","type":"at"}""", "appears twice");
        Refuses<Adjacent>("""{"t":"Say"}""", "The field 'c' is missing");
        Refuses<Adjacent>("""{"t":"Say","c":"a","c":"b"}""", "appears twice");
    }

    [TestCase("Tag = \"t\"", "[WireTuple] public sealed record A(int X)", "has no fields for the Tag to stand beside")]
    [TestCase("Tag = \"x\"", "public sealed record A(int X)", "has a field \"x\"")]
    [TestCase("Content = \"c\"", "public sealed record A(int X)", "a Content but no Tag")]
    [TestCase("Tag = \"t\"", "[WireUntagged] public sealed record A(int X)", "is untagged")]
    public void A_case_that_serde_could_not_tag_so_is_a_build_error(string settings, string only, string expected) => Assert.That(
        new Build($$"""[Wire({{settings}})] public abstract record U { {{only}} : U; }""").Problems(),
        Has.One.Items.And.All.Contain(expected));

    [Wire(Tag = "type", Naming = WireNaming.SnakeCase)]
    internal abstract record Inner
    {
        public sealed record Idle : Inner;

        public sealed record MoveTo(int X, Inner? Then) : Inner;

        [WireTuple]
        public sealed record At(Spot Spot) : Inner;
    }

    [Wire(Tag = "t", Content = "c")]
    internal abstract record Adjacent
    {
        public sealed record Idle : Adjacent;

        [WireTuple]
        public sealed record Say(string Text) : Adjacent;

        [WireTuple]
        public sealed record Move(int X, int Y) : Adjacent;

        public sealed record At(int X) : Adjacent;
    }

    [Wire]
    internal sealed record Spot(int X, int Y);
}
