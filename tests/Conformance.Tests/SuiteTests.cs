using System.Text.RegularExpressions;

namespace ProcessLib.Tests;

internal sealed class SuiteTests
{
    // How many rules each family has.
    private const string Families =
        "ID 5, WIT 3, MSG 22, CAP 11, SPN 5, EXIT 8, STA 6, KRN 10, TMR 3, PRN 3, PKG 7, API 3, RPC 5, APP 5, INS 6, TST 6, KIT 1, TRM 6, SCR 14, " +
        "HOM 5, TPL 7, VFS 56, HTTP 50, ETH 42, DB 14, KV 5, SQL 15, LOG 4, HYP 11, ENC 3, NID 4, NET 10, CON 5, HSK 7, FRM 5, ENV 5, RTR 7, HNS 5, FAK 4";

    private static string[] Checked => [.. ConformanceSuite.Cases.Select(each => each.Rule).Distinct()];

    [Test]
    public void Every_rule_has_either_a_case_or_a_reason()
    {
        var rules = Families.Split(", ").Select(family => family.Split(' '))
            .SelectMany(family => Enumerable.Range(1, int.Parse(family[1])).Select(number => $"{family[0]}-{number}"));

        Assert.That(Checked.Intersect(ConformanceSuite.UncheckedRules.Keys), Is.Empty);
        Assert.That(Checked.Concat(ConformanceSuite.UncheckedRules.Keys), Is.EquivalentTo(rules));
        Assert.That(Checked, Has.Length.AtLeast(200));
        Assert.That(ConformanceSuite.Cases.Select(each => each.ToString()), Is.Unique.IgnoreCase);
    }

    [Test]
    public void Every_case_gives_the_file_and_heading_of_its_rule()
    {
        var lost = ConformanceSuite.Cases.Where(each =>
            each.RuleLocation.Split('#') is not [var file, var anchor]
            || !anchor.Equals(each.Rule, StringComparison.OrdinalIgnoreCase)
            || !File.ReadLines(Repository.PathOf(file)).Contains($"### {each.Rule}"));

        Assert.That(lost, Is.Empty);
        Assert.That(Hosts.Case("MSG-19 order").RuleLocation, Is.EqualTo("spec/kernel.md#msg-19"));
    }

    [Test]
    public async Task A_failure_ends_with_the_path_of_its_rule_beside_the_program()
    {
        await using var node = await Node.StartAsync(Hosts.InProcess());
        await using var session = await ConformanceSession.StartAsync(new(node.HttpUrl!) { Profile = ConformanceProfile.Hyperdrive });
        var page = Path.Combine(AppContext.BaseDirectory, "spec", "kernel.md");

        var failed = await session.RunAsync(Hosts.Case("CAP-9 no forging"));
        var skipped = await session.RunAsync(Hosts.Case("ETH-3 real chain"));

        Assert.That(failed.Detail, Does.EndWith($"\nThe rule is at {page}#cap-9"));
        Assert.That(File.ReadLines(page), Does.Contain("### CAP-9"));
        Assert.That(skipped.Detail, Does.Not.Contain("The rule is at"));
    }

    [Test]
    public void Without_a_copy_beside_the_program_a_failure_names_the_package() => Assert.That(
        Specification.PointTo("SQL-6", Repository.PathOf("docs")),
        Is.EqualTo("The rule is at spec/databases.md#sql-6 in the package ProcessLib.Conformance."));

    [Test]
    public void The_table_of_differences_has_every_rule_on_which_the_profiles_differ()
    {
        var listed = Regex
            .Matches(File.ReadAllText(Repository.PathOf("docs/differences.md")), @"\b[A-Z]+-\d+\b")
            .Select(match => match.Value);
        var differing = ConformanceSuite
            .Cases.Where(each => (each.OnHyperdrive ?? each.NotOnHyperdrive) is not null)
            .Select(each => each.Rule);

        Assert.That(differing.Except(listed), Is.Empty);
    }

    [Test]
    public async Task The_hyperdrive_profile_expects_other_results_and_skips_what_could_harm()
    {
        var options = Hosts.InProcess();
        await using var node = await Node.StartAsync(options);
        await using var peer = await Node.StartAsync(options with { Name = "peer.dev" });
        await using var session = await ConformanceSession.StartAsync(
            new(node.HttpUrl!) { PeerUrl = peer.HttpUrl, Profile = ConformanceProfile.Hyperdrive });

        // MSG-18 waits for a trap, so here it could fail only by running out its time.
        foreach (
            var each in ConformanceSuite.Cases.Where(each =>
                (each.OnHyperdrive ?? each.NotOnHyperdrive) is not null && each.Rule != "MSG-18"))
        {
            var result = await session.RunAsync(each);
            Assert.That(result.Outcome, Is.EqualTo(each.OnHyperdrive is null ? CaseOutcome.Skipped : CaseOutcome.Failed), each.ToString());
            Assert.That(result.Detail, Does.Not.StartWith("Still waiting"), each.ToString());
        }
    }

    [TestCase("CON-1 two nodes", "--peer-url")]
    [TestCase("ETH-3 real chain", "--rpc")]
    [TestCase("HTTP-24 password hash", "--password")]
    public async Task A_case_that_lacks_something_is_skipped_with_the_reason(string name, string reason)
    {
        await using var node = await Node.StartAsync(Hosts.InProcess());
        await using var session = await ConformanceSession.StartAsync(new(node.HttpUrl!) { Password = null });

        var result = await session.RunAsync(Hosts.Case(name));

        Assert.That(result.Outcome, Is.EqualTo(CaseOutcome.Skipped));
        Assert.That(result.Detail, Does.Contain(reason));
    }

    [Test]
    public async Task A_session_leaves_no_package_process_or_file()
    {
        await using var node = await Node.StartAsync(Hosts.InProcess());
        var (packages, processes) = (node.GetPackages(), node.GetProcesses().Keys.ToList());
        var leavers = new CaseFilter(["VFS-47", "DB-1", "INS-1", "INS-6", "PKG-1", "STA-2", "SPN-1", "TRM-6"]);

        await using (var session = await ConformanceSession.StartAsync(new(node.HttpUrl!)))
        {
            var results = await Task.WhenAll(ConformanceSuite.Cases.Where(leavers.Matches).Select(each => session.RunAsync(each)));
            Assert.That(results.Select(result => result.Detail), Is.Not.Empty.And.All.Empty);
        }

        Assert.That(node.GetPackages(), Is.EquivalentTo(packages));
        Assert.That(node.GetProcesses().Keys, Is.EquivalentTo(processes));
        Assert.That(Directory.GetFiles(node.Home, "*", SearchOption.AllDirectories).Where(file => file.Contains("suite.test")), Is.Empty);
    }

    [Test]
    public async Task When_the_node_goes_away_cases_fail_at_once_and_the_leftovers_are_named()
    {
        await using var node = await Node.StartAsync(Hosts.InProcess());
        var session = await ConformanceSession.StartAsync(new(node.HttpUrl!));
        await node.DisposeAsync();

        var result = await session.RunAsync(Hosts.Case("MSG-19 order"));

        Assert.That(result.Outcome, Is.EqualTo(CaseOutcome.Failed));
        Assert.That(result.Detail, Does.Not.StartWith("Still waiting"));
        await Assert.ThatAsync(
            async () => await session.DisposeAsync(),
            Throws.TypeOf<ConformanceException>().With.Message.Contains("may still be installed"));
    }
}
