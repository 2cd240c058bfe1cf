using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml;
using System.Xml.Linq;
using ProcessLib.Conformance;

namespace ProcessLib.Kit;

/// <summary>Shows a run's progress, and then gives its results as a table and as files, in the order of the suite.</summary>
internal sealed class ConformanceReport(List<ConformanceCase> cases, CaseFilter known, Screen screen)
{
    private const string Stale = "It passed, but is a known failure. Take it off the list.";
    private const int ProgressLines = 10;

    private readonly Lock _gate = new();
    private readonly List<CaseResult> _results = [];
    private readonly long _start = Stopwatch.GetTimestamp();
    private bool _isFinished;

    /// <summary>Why the run failed, or null if it did not.</summary>
    public string? Problem =>
        _results.Count(FailsTheRun) is > 0 and var count ? $"{count} of {_results.Count} cases did not go as expected."
        : _results.All(result => result.Outcome == CaseOutcome.Skipped) ? "Every case was skipped, so nothing was checked."
        : null;

    public void Add(CaseResult result)
    {
        lock (_gate)
        {
            if (_isFinished)
                return;
            _results.Add(result);
            if (FailsTheRun(result))
                screen.Print($"FAILED {result.Case}: {result.Case.Statement}\n  {Explain(result).Replace("\n", "\n  ")}\n");
            if (_results.Count * ProgressLines / cases.Count > (_results.Count - 1) * ProgressLines / cases.Count)
                screen.Say($"{_results.Count} of {cases.Count} done, {_results.Count(FailsTheRun)} failed");
        }
    }

    /// <summary>Gives the results that it has, once. After an interrupt, those are not all.</summary>
    public void Finish(string? jsonFile, string? junitFile)
    {
        lock (_gate)
        {
            if (!_isFinished)
                Write(jsonFile, junitFile);
            _isFinished = true;
        }
    }

    private static string Explain(CaseResult result) => result.Outcome == CaseOutcome.Passed ? Stale : result.Detail;

    private static string Legal(string text) => string.Concat(text.Select(each => XmlConvert.IsXmlChar(each) ? each : '?'));

    private void Write(string? jsonFile, string? junitFile)
    {
        _results.Sort((one, other) => cases.IndexOf(one.Case) - cases.IndexOf(other.Case));
        foreach (
            var reason in _results
                .Where(result => result.Outcome == CaseOutcome.Skipped)
                .GroupBy(result => result.Detail, result => result.Case))
            screen.Print($"Skipped {string.Join(", ", reason)}: {reason.Key}");

        Row("Area", "Rules", "Passed", "Failed", "Known", "Skipped");
        foreach (var area in _results.GroupBy(result => result.Case.Area))
            Row(area.Key, area);
        Row("total", _results);
        if (_results.Count < cases.Count)
            screen.Say($"Interrupted after {_results.Count} of {cases.Count} cases. The others are in no result.");
        screen.Say($"It took {Stopwatch.GetElapsedTime(_start).TotalSeconds:0.0} s.");

        if (jsonFile is not null)
            File.WriteAllText(jsonFile, ToJson().ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n");
        if (junitFile is not null)
            File.WriteAllText(junitFile, $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{ToJUnit()}\n");
    }

    private bool FailsTheRun(CaseResult result) => result.Outcome == (known.Matches(result.Case) ? CaseOutcome.Passed : CaseOutcome.Failed);

    private bool IsExcused(CaseResult result) => result.Outcome == CaseOutcome.Failed && !FailsTheRun(result);

    private void Row(string area, IEnumerable<CaseResult> results) => Row(
        area,
        results.Where(result => result.Outcome != CaseOutcome.Skipped).DistinctBy(result => result.Case.Rule).Count(),
        results.Count(result => result.Outcome == CaseOutcome.Passed && !FailsTheRun(result)),
        results.Count(FailsTheRun),
        results.Count(IsExcused),
        results.Count(result => result.Outcome == CaseOutcome.Skipped));

    private void Row(string area, object rules, object passed, object failed, object excused, object skipped) =>
        screen.Print($"{area,-10}{rules,7}{passed,8}{failed,8}{excused,7}{skipped,9}");

    private JsonArray ToJson() => [.. _results.Select(result => new JsonObject
    {
        ["rule"] = result.Case.Rule,
        ["case"] = result.Case.ToString(),
        ["outcome"] = result.Outcome.ToString().ToLowerInvariant(),
        ["spec"] = result.Case.RuleLocation,
    })];

    private XElement ToJUnit() => new("testsuites", Totals(_results), _results.GroupBy(result => result.Case.Area).Select(area =>
        new XElement("testsuite", new XAttribute("name", area.Key), Totals(area), area.Select(result => new XElement(
            "testcase",
            new XAttribute("classname", area.Key),
            new XAttribute("name", result.Case),
            new XAttribute("time", Math.Round(result.Elapsed.TotalSeconds, 3)),
            FailsTheRun(result) ? new XElement("failure", new XAttribute("message", result.Case.Statement), Legal(Explain(result)))
            : result.Outcome == CaseOutcome.Passed ? null
            : new XElement("skipped", new XAttribute("message", IsExcused(result) ? "A known failure." : result.Detail)))))));

    private XAttribute[] Totals(IEnumerable<CaseResult> results) =>
    [
        new("tests", results.Count()),
        new("failures", results.Count(FailsTheRun)),
        new("skipped", results.Count(result => result.Outcome == CaseOutcome.Skipped || IsExcused(result))),
    ];
}
