using System.Text;
using Api.Shop;
using Api.Standard;
using Api.Stock;
using ProcessLib;
using static Generators.Tests.JsonAssert;

namespace Generators.Tests;

/// <summary>The types of api/shop.wit, as this project's build generated them.</summary>
public sealed class WitTypeTests
{
    private const string Process = """{"process_name":"p","package_name":"q","publisher_node":"r"}""";
    private const string Plain = $$"""{"node":"a.os","process":{{Process}}}""";

    private static readonly Address Target = Address.Parse("a.os@p:q:r");

    [Test]
    public void Variants_follow_API_2()
    {
        Pins(new ShopRequest.ListAll(), "\"ListAll\"");
        Pins(new ShopRequest.Find(ulong.MaxValue), """{"Find":18446744073709551615}""");
        Pins(new ShopRequest.Reserve(10, -3), """{"Reserve":[10,-3]}""");
        Pins(new ShopResponse.Find(null), """{"Find":null}""");
        Pins(new ShopResponse.Reserve(Result.Ok()), """{"Reserve":{"Ok":null}}""");
        Pins(new ShopResponse.Reserve("sold out"), """{"Reserve":{"Err":"sold out"}}""");
        Pins(new ShopResponse.Deliver(Result.Err(Unit.Value)), """{"Deliver":{"Err":null}}""");
    }

    [Test]
    public void Records_follow_API_2()
    {
        Pins(
            new ShopResponse.ListAll([new(1, "Hat", Size.ExtraLarge, [1, 2])]),
            """{"ListAll":[{"sku":1,"display_name":"Hat","type_":"ExtraLarge","photo":[1,2]}]}""");
        Assert.That(Read<Item>("""{"sku":1,"display_name":"Hat","type":"Xxl"}"""), Is.EqualTo(new Item(1, "Hat", Size.Xxl, null)));
    }

    [Test]
    public void Standard_types_are_plain_records_as_API_3_says()
    {
        Pins(
            new ShopRequest.Deliver(new(Target, [null, (Target.Process, Target.Package)], IsUrgent: true)),
            $$$"""{"Deliver":{"target":{{{Plain}}},"via":[null,[{{{Process}}},{"package_name":"q","publisher_node":"r"}]],"is_urgent":true}}""");
        Pins(new Handover(new(Target, "1"), new StandardOnExit.Restart()),
            $$"""{"right":{"issuer":{{Plain}},"params":"1"},"then":"Restart"}""");
        Refuses<Delivery>("""{"target":"a.os@p:q:r"}""", "Expected an object but found a string (at $.target).");
        Refuses<Delivery>($$"""{"target":{{Plain.Replace("a.os", "a@b")}}}""", "cannot be part of an id");
    }

    [Test]
    public void Names_that_CSharp_refuses_change_only_in_CSharp()
    {
        Pins(new Node(NodeValue: new Rune(0x1F600), ToStringValue: 1, Class: null, Single: new(7)),
            """{"node":"😀","to_string":1.0,"class":null,"single":[7]}""");
        Pins<Value[]>(
            [new Value.ValueCase("v"), new Value.EqualsCase(), new Value.Item1(1, 2)], """[{"Value":"v"},"Equals",{"Item1":[1,2]}]""");
    }
}
