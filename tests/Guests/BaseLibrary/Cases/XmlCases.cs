using System.Runtime.Serialization;
using System.Runtime.Serialization.Json;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using System.Xml.Schema;
using System.Xml.Serialization;
using System.Xml.XPath;
using System.Xml.Xsl;

namespace BaseLibrary;

public static class XmlCases
{
    private const string Shop = """<shop><item price="2.5">tea</item><item price="4">jam &amp; é</item></shop>""";

    [Gives("tea")]
    public static string XDocument_parses() => XDocument.Parse(Shop).Descendants("item").First().Value;

    [Gives("<OrderLine><Product>tea</Product><Count>2</Count></OrderLine>")]
    public static string Serializer_writes_members() => Written(writer =>
        new XmlSerializer(typeof(OrderLine)).Serialize(writer, Order.Sample().Lines[0], new([XmlQualifiedName.Empty])));

    public static string Serializer_round_trip()
    {
        var serializer = new XmlSerializer(typeof(Order));
        var xml = Written(writer => serializer.Serialize(writer, Order.Sample()));
        return Show(xml, serializer.Deserialize(new StringReader(xml)));
    }

    public static string Serializer_with_attributes() =>
        Show(((Stock)new XmlSerializer(typeof(Stock)).Deserialize(new StringReader(Shop))!).Items.Select(item => (item.Name, item.Price)));

    public static string Serializer_errors() =>
        Throws<InvalidOperationException>(() => new XmlSerializer(typeof(Order)).Deserialize(Read("<Order><Id>x</Id></Order>"))).Message;

    public static string Building_with_namespaces() =>
        new XElement(XName.Get("a", "urn:x"), new XAttribute("on", new DateTime(2024, 1, 2)), new XCData("<"), 1.5).ToString();

    public static string XmlDocument_edits()
    {
        var document = new XmlDocument();
        document.LoadXml(Shop);
        document.SelectSingleNode("//item[@price > 3]")!.AppendChild(document.CreateComment("dear"));
        return document.OuterXml;
    }

    public static string XPath() => Show(XDocument.Parse(Shop).XPathEvaluate("concat(sum(//@price), substring(//item, 2, 9999999999))"));

    public static string Malformed() => Throws<XmlException>(() => XDocument.Parse("<a><b></a>")).Message;

    public static async Task<string> Async_reading_with_an_encoding()
    {
        var bytes = Encoding.Latin1.GetBytes("""<?xml version="1.0" encoding="iso-8859-1"?><a>é</a>""");
        return (await XDocument.LoadAsync(new MemoryStream(bytes), default, default)).Root!.Value;
    }

    public static string Schema_validation()
    {
        var (schemas, problems) = (new XmlSchemaSet(), new List<string>());
        schemas.Add(null, Read($"""<schema xmlns="{XmlSchema.Namespace}"><element name="n" type="positiveInteger"/></schema>"""));
        XDocument.Parse("<n>-1</n>").Validate(schemas, (_, problem) => problems.Add(problem.Message));
        return problems.Single();
    }

    public static string Xslt()
    {
        var transform = new XslCompiledTransform();
        transform.Load(Read("""
            <ul x:version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform">
              <x:for-each select="//item">
                <x:sort select="."/>
                <li><x:value-of select="concat(., format-number(@price, '0.00'))"/></li>
              </x:for-each>
            </ul>
            """));
        return Written(writer => transform.Transform(Read(Shop), writer));
    }

    public static string Data_contract() => RoundTrip(new DataContractSerializer(typeof(Order)), Order.Sample());

    public static string Data_contract_json() => RoundTrip(new DataContractJsonSerializer(typeof(Order)), Order.Sample());

    public static string Data_contract_with_private_members() => RoundTrip(new DataContractSerializer(typeof(Account)), new Account());

    private static string RoundTrip(XmlObjectSerializer serializer, object value)
    {
        var stream = new MemoryStream();
        serializer.WriteObject(stream, value);
        stream.Position = 0;
        return Show(Encoding.UTF8.GetString(stream.ToArray()), serializer.ReadObject(stream));
    }

    private static XmlReader Read(string xml) => XmlReader.Create(new StringReader(xml));

    private static string Written(Action<XmlWriter> write)
    {
        var text = new StringBuilder();
        using (var writer = XmlWriter.Create(text, new() { OmitXmlDeclaration = true }))
            write(writer);
        return text.ToString();
    }

    [XmlRoot("shop")]
    public class Stock
    {
        [XmlElement("item")]
        public Item[] Items { get; set; } = [];
    }

    public class Item
    {
        [XmlText]
        public string? Name { get; set; }

        [XmlAttribute("price")]
        public decimal Price { get; set; }
    }

    [DataContract]
    private sealed class Account
    {
        [DataMember]
        private Dictionary<string, DateTimeOffset> _visits = new() { ["first"] = DateTimeOffset.UnixEpoch };

        [DataMember]
        private Version _version = new(1, 2);

        public override string ToString() => Show(_visits.Values, _version);
    }
}
