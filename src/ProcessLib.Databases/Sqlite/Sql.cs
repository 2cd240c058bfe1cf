using System.ComponentModel;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace ProcessLib.Databases;

/// <summary>
/// SQL written as an interpolated string, whose holes become parameters and never text: <c>$"SELECT * FROM t WHERE name = {name}"</c>.
/// A hole can also be another <see cref="Sql"/>, or a list for <c>IN {list}</c>. The instance members are for the compiler.
/// </summary>
[InterpolatedStringHandler]
public sealed class Sql
{
    /// <summary>Marks a hole in the text, where SQL cannot have this character.</summary>
    internal const char Hole = '\0';

    private const string NoSuchHole = "A SQL hole cannot hold this type. Give a number, a string or bytes, or implement IWireText.";

    private readonly StringBuilder _text;
    private readonly List<byte[]> _values;

    /// <summary>Starts an empty statement.</summary>
    public Sql(int literalLength, int formattedCount) =>
        (_text, _values) = (new(literalLength + (16 * formattedCount)), new(formattedCount));

    internal string Text => _text.ToString();

    /// <summary>The JSON of each hole's value.</summary>
    internal List<byte[]> Values => _values;

    /// <summary>Takes text as SQL, for a schema kept in a file or a table's name. Never give it text from a user.</summary>
    public static Sql Raw(string text)
    {
        var sql = new Sql(0, 0);
        sql.AppendLiteral(text);
        return sql;
    }

    /// <summary>
    /// A string parameter as a Rust process sends it: a BLOB if it looks like base64, and otherwise TEXT. Use it to match what one stored.
    /// </summary>
    public static Sql Untyped(string value)
    {
        var sql = new Sql(0, 1);
        sql.Add(Json.Serialize(value));
        return sql;
    }

    /// <summary>
    /// A time as SQLite's <c>CURRENT_TIMESTAMP</c> and <c>datetime()</c> spell it: in UTC, and cut to the second. Use it with a column that
    /// they fill. A plain <see cref="DateTimeOffset"/> has another spelling, and the two do not compare by time.
    /// </summary>
    public static Sql Timestamp(DateTimeOffset? time)
    {
        var sql = new Sql(0, 1);
        sql.AppendFormatted(time?.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture));
        return sql;
    }

    /// <summary>Adds SQL text.</summary>
    public void AppendLiteral(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        _text.Append(
            text.Contains(Hole)
                ? throw new ArgumentException("SQL text cannot hold a NUL character. Pass it in a hole.", nameof(text))
                : text);
    }

    /// <summary>Adds other SQL, with its parameters.</summary>
    public void AppendFormatted(Sql fragment)
    {
        ArgumentNullException.ThrowIfNull(fragment);
        _text.Append(fragment.Text);
        _values.AddRange(fragment._values);
    }

    /// <summary>Adds TEXT.</summary>
    public void AppendFormatted(string? value)
    {
        // The node binds text that looks like base64 as the bytes that it decodes to (SQL-6). So such text is encoded once more.
        _text.Append("CAST(");
        Add(value is null ? null : Json.Serialize(MayBeBase64(value) ? Convert.ToBase64String(Encoding.UTF8.GetBytes(value)) : value));
        _text.Append(" AS TEXT)");
    }

    /// <summary>Adds TEXT of one character.</summary>
    public void AppendFormatted(char? value) => AppendFormatted(value?.ToString());

    /// <summary>Adds an INTEGER.</summary>
    public void AppendFormatted(long? value) => Add(value is { } number ? Json.Serialize(number) : null);

    /// <summary>
    /// Adds an INTEGER with the same 64 bits, so one above <see cref="long.MaxValue"/> is negative to SQL, and reads back exactly.
    /// </summary>
    public void AppendFormatted(ulong? value) => AppendFormatted(unchecked((long?)value));

    /// <summary>Adds a REAL, which must be finite.</summary>
    public void AppendFormatted(double? value) => Add(
        value is not { } number ? null
        : double.IsFinite(number) ? Json.Serialize(number)
        : throw new ArgumentOutOfRangeException(nameof(value), "NaN and infinities cannot be sent to SQLite. Use null."));

    /// <summary>
    /// Adds an INTEGER or a REAL, so that SQL compares it as a number. One that a REAL might change is TEXT: a fraction of over 12 digits,
    /// under a thousandth, or over a billion.
    /// </summary>
    public void AppendFormatted(decimal? value)
    {
        var text = value?.ToString(CultureInfo.InvariantCulture);
        if (value is { } whole && decimal.IsInteger(whole) && whole is >= long.MinValue and <= long.MaxValue)
            AppendFormatted((long)whole);
        else if (value is { } fraction && SurvivesAsReal(fraction, text!))
            Add(Encoding.UTF8.GetBytes(text!));
        else
            AppendFormatted(text);
    }

    /// <summary>Adds an INTEGER, or TEXT if it passes 64 bits.</summary>
    public void AppendFormatted(BigInteger? value)
    {
        if (value is { } number && number >= long.MinValue && number <= long.MaxValue)
            AppendFormatted((long)number);
        else
            AppendFormatted(value is { } large ? Encoding.UTF8.GetString(Json.Serialize(large)) : null);
    }

    /// <summary>Adds the INTEGER 1 or 0.</summary>
    public void AppendFormatted(bool? value) => Add(value is { } flag ? Json.Serialize(flag) : null);

    /// <summary>Adds a BLOB.</summary>
    public void AppendFormatted(byte[]? value) => Add(value is null ? null : Json.Serialize(Convert.ToBase64String(value)));

    /// <summary>Adds a BLOB.</summary>
    public void AppendFormatted(ReadOnlyMemory<byte> value) => Add(Json.Serialize(Convert.ToBase64String(value.Span)));

    /// <summary>Adds TEXT.</summary>
    public void AppendFormatted(Guid? value) => AppendFormatted(value?.ToString());

    /// <summary>Adds TEXT in UTC and of a fixed width, which sorts by time and which SQLite's date functions read.</summary>
    public void AppendFormatted(DateTimeOffset? value) => AppendFormatted(value?.UtcDateTime.ToString("O"));

    /// <summary>Adds TEXT.</summary>
    public void AppendFormatted(Address? value) => AppendFormatted(value?.ToString());

    /// <summary>Adds TEXT, as SQLite's <c>CURRENT_DATE</c> spells it.</summary>
    public void AppendFormatted(DateOnly? value) => AppendFormatted(value is { } date ? Rfc3339.Format(date) : null);

    /// <summary>Adds TEXT, as SQLite's <c>CURRENT_TIME</c> spells it, and a fraction if there is one.</summary>
    public void AppendFormatted(TimeOnly? value) => AppendFormatted(value is { } time ? Rfc3339.Format(time) : null);

    /// <summary>Adds TEXT, such as an <c>EthAddress</c> or an <c>EthHash</c> in lower case.</summary>
    public void AppendFormatted(IWireText? value) => AppendFormatted(value?.ToWireText());

    /// <summary>Is there so that the compiler's error for any other type says what to do.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [Obsolete(NoSuchHole, error: true)]
    public void AppendFormatted(object? value) => throw new NotSupportedException(NoSuchHole);

    /// <summary>Adds the name of a <c>[Wire]</c> enum's member, as TEXT.</summary>
    public void AppendFormatted<[WireType] T>(T value)
        where T : struct, Enum => AppendFormatted(Json.Deserialize<string>(Json.Serialize(value)));

    /// <inheritdoc cref="AppendFormatted{T}(T)"/>
    public void AppendFormatted<[WireType] T>(T? value)
        where T : struct, Enum => AppendFormatted(value is { } member ? Json.Deserialize<string>(Json.Serialize(member)) : null);

    /// <summary>Adds a list in parentheses.</summary>
    public void AppendFormatted(IEnumerable<string> values) => AddList(values, value => AppendFormatted(value));

    /// <summary>Adds a list in parentheses.</summary>
    public void AppendFormatted(IEnumerable<int> values) => AddList(values, value => AppendFormatted(value));

    /// <summary>Adds a list in parentheses.</summary>
    public void AppendFormatted(IEnumerable<long> values) => AddList(values, value => AppendFormatted(value));

    /// <summary>Adds a list in parentheses.</summary>
    public void AppendFormatted(IEnumerable<ulong> values) => AddList(values, value => AppendFormatted(value));

    /// <summary>Adds a list in parentheses.</summary>
    public void AppendFormatted<T>(IEnumerable<T> values)
        where T : IWireText => AddList(values, value => AppendFormatted(value?.ToWireText()));

    /// <summary>The text, with <c>?</c> for each parameter.</summary>
    public override string ToString() => Text.Replace(Hole, '?');

    // A REAL holds 15 digits, but a TEXT column turns it back into text. Outside these bounds, SQLite may then spell out its binary error.
    private static bool SurvivesAsReal(decimal value, string text) =>
        Math.Abs(value) is >= 0.001m and < 1_000_000_000m && text.Replace(".", "").AsSpan().Trim("-0").Length <= 12;

    private static bool MayBeBase64(string text)
    {
        if (text.Length % 4 != 0)
            return false;
        foreach (var c in text)
        {
            if (!char.IsAsciiLetterOrDigit(c) && c is not ('+' or '/' or '='))
                return false;
        }

        return true;
    }

    private void Add(byte[]? json)
    {
        _text.Append(Hole);
        _values.Add(json ?? "null"u8.ToArray());
    }

    private void AddList<T>(IEnumerable<T> values, Action<T> add)
    {
        var separator = "";
        _text.Append('(');
        foreach (var value in values)
        {
            _text.Append(separator);
            add(value);
            separator = ", ";
        }

        _text.Append(')');
    }
}
