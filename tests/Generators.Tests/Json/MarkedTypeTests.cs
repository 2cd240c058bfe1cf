using System.Text.Json;
using ProcessLib;
using static Generators.Tests.JsonAssert;

namespace Generators.Tests;

public sealed class MarkedTypeTests
{
    [Wire]
    internal enum FileType
    {
        File,
        [WireName("Dir", "Folder")]
        Directory,
    }

    [Wire]
    internal sealed record Entry(string Path, FileType FileType, ulong? TxId, string? Base64Icon = null)
    {
        public int Length => Path.Length;
    }

    [Wire]
    internal abstract record Command
    {
        public sealed record Debug : Command;

        public sealed record OpenFile(bool Create) : Command;

        [WireTuple]
        public sealed record SetTimer(ulong Milliseconds) : Command;

        [WireTuple, WireName("IOError", "IoError")]
        public sealed record Failed(int Code, string? Why) : Command;

        [WireTuple]
        public sealed record Batch(IReadOnlyList<Command> Commands) : Command;
    }

    [WireUntagged]
    internal abstract record Provider
    {
        public sealed record None : Provider;

        [WireTuple]
        public sealed record Url(string Text) : Provider;

        public sealed record Node(string Name) : Provider;

        public sealed record Port(int Number) : Provider;
    }

    [Wire(Naming = WireNaming.KebabCase)]
    internal abstract record Level
    {
        public sealed record VeryHigh : Level;

        [WireTuple, WireUntagged]
        public sealed record Other(string Name) : Level;
    }

    [Wire(Naming = WireNaming.CamelCase), WireDefault, WireSkipIfNull]
    internal sealed class Settings(int maxCount = 7)
    {
        public int MaxCount { get; } = maxCount;

        public required string HTTPHost { get; init; }

        public List<int> Ports { get; set; } = [80];

        public string? Note { get; init; }

        [WireIgnore]
        public int Cache { get; set; }
    }

    [Wire]
    internal abstract record Tree<T>
    {
        [WireTuple]
        public sealed record Leaf(T Value) : Tree<T>;

        public sealed record Fork(Tree<T> Left, Tree<T>? Right, T Label) : Tree<T>;
    }

    [WireTuple]
    internal readonly record struct UserId(uint Value);

    [Wire]
    internal sealed record Block([WireConverter(typeof(Hex))] ulong? Number, [property: WireConverter(typeof(Hex))] List<ulong> Uncles);

    [WireConverter(typeof(BoxConverter<>))]
    internal sealed record Box<T>(T Content);

    [Wire]
    internal sealed class Link
    {
        public Link? Next { get; set; }
    }

    [Wire]
    internal sealed record Positive(int Value)
    {
        public int Value { get; } = Value > 0 ? Value : throw new ArgumentException("Give a positive value.");
    }

    [Test]
    public void A_record_is_an_object_in_declaration_order() =>
        Pins(new Entry("a", FileType.Directory, ulong.MaxValue),
            """{"path":"a","file_type":"Dir","tx_id":18446744073709551615,"base64_icon":null}""");

    [Test]
    public void Order_white_space_escapes_aliases_and_unknown_fields_do_not_matter() => Assert.That(
        Read<Entry>(""" { "x" : [{"path":1}], "file_type" : {"Folder":null} , "p\u0061th" : "a" } """),
        Is.EqualTo(new Entry("a", FileType.Directory, null)));

    [TestCase("""{"file_type":"File"}""", "The field 'path' is missing (at $).")]
    [TestCase("""{"path":null}""", "Expected a string but found 'null' (at $.path).")]
    [TestCase("""{"path":"a","path":"b"}""", "The field appears twice (at $.path).")]
    [TestCase("""{"path":"a","file_type":"Pipe"}""", "Unknown case 'Pipe': expected one of File, Dir, Folder (at $.file_type).")]
    [TestCase("""{"path":"a","tx_id":-1}""", "Expected an integer from 0 to 18446744073709551615 but found '-1' (at $.tx_id).")]
    [TestCase("""{"path":"a","file_type":"File",}""", "Expected a string but found '}'")]
    [TestCase("""{"path":"a","file_type":"File"}x""", "Expected the end of the text")]
    [TestCase("null", "Expected an object but found 'null'")]
    [TestCase("", "found the end of the text")]
    public void An_error_names_the_field(string json, string message) => Refuses<Entry>(json, message);

    [Test]
    public void Cases_are_externally_tagged()
    {
        Pins<Command>(new Command.Debug(), "\"Debug\"");
        Pins(new Command.OpenFile(true), """{"OpenFile":{"create":true}}""");
        Pins(new Command.SetTimer(1500), """{"SetTimer":1500}""");
        Pins(new Command.Batch([new Command.Debug(), new Command.Failed(2, null)]), """{"Batch":["Debug",{"IOError":[2,null]}]}""");
        Assert.That(Read<Command>("""{"Debug":null}"""), Is.EqualTo(new Command.Debug()));
        Assert.That(Read<Command>("""{"IoError":[1,"x"]}"""), Is.EqualTo(new Command.Failed(1, "x")));
    }

    [TestCase("\"SetTimer\"", "The case 'SetTimer' needs a value")]
    [TestCase("""{"Debug":1}""", "Expected null")]
    [TestCase("""{"SetTimer":1,"Debug":null}""", "Expected '}'")]
    [TestCase("{}", "Expected one of Debug, OpenFile")]
    [TestCase("""{"IOError":[1]}""", "too few items")]
    [TestCase("""{"IOError":[1,"a",2]}""", "too many items")]
    [TestCase("""{"Batch":["Debug",{"OpenFile":{}}]}""", "'create' is missing (at $.Batch[1].OpenFile).")]
    public void A_bad_case_is_refused(string json, string message) => Refuses<Command>(json, message);

    [Test]
    public void A_case_is_not_read_from_another() => Refuses<Command.SetTimer>("\"Debug\"", "Expected the case SetTimer");

    [Test]
    public void An_untagged_value_is_the_first_case_that_fits()
    {
        Provider[] providers = [new Provider.None(), new Provider.Url("u"), new Provider.Node("n"), new Provider.Port(1)];
        Pins(providers, """[null,"u",{"name":"n"},{"number":1}]""");
        Refuses<Provider>("{}", "fits no case");
        Assert.That(Read<Level[]>("""["very-high","low"]"""), Is.EqualTo(new Level[] { new Level.VeryHigh(), new Level.Other("low") }));
    }

    [Test]
    public void Missing_fields_take_their_defaults()
    {
        Assert.That(Write(Read<Settings>("""{"cache":1}""")), Is.EqualTo("""{"maxCount":7,"httpHost":"","ports":[80]}"""));
        Pins(new Settings(0) { HTTPHost = "h", Ports = [], Note = "n" }, """{"maxCount":0,"httpHost":"h","ports":[],"note":"n"}""");
    }

    [Test]
    public void Generic_types_follow_their_arguments()
    {
        Pins(new Tree<int>.Fork(new Tree<int>.Leaf(1), null, 2), """{"Fork":{"left":{"Leaf":1},"right":null,"label":2}}""");
        Refuses<Tree<int>>("""{"Fork":{"left":{"Leaf":1}}}""", "'label' is missing");
        Assert.That(Read<Tree<int?>>("""{"Fork":{"left":{"Leaf":null}}}"""),
            Is.EqualTo(new Tree<int?>.Fork(new Tree<int?>.Leaf(null), null, null)));
    }

    [Test]
    public void A_newtype_is_transparent_even_as_a_key() => Pins(new Dictionary<UserId, UserId> { [new(1)] = new(2) }, """{"1":2}""");

    [Test]
    public void Hand_written_converters_serve_fields_and_types()
    {
        Pins(new Block(null, [255]), """{"number":null,"uncles":["0xff"]}""");
        Pins(new Box<Block>(new(16, [])), """{"box":{"number":"0x10","uncles":[]}}""");
        Refuses<Block>("""{"number":"0xg"}""", "(at $.number)");
    }

    [Test]
    public void A_constructor_may_refuse_a_value() =>
        Refuses<Positive[]>("""[{"value":1},{"value":0}]""", "Give a positive value (at $[1]).");

    [Test]
    public void What_could_not_be_read_back_is_not_written()
    {
        var link = new Link();
        link.Next = link;
        Assert.That(() => Write(link), Throws.InstanceOf<JsonException>().With.Message.Contains("refers to itself"));
        Assert.That(
            () => Write(new Entry(null!, 0, 0)), Throws.InstanceOf<JsonException>().With.Message.EndsWith("not nullable (at $.path)."));
        Assert.That(() => Write((FileType)9), Throws.InstanceOf<JsonException>().With.Message.Contains("not a member"));
        Pins(new Link(), """{"next":null}""");
    }

    internal sealed class Hex : WireConverter<ulong>
    {
        public override ulong Read(ref WireReader reader) => Convert.ToUInt64(reader.ReadString(), 16);

        public override void Write(WireWriter writer, ulong value) => writer.WriteString($"0x{value:x}");
    }

    internal sealed class BoxConverter<T>(WireConverter<T> content) : WireConverter<Box<T>>
    {
        public override Box<T> Read(ref WireReader reader)
        {
            Box<T>? box = null;
            reader.StartObject();
            while (reader.NextField(out var name))
            {
                if (name == "box")
                    box = new(content.Read(ref reader));
                else
                    reader.Skip();
            }

            return box ?? throw reader.MissingField("box");
        }

        public override void Write(WireWriter writer, Box<T> value)
        {
            writer.StartObject();
            writer.WriteName("box");
            content.Write(writer, value.Content);
            writer.EndObject();
        }
    }
}
