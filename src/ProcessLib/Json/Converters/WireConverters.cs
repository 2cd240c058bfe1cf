using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace ProcessLib;

/// <summary>
/// The converters of types that need no marking. Generated code composes them, and so can generic code:
/// <c>WireConverters.List(Json.GetConverter&lt;T&gt;())</c>. Each call makes a new one, so that the trimmer drops those never asked for.
/// </summary>
public static partial class WireConverters
{
    // Parsing takes more than linear time, and the text may come from anyone.
    private const int MaxDigits = 10_000;

    private delegate T ReadValue<T>(ref WireReader reader);

    /// <summary>True or false.</summary>
    public static WireConverter<bool> Boolean() =>
        Make(static (ref r) => r.ReadBoolean(), static (w, v) => w.WriteBoolean(v));

    /// <summary>An integer.</summary>
    public static WireConverter<sbyte> SByte() =>
        Make(static (ref r) => (sbyte)r.ReadInteger(sbyte.MinValue, (ulong)sbyte.MaxValue), static (w, v) => w.WriteInt64(v));

    /// <summary>An integer.</summary>
    public static WireConverter<byte> Byte() =>
        Make(static (ref r) => (byte)r.ReadInteger(byte.MinValue, byte.MaxValue), static (w, v) => w.WriteInt64(v));

    /// <summary>An integer.</summary>
    public static WireConverter<short> Int16() =>
        Make(static (ref r) => (short)r.ReadInteger(short.MinValue, (ulong)short.MaxValue), static (w, v) => w.WriteInt64(v));

    /// <summary>An integer.</summary>
    public static WireConverter<ushort> UInt16() =>
        Make(static (ref r) => (ushort)r.ReadInteger(ushort.MinValue, ushort.MaxValue), static (w, v) => w.WriteInt64(v));

    /// <summary>An integer.</summary>
    public static WireConverter<int> Int32() =>
        Make(static (ref r) => r.ReadInt32(), static (w, v) => w.WriteInt64(v));

    /// <summary>An integer.</summary>
    public static WireConverter<uint> UInt32() =>
        Make(static (ref r) => r.ReadUInt32(), static (w, v) => w.WriteUInt64(v));

    /// <summary>An integer, exact to 64 bits.</summary>
    public static WireConverter<long> Int64() =>
        Make(static (ref r) => r.ReadInt64(), static (w, v) => w.WriteInt64(v));

    /// <summary>An integer, exact to 64 bits.</summary>
    public static WireConverter<ulong> UInt64() =>
        Make(static (ref r) => r.ReadUInt64(), static (w, v) => w.WriteUInt64(v));

    /// <summary>An integer, exact to 128 bits.</summary>
    public static WireConverter<Int128> Int128() =>
        Make(static (ref r) => System.Int128.Parse(r.ReadDigits(), NumberStyles.Integer, Invariant), static (w, v) => WriteNumber(w, v));

    /// <summary>An integer, exact to 128 bits.</summary>
    public static WireConverter<UInt128> UInt128() =>
        Make(static (ref r) => System.UInt128.Parse(r.ReadDigits(), NumberStyles.Integer, Invariant), static (w, v) => WriteNumber(w, v));

    /// <summary>An integer, exact to 10,000 digits.</summary>
    public static WireConverter<BigInteger> BigInteger() => Make(static (ref r) => ReadBigInteger(ref r), WriteBigInteger);

    /// <summary>A number.</summary>
    public static WireConverter<float> Single() =>
        Make(static (ref r) => r.ReadSingle(), static (w, v) => w.WriteSingle(v));

    /// <summary>A number.</summary>
    public static WireConverter<double> Double() =>
        Make(static (ref r) => r.ReadDouble(), static (w, v) => w.WriteDouble(v));

    /// <summary>A number, with all its digits.</summary>
    public static WireConverter<decimal> Decimal() =>
        Make(static (ref r) => decimal.Parse(r.ReadDigits(), NumberStyles.Float, Invariant), static (w, v) => WriteNumber(w, v));

    /// <summary>A string.</summary>
    public static WireConverter<string> String() =>
        Make(static (ref r) => r.ReadString(), static (w, v) => w.WriteString(v));

    /// <summary>A string of one UTF-16 unit.</summary>
    public static WireConverter<char> Char() =>
        Make(static (ref r) => char.Parse(r.ReadString()), static (w, v) => w.WriteString(v.ToString()));

    /// <summary>A string of one character, as Rust's <c>char</c>.</summary>
    public static WireConverter<Rune> Rune() =>
        Make(static (ref r) => ReadRune(ref r), static (w, v) => w.WriteString(v.ToString()));

    /// <summary>An array of numbers.</summary>
    public static WireConverter<byte[]> ByteArray() =>
        Make(static (ref r) => r.ReadBytes(), static (w, v) => w.WriteBytes(v ?? throw w.UnexpectedNull()));

    /// <summary>An array of numbers.</summary>
    public static WireConverter<ReadOnlyMemory<byte>> ByteMemory() =>
        Make(static (ref r) => new ReadOnlyMemory<byte>(r.ReadBytes()), static (w, v) => w.WriteBytes(v.Span));

    /// <summary>A string with hyphens, in lower case.</summary>
    public static WireConverter<Guid> Guid() =>
        Make(static (ref r) => System.Guid.Parse(r.ReadString()), static (w, v) => w.WriteString(v.ToString()));

    /// <summary>An RFC 3339 string, as Rust's chrono writes it.</summary>
    public static WireConverter<DateTimeOffset> DateTimeOffset() =>
        Make(static (ref r) => Rfc3339.Read(ref r), static (w, v) => w.WriteString(Rfc3339.Format(v)));

    /// <summary>A string such as <c>2024-05-06</c>, as chrono's <c>NaiveDate</c>.</summary>
    public static WireConverter<DateOnly> DateOnly() =>
        Make(static (ref r) => Rfc3339.ReadDate(ref r), static (w, v) => w.WriteString(Rfc3339.Format(v)));

    /// <summary>A string such as <c>07:08:09.500</c>, as chrono's <c>NaiveTime</c>.</summary>
    public static WireConverter<TimeOnly> TimeOnly() =>
        Make(static (ref r) => Rfc3339.ReadClock(ref r), static (w, v) => w.WriteString(Rfc3339.Format(v)));

    /// <summary>Null.</summary>
    public static WireConverter<Unit> Unit() =>
        Make(static (ref r) => ReadUnit(ref r), static (w, _) => w.WriteNull());

    /// <summary>Any JSON. Numbers keep their text, and fields their order.</summary>
    public static WireConverter<JsonElement> JsonElement() => new JsonElementConverter();

    /// <summary>A type that System.Text.Json knows through a source-generated contract.</summary>
    public static WireConverter<T> From<T>(JsonTypeInfo<T> typeInfo) => Make(
        (ref r) => JsonSerializer.Deserialize(r.ReadRaw(), typeInfo) ?? throw r.Error("Expected a value but found 'null'"),
        (w, v) => w.WriteRaw(JsonSerializer.SerializeToUtf8Bytes(v, typeInfo)));

    /// <summary>A reference type, or null.</summary>
    public static WireConverter<T?> OrNull<T>(WireConverter<T> value) => new OrNullConverter<T>(value);

    /// <summary>A value type, or null.</summary>
    public static WireConverter<T?> Nullable<T>(WireConverter<T> value)
        where T : struct => new NullableConverter<T>(value);

    /// <summary><c>{"Ok":value}</c> or <c>{"Err":error}</c>.</summary>
    public static WireConverter<Result<T, TError>> Result<T, TError>(WireConverter<T> value, WireConverter<TError> error) =>
        new ResultConverter<T, TError>(value, error);

    /// <summary>One case of a union, written as the union writes it.</summary>
    public static WireConverter<TCase> Case<TUnion, TCase>(WireConverter<TUnion> union)
        where TCase : class, TUnion => new CaseConverter<TUnion, TCase>(union);

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    private static DelegateConverter<T> Make<T>(ReadValue<T> read, Action<WireWriter, T> write) => new(read, write);

    private static void WriteNumber(WireWriter writer, IFormattable number) =>
        writer.WriteToken(Encoding.UTF8.GetBytes(number.ToString(null, Invariant)));

    private static BigInteger ReadBigInteger(ref WireReader reader)
    {
        var text = reader.ReadDigits();
        return text.TrimStart((byte)'-').Length <= MaxDigits
            && System.Numerics.BigInteger.TryParse(Encoding.UTF8.GetString(text), NumberStyles.AllowLeadingSign, Invariant, out var value)
            ? value
            : throw reader.Error("Expected an integer of up to 10,000 digits");
    }

    private static void WriteBigInteger(WireWriter writer, BigInteger value)
    {
        var text = Encoding.UTF8.GetBytes(value.ToString(Invariant));
        if (text.AsSpan().TrimStart((byte)'-').Length > MaxDigits)
            throw writer.Error("An integer has more than 10,000 digits");
        writer.WriteToken(text);
    }

    private static Unit ReadUnit(ref WireReader reader)
    {
        reader.ReadNull();
        return default;
    }

    private static Rune ReadRune(ref WireReader reader)
    {
        var text = reader.ReadUtf8();
        System.Text.Rune.DecodeFromUtf8(text, out var rune, out var length);
        return length > 0 && length == text.Length ? rune : throw reader.Error("Expected a string of one character");
    }

    private sealed class DelegateConverter<T>(ReadValue<T> read, Action<WireWriter, T> write) : WireConverter<T>
    {
        public override T Read(ref WireReader reader) => read(ref reader);

        public override void Write(WireWriter writer, T value) => write(writer, value);
    }
}
