using System.Globalization;
using System.Text;
using ProcessLib.ReferenceHost;

namespace ProcessLib.Testing;

internal enum Happening
{
    Request,
    Response,
    Lost,
    Note,
    Fault,

    /// <summary>It is in the trace, and would only crowd a diagram.</summary>
    Detail,
}

/// <summary>One line of a run's trace.</summary>
/// <param name="Time">Virtual ticks since the start.</param>
/// <param name="Kind">What it is.</param>
/// <param name="From">An address, a node's name, or <see cref="Test"/>.</param>
/// <param name="To">Where a message went.</param>
/// <param name="Text">What happened, on one line.</param>
internal sealed record TraceEvent(long Time, Happening Kind, string From, string? To, string Text)
{
    public const string Test = "test";

    private const int ShownBytes = 160;

    public string When => string.Create(CultureInfo.InvariantCulture, $"{(decimal)Time / TimeSpan.TicksPerSecond:0.000000} s");

    /// <summary>The start of some bytes. What is cut off or unreadable is there as a checksum, so that a difference still shows.</summary>
    public static string Show(ReadOnlySpan<byte> bytes)
    {
        var text = Encoding.UTF8.GetString(bytes[..Math.Min(bytes.Length, ShownBytes)]);
        var plain = string.Concat(text.Select(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029' ? '?' : letter));
        return bytes.Length <= ShownBytes && plain == text && !text.Contains('\uFFFD') ? text : $"{plain}… {Sum(bytes)}";
    }

    public static string Show(ReadOnlyMemory<byte> body, Blob? blob) =>
        blob is { Bytes.IsEmpty: false } ? $"{Show(body.Span)} + blob {Sum(blob.Bytes.Span)}" : Show(body.Span);

    public static string Show(string text) => Show(Encoding.UTF8.GetBytes(text));

    public override string ToString() => Kind switch
    {
        Happening.Request => $"{When}  {From} asks {To}: {Text}",
        Happening.Response => $"{When}  {From} answers {To}: {Text}",
        Happening.Lost => $"{When}  lost from {From} to {To}: {Text}",
        _ => $"{When}  {From} {Text}",
    };

    private static string Sum(ReadOnlySpan<byte> bytes) => $"({bytes.Length} bytes, {Checksum.Of(bytes):x8})";
}
