using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Diagnostics.Tracing;

namespace BaseLibrary;

public static class DiagnosticsCases
{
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
