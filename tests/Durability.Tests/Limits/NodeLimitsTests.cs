using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;

namespace ProcessLib.Durability.Tests;

public sealed partial class NodeLimitsTests
{
    private static readonly PropertyInfo[] Members = typeof(NodeLimits).GetProperties();

    [Test]
    public void The_docs_name_every_limit_with_its_default()
    {
        var rows = Row().Matches(File.ReadAllText(Repository.PathOf("docs/limits.md"))).Select(row => $"{row.Groups[1]} = {row.Groups[2]}");
        Assert.That(
            rows,
            Is.EquivalentTo(Members.Select(limit => $"{limit.Name} = {Spell(limit.Name, limit.GetValue(new NodeLimits()))}")));
    }

    [Test]
    public void Every_value_out_of_range_is_named_before_the_home_is_touched([Values(0, -1)] int value)
    {
        using var folder = new TempFolder();
        var limits = new NodeLimits();
        foreach (var limit in Members)
            limit.SetValue(limits, TypeOf(limit) == typeof(TimeSpan) ? TimeSpan.FromMilliseconds(value) : As(limit, value));

        var refusal = Assert.ThrowsAsync<NodeStartException>(() =>
            Node.StartAsync(new() { Home = folder.PathOf("home"), Limits = limits }));

        var unnamed = Members
            .Select(limit => limit.Name)
            .Where(name => !refusal.Message.Contains($"NodeLimits.{name} is ", StringComparison.Ordinal));
        Assert.That(unnamed, Is.EqualTo(value == 0 ? [nameof(NodeLimits.MaxSqliteMemoryBytes)] : Array.Empty<string>()));
        Assert.That(folder.PathOf("home"), Does.Not.Exist);
    }

    [Test]
    public void A_wait_that_no_timer_can_take_is_refused() => Assert.That(
        () => Node.StartAsync(new() { Limits = new() { MaxSendWait = TimeSpan.FromDays(31) } }),
        Throws.TypeOf<NodeStartException>().With.Message.EqualTo("NodeLimits.MaxSendWait is 31.00:00:00. Make it at most 30 days."));

    [Test]
    public async Task A_node_works_with_every_limit_at_its_greatest()
    {
        var limits = new NodeLimits();
        foreach (var limit in Members)
            limit.SetValue(
                limits,
                Activator.CreateInstance(TypeOf(limit)) switch
                {
                    int => int.MaxValue,
                    long => long.MaxValue,
                    double => double.MaxValue,
                    _ => (object)TimeSpan.FromDays(30),
                });
        using var home = new TempFolder();
        await using var node = await Node.StartAsync(
            Store.OptionsFor(home.Path) with
            {
                Limits = limits,
                Http = new() { Port = 0 },
                Net = new() { TcpPort = 0 },
            });
        await GuestStore.InstallAsync(node);

        foreach (var store in Store.All)
            Assert.That((await store.WriteAsync(node, 1), await store.ReadAsync(node)), Is.EqualTo(((string?)null, store.Describe(1))));
        using var user = await WebUser.LogInAsync(node);
        Assert.That(await user.WaitForAsync("/apps"), Is.EqualTo((200, "[]")));
    }

    private static Type TypeOf(PropertyInfo limit) => Nullable.GetUnderlyingType(limit.PropertyType) ?? limit.PropertyType;

    private static object As(PropertyInfo limit, int value) => Convert.ChangeType(value, TypeOf(limit), CultureInfo.InvariantCulture);

    private static string Spell(string name, object? value)
    {
        if (value is null)
            return "None";
        if (value is TimeSpan time)
            return time.Milliseconds == 0 ? $"{(long)time.TotalSeconds} s" : $"{(long)time.TotalMilliseconds} ms";
        var number = Convert.ToInt64(value, CultureInfo.InvariantCulture);
        return !name.EndsWith("Bytes", StringComparison.Ordinal) ? number.ToString("N0", CultureInfo.InvariantCulture)
            : number % (1 << 30) == 0 ? $"{number >> 30} GiB"
            : number % (1 << 20) == 0 ? $"{number >> 20} MiB"
            : number % (1 << 10) == 0 ? $"{number >> 10} KiB"
            : $"{number} B";
    }

    [GeneratedRegex(@"^\| `(\w+)` \| ([^|]+) \|", RegexOptions.Multiline)]
    private static partial Regex Row();
}
