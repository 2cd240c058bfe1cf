using System.Globalization;
using System.Text;

namespace ProcessLib.Conformance;

internal sealed record Cap(string Issuer, string Params);

/// <summary>
/// The one record that passes between the suite and a probe: a step to take, its result, or a message that arrived.
/// As an expectation, it checks only the members that are set.
/// </summary>
internal sealed record Msg
{
    public string? Kind { get; init; }

    /// <summary>The target of what is sent or failed to be, or the source of what arrived.</summary>
    public string? Peer { get; init; }

    public Bytes? Body { get; init; }

    public Bytes? Blob { get; init; }

    public string? Mime { get; init; }

    public string? Metadata { get; init; }

    public Bytes? Context { get; init; }

    public bool? Inherit { get; init; }

    /// <summary>The seconds of <c>expects-response</c>.</summary>
    public int? Timeout { get; init; }

    public Cap[]? Caps { get; init; }

    public Msg[] Parts { get; init; } = [];

    public static Msg Decode(string text)
    {
        var position = 0;
        return Read(text, ref position);
    }

    /// <summary>
    /// Each field is <c>length:text</c>, or <c>-</c> for none. JSON would cost each new probe more than its whole case does.
    /// </summary>
    public string Encode() => Write(new StringBuilder()).ToString();

    private static Msg Read(string text, ref int position)
    {
        var at = position;
        var message = new Msg
        {
            Kind = Field(),
            Peer = Field(),
            Body = Data(),
            Blob = Data(),
            Mime = Field(),
            Metadata = Field(),
            Context = Data(),
            Inherit = Field() is not null,
            Timeout = Field() is { } seconds ? Number(seconds) : null,
            Caps = new Cap[Number(Field()!)],
        };
        for (var i = 0; i < message.Caps.Length; i++)
            message.Caps[i] = new Cap(Field()!, Field()!);
        var parts = new Msg[Number(Field()!)];
        for (var i = 0; i < parts.Length; i++)
            parts[i] = Read(text, ref at);
        position = at;
        return message with { Parts = parts };

        Bytes? Data() => Field() is { } raw ? new Bytes(raw) : null;

        string? Field()
        {
            var start = at++;
            if (text[start] == '-')
                return null;
            while (text[at] != ':')
                at++;
            var length = Number(text[start..at]);
            at += 1 + length;
            return text.Substring(at - length, length);
        }
    }

    private static int Number(string digits)
    {
        var number = 0;
        foreach (var digit in digits)
            number = (number * 10) + (digit - '0');
        return number;
    }

    private static string Digits(int number) => number.ToString(CultureInfo.InvariantCulture);

    private StringBuilder Write(StringBuilder text)
    {
        Field(Kind);
        Field(Peer);
        Field(Body?.Raw);
        Field(Blob?.Raw);
        Field(Mime);
        Field(Metadata);
        Field(Context?.Raw);
        Field(Inherit == true ? "" : null);
        Field(Timeout is { } seconds ? Digits(seconds) : null);
        Field(Digits(Caps?.Length ?? 0));
        foreach (var cap in Caps ?? [])
        {
            Field(cap.Issuer);
            Field(cap.Params);
        }

        Field(Digits(Parts.Length));
        foreach (var part in Parts)
            part.Write(text);
        return text;

        void Field(string? value) => _ = value is null ? text.Append('-') : text.Append(Digits(value.Length)).Append(':').Append(value);
    }
}
