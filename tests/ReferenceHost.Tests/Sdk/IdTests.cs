namespace ProcessLib.Tests;

public sealed class IdTests
{
    [TestCase("a:b:c", IdFormatError.MissingNodeId)]
    [TestCase("n@m@a:b:c", IdFormatError.TooManyAts)]
    [TestCase("@@a", IdFormatError.TooManyAts)]
    [TestCase("@a:b", IdFormatError.MissingNodeId)]
    [TestCase("n@a:b", IdFormatError.MissingField)]
    [TestCase("n@:b:c:d", IdFormatError.TooManyColons)]
    [TestCase("n@a::c", IdFormatError.MissingField)]
    public void An_address_is_checked_in_upstreams_order(string text, IdFormatError expected)
    {
        var error = Assert.Throws<IdFormatException>(() => Address.Parse(text))!;
        Assert.That(error.Error, Is.EqualTo(expected));
        Assert.That(error.Message, Does.Contain(text).And.Contain("node@process:package:publisher"));
        Assert.That(Address.TryParse(text, out _), Is.False);
    }

    [TestCase("n.os@a-1:b:c.os", true)]
    [TestCase("n.os@my_app:b:c", false)]
    [TestCase("N.os@a:b:c", false)]
    [TestCase("n.os@a:b.c:d", false)]
    public void Parsing_checks_shape_and_validity_is_separate(string text, bool valid)
    {
        var address = Address.Parse(text);
        Assert.That((address.ToString(), address.IsValid), Is.EqualTo((text, valid)));
        Assert.That(address, Is.EqualTo(new Address(address.Node, new ProcessId(address.Process.Name, address.Package))));
    }

    [Test]
    public void A_part_cannot_smuggle_a_separator() => Assert.Throws<ArgumentException>(() => _ = new ProcessId("a:b", "c", "d"));

    [TestCase("""{"kind": "read", "drive": "/a"}""", """{"drive":"\/a","kind":"read"}""", true)]
    [TestCase("1.0", "1e0", true)]
    [TestCase("1.0", "1", false)]
    [TestCase("[1,2]", "[2,1]", false)]
    [TestCase("""["a,b"]""", """["a","b"]""", false)]
    [TestCase(" \"messaging\" ", "\"messaging\"", true)]
    [TestCase("not json", "null", false)]
    [TestCase("not json", "also not", false)]
    [TestCase("1 2", "1", false)]
    [TestCase("", "", true)]
    public void Capabilities_compare_params_as_JSON(string left, string right, bool equal)
    {
        var issuer = Address.Parse("n.os@a:b:c");
        HashSet<Capability> set = [new Capability(issuer, left)];
        Assert.That(set.Contains(new Capability(issuer, right)), Is.EqualTo(equal));
    }

    [Test]
    public void Timeouts_round_up_and_saturate()
    {
        static ulong? Seconds(TimeSpan time) => new Request(Address.Parse("n@a:b:c"), "") { Timeout = time }.TimeoutSeconds;
        Assert.That(Seconds(TimeSpan.FromMilliseconds(1)), Is.EqualTo(1));
        Assert.That(Seconds(TimeSpan.FromSeconds(2)), Is.EqualTo(2));
        Assert.That(Seconds(TimeSpan.MaxValue), Is.EqualTo(ulong.MaxValue));
        Assert.That(Seconds(Timeout.InfiniteTimeSpan), Is.EqualTo(ulong.MaxValue));
        Assert.Throws<ArgumentOutOfRangeException>(() => Seconds(TimeSpan.FromSeconds(-2)));
    }
}
