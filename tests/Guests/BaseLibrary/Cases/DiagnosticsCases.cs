using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Diagnostics.Tracing;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Text.RegularExpressions;

namespace BaseLibrary;

public static class DiagnosticsCases
{
    [Gives("DiagnosticsCases.cs:line 16")]
    public static string Line_of_an_exception() => Places(Throws<FormatException>(Fail)).First();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Fail() => throw new FormatException("failed");

    public static string Lines_once_optimized() => Hot(() => Places(Throws<FormatException>(Fail)).First());

    public static async Task<string> Lines_across_await() => Show(Places(await ThrowsAsync<FormatException>(FailLaterAsync)));

    public static string Lines_after_a_rethrow() =>
        Show(Places(Throws<FormatException>(() => ExceptionDispatchInfo.Throw(Throws<FormatException>(Fail)))));

    public static string Lines_in_generic_code() => Show(Places(Throws<FormatException>(() => Call<int, string>(Fail))));

    public static string Current_frame()
    {
        var frame = new StackTrace(fNeedFileInfo: true).GetFrame(0)!;
        return Show(frame.GetMethod()!.Name, Path.GetFileName(frame.GetFileName()), frame.GetFileLineNumber(), frame.GetFileColumnNumber());
    }

    public static string Target_site_and_source() => Show(Throws<FormatException>(Fail).TargetSite, Throws<FormatException>(Fail).Source);

    [Gives("orders=3")]
    public static string Meter_counts() => Measured(meter => meter.CreateCounter<int>("orders").Add(3));

    public static string Meter_observes() => Measured(meter =>
    {
        meter.CreateHistogram<int>("sizes").Record(8, new KeyValuePair<string, object?>("kind", "a"));
        meter.CreateObservableGauge("depth", () => 4);
    });

    public static string Activities()
    {
        using var source = new ActivitySource("cases");
        using var listener = new ActivityListener
        {
            ShouldListenTo = candidate => candidate == source,
            Sample = (ref _) => ActivitySamplingResult.AllData,
        };
        ActivitySource.AddActivityListener(listener);
        using var outer = source.StartActivity("outer")!.AddBaggage("user", "ada");
        using var inner = source.StartActivity("inner")!;
        return Show(inner.Parent!.DisplayName, inner.TraceId == outer.TraceId, inner.Id!.Length, inner.GetBaggageItem("user"));
    }

    public static string Trace_source()
    {
        var text = new StringWriter();
        var source = new TraceSource("cases", SourceLevels.Warning) { Listeners = { new TextWriterTraceListener(text) } };
        source.TraceEvent(TraceEventType.Error, 3, "bad {0}", 1);
        source.TraceInformation("quiet");
        return text.ToString();
    }

    public static string Event_source()
    {
        using var source = new EventSource("Cases");
        using var listener = new Listener();
        var names = new List<string?>();
        listener.EventWritten += (_, written) => names.Add(written.EventName);
        listener.EnableEvents(source, EventLevel.Verbose);
        source.Write("Started");
        return Show(names);
    }

    private static async Task FailLaterAsync()
    {
        await Task.Yield();
        Fail();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (T1?, T2?) Call<T1, T2>(Action action)
    {
        action();
        return default;
    }

    // The folder is left out, as a Release build hides it.
    private static IEnumerable<string> Places(Exception error) =>
        Regex.Matches(error.StackTrace!, @"DiagnosticsCases\.cs:line \d+").Select(match => match.Value).DefaultIfEmpty(error.StackTrace!);

    private static string Measured(Action<Meter> measure)
    {
        using var meter = new Meter("cases");
        using var listener = new MeterListener();
        var seen = new List<string>();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == meter)
                listener.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<int>((instrument, value, _, _) => seen.Add($"{instrument.Name}={value}"));
        listener.Start();
        measure(meter);
        listener.RecordObservableInstruments();
        return string.Join(' ', seen);
    }

    private sealed class Listener : EventListener;
}
