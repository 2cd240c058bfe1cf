namespace ProcessLib.Tests;

/// <summary>Nothing here opens a socket: the policy decides, or it is given a resolver and a dialler that only take notes.</summary>
public sealed class AddressPolicyTests
{
    private readonly List<string> _dialled = [];

    [SetUp]
    public void Forget() => _dialled.Clear();

    [TestCase("169.254.1.2", AddressKinds.LinkLocal)]
    [TestCase("::ffff:169.254.1.2", AddressKinds.LinkLocal)]
    [TestCase("64:ff9b::169.254.1.2", AddressKinds.LinkLocal)]
    [TestCase("fe80::1%2", AddressKinds.LinkLocal)]
    [TestCase("127.9.9.9", AddressKinds.Loopback)]
    [TestCase("0.0.0.0", AddressKinds.Loopback)]
    [TestCase("::", AddressKinds.Loopback)]
    [TestCase("::ffff:127.0.0.1", AddressKinds.Loopback)]
    [TestCase("172.31.0.1", AddressKinds.Private)]
    [TestCase("fd12::1", AddressKinds.Private)]
    [TestCase("203.0.113.1", AddressKinds.Public)]
    [TestCase("2001:db8::1", AddressKinds.Public)]
    public void Kinds(string address, AddressKinds kind) => Assert.That(AddressPolicy.KindOf(IPAddress.Parse(address)), Is.EqualTo(kind));

    [TestCase("169.254.1.2")]
    [TestCase("[fe80::1]")]
    [TestCase("2851995906")]
    [TestCase("name.invalid")]
    public void By_default_a_link_local_address_is_never_dialled(string host)
    {
        var error = Assert.CatchAsync<IOException>(() => Connect(new(), host, "169.254.1.2"));
        Assert.That(error.Message, Does.Contain("address policy"));
        Assert.That(_dialled, Is.Empty);
    }

    [Test]
    public async Task Of_a_names_addresses_only_an_allowed_one_is_dialled()
    {
        await Connect(new(), "name.invalid", "169.254.1.2", "203.0.113.1");
        await Connect(new() { Allow = AddressKinds.LinkLocal }, "name.invalid", "203.0.113.1", "169.254.1.2");
        Assert.That(_dialled, Is.EqualTo(new[] { "203.0.113.1:80", "169.254.1.2:80" }));
    }

    [Test]
    public void With_nothing_allowed_no_name_is_looked_up() =>
        Assert.CatchAsync<IOException>(() => Connect(new() { Allow = AddressKinds.None }, "name.invalid", "would fail to parse"));

    [Test]
    public async Task An_address_that_is_silent_gives_way_to_one_of_the_other_family()
    {
        var clock = new Microsoft.Extensions.Time.Testing.FakeTimeProvider();
        var dials = System.Threading.Channels.Channel.CreateUnbounded<(string To, TaskCompletionSource<Stream> Outcome)>();
        var policy = new AddressPolicy(new())
        {
            Time = clock,
            Resolve = (_, _) =>
                Task.FromResult(Array.ConvertAll(["2001:db8::1", "2001:db8::2", "192.0.2.1", "192.0.2.2"], IPAddress.Parse)),
            Dial = (endpoint, _) =>
            {
                var outcome = new TaskCompletionSource<Stream>();
                dials.Writer.TryWrite((endpoint.Address.ToString(), outcome));
                return new(outcome.Task);
            },
        };
        var connecting = policy.ConnectAsync(new DnsEndPoint("name.invalid", 80), default).AsTask();

        var silent = await Next("2001:db8::1");
        clock.Advance(TimeSpan.FromMilliseconds(249));
        Assert.That(dials.Reader.Count, Is.Zero);
        clock.Advance(TimeSpan.FromMilliseconds(1));
        (await Next("192.0.2.1")).SetException(new System.Net.Sockets.SocketException());
        var (winner, late) = (new MemoryStream(), new Watched());
        (await Next("2001:db8::2")).SetResult(winner);

        Assert.That(await connecting, Is.SameAs(winner));
        silent.SetResult(late);
        await late.Disposed.Task.WaitAsync(WebUser.Patience);
        Assert.That((dials.Reader.Count, winner.CanRead), Is.EqualTo((0, true)));

        async Task<TaskCompletionSource<Stream>> Next(string expected)
        {
            var (to, outcome) = await dials.Reader.ReadAsync().AsTask().WaitAsync(WebUser.Patience);
            Assert.That(to, Is.EqualTo(expected));
            return outcome;
        }
    }

    private async Task Connect(HttpClientOptions options, string host, params string[] answers)
    {
        var policy = new AddressPolicy(options)
        {
            Resolve = (_, _) => Task.FromResult(Array.ConvertAll(answers, IPAddress.Parse)),
            Dial = (endpoint, _) =>
            {
                _dialled.Add(endpoint.ToString());
                return new(Stream.Null);
            },
        };
        await policy.ConnectAsync(new DnsEndPoint(host, 80), default);
    }

    private sealed class Watched : MemoryStream
    {
        public TaskCompletionSource Disposed { get; } = new();

        protected override void Dispose(bool disposing)
        {
            Disposed.TrySetResult();
            base.Dispose(disposing);
        }
    }
}
