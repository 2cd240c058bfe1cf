using System.ComponentModel;
using System.Text;
using System.Text.Json;

namespace ProcessLib.Generated;

/// <summary>
/// A hyperapp's WIT is derived from Rust types whose JSON can differ from it. These read both forms (SIG-7). Not for use by hand.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class HyperappConverters
{
    /// <summary>A <c>string</c>, which may stand for a 128-bit integer.</summary>
    public sealed class StringOrNumber : WireConverter<string>
    {
        /// <inheritdoc/>
        public override string Read(ref WireReader reader) =>
            reader.Peek() == JsonValueKind.Number ? Encoding.UTF8.GetString(reader.ReadNumber()) : reader.ReadString();

        /// <inheritdoc/>
        public override void Write(WireWriter writer, string value) => writer.WriteString(value);
    }

    /// <summary>A <c>value</c>, which stands for any JSON. What is not a string is read as its text.</summary>
    public sealed class StringOrJson : WireConverter<string>
    {
        /// <inheritdoc/>
        public override string Read(ref WireReader reader) =>
            reader.Peek() == JsonValueKind.String ? reader.ReadString() : Encoding.UTF8.GetString(reader.ReadRaw());

        /// <inheritdoc/>
        public override void Write(WireWriter writer, string value) => writer.WriteString(value);
    }

    /// <summary>An <c>address</c> that is written as an object.</summary>
    public class AddressRecord : WireConverter<Address>
    {
        private readonly WitAddressConverter _record = new();

        /// <inheritdoc/>
        public override Address Read(ref WireReader reader) =>
            reader.Peek() == JsonValueKind.String ? Address.Parse(reader.ReadString()) : _record.Read(ref reader);

        /// <inheritdoc/>
        public override void Write(WireWriter writer, Address value) => _record.Write(writer, value);
    }

    /// <summary>An <c>address</c> that is written as a string.</summary>
    public sealed class AddressText : AddressRecord
    {
        /// <inheritdoc/>
        public override void Write(WireWriter writer, Address value) => writer.WriteString(value?.ToString()!);
    }

    /// <summary>A list of pairs, which may stand for a map.</summary>
    public sealed class Pairs<TKey, TValue>(WireConverter<TKey> keys, WireConverter<TValue> values)
        : WireConverter<IReadOnlyList<(TKey, TValue)>>
    {
        private readonly WireConverter<IReadOnlyList<(TKey, TValue)>> _list =
            WireConverters.ReadOnlyList(WireConverters.Tuple(keys, values));

        /// <inheritdoc/>
        public override IReadOnlyList<(TKey, TValue)> Read(ref WireReader reader)
        {
            if (reader.Peek() != JsonValueKind.Object)
                return _list.Read(ref reader);
            var pairs = new List<(TKey, TValue)>();
            for (reader.StartObject(); reader.NextKey(keys, out var key);)
                pairs.Add((key, values.Read(ref reader)));
            return pairs;
        }

        /// <inheritdoc/>
        public override void Write(WireWriter writer, IReadOnlyList<(TKey, TValue)> value) => _list.Write(writer, value);
    }
}
