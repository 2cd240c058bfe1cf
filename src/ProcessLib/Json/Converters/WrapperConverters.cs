using System.Runtime.InteropServices;
using System.Text.Json;

namespace ProcessLib;

internal sealed class OrNullConverter<T>(WireConverter<T> inner) : WireConverter<T?>
{
    public override WireConverter<T?> ForMessages => inner.ForMessages.IsBinary ? throw MessageBody.NotNullable(typeof(T)) : this;

    internal override bool IsOptional => true;

    public override T? Read(ref WireReader reader) => reader.TryReadNull() ? default : inner.Read(ref reader);

    public override void Write(WireWriter writer, T? value)
    {
        if (value is null)
            writer.WriteNull();
        else
            inner.Write(writer, value);
    }
}

internal sealed class NullableConverter<T>(WireConverter<T> inner) : WireConverter<T?>
    where T : struct
{
    public override WireConverter<T?> ForMessages => inner.ForMessages.IsBinary ? throw MessageBody.NotNullable(typeof(T)) : this;

    internal override bool IsOptional => true;

    public override T? Read(ref WireReader reader) => reader.TryReadNull() ? null : new T?(inner.Read(ref reader));

    public override void Write(WireWriter writer, T? value)
    {
        if (value.HasValue)
            inner.Write(writer, value.GetValueOrDefault());
        else
            writer.WriteNull();
    }
}

internal sealed class ResultConverter<T, TError>(WireConverter<T> values, WireConverter<TError> errors) : WireConverter<Result<T, TError>>
{
    private readonly WireNames _cases = new("Ok", "Err");

    public override Result<T, TError> Read(ref WireReader reader)
    {
        var isOk = reader.StartCase(_cases, out var hasPayload) == 0;
        if (!hasPayload)
            throw reader.Error("Expected {\"Ok\":...} or {\"Err\":...} but found a string");
        var result = isOk ? new Result<T, TError>(true, values.Read(ref reader), default!) : new(false, default!, errors.Read(ref reader));
        reader.EndCase(hasPayload);
        return result;
    }

    public override void Write(WireWriter writer, Result<T, TError> value)
    {
        if (value is null)
            throw writer.UnexpectedNull();
        writer.StartObject();
        writer.WriteName(_cases, value.IsOk ? 0 : 1);
        if (value.IsOk)
            values.Write(writer, value.Value);
        else
            errors.Write(writer, value.Error);
        writer.EndObject();
    }
}

internal sealed class JsonElementConverter : WireConverter<JsonElement>
{
    public override JsonElement Read(ref WireReader reader) =>
        JsonElement.Parse(reader.ReadRaw(), new JsonDocumentOptions { MaxDepth = WireReader.MaxDepth });

    public override void Write(WireWriter writer, JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Undefined)
            writer.WriteNull();
        else
            writer.WriteRaw(JsonMarshal.GetRawUtf8Value(value));
    }
}
