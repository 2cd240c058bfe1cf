using System.Runtime.InteropServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// A JSON file that a person wrote: in any Unicode encoding, with comments and trailing commas. It knows each value's line.
/// </summary>
internal sealed class JsonFile
{
    public const int MaxBytes = 4 << 20;

    // Past this many, the file is not of the expected kind at all, and more lines would not help.
    private const int MaxProblems = 200;

    private static readonly JsonReaderOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private readonly string _name;
    private readonly List<PackageProblem> _problems;
    private readonly byte[] _utf8;

    private JsonFile(string name, byte[] bytes, List<PackageProblem> problems)
    {
        (_name, _problems, _utf8) = (name, problems, ToUtf8(bytes));
        IsStrict = FindError(bytes, default) is null;
    }

    /// <summary>Whether Hyperdrive, which forgives nothing, would read the file as it is.</summary>
    public bool IsStrict { get; set; }

    /// <summary>The file in UTF-8, without a byte order mark.</summary>
    public ReadOnlySpan<byte> Text => _utf8;

    /// <summary>Gives the file's one value, or adds a problem and gives null.</summary>
    public static JsonField? Parse(string name, byte[] bytes, List<PackageProblem> problems)
    {
        var file = new JsonFile(name, bytes, problems);
        if (FindError(file._utf8, Lenient) is var (offset, message))
        {
            problems.Add(new(name, file.LineAt(offset), null, message));
            return null;
        }

        // The document reads from our buffer, which is how LineOf works. Undisposed, it leaves its index to the collector.
        var options = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        return new JsonField(file, JsonDocument.Parse(file._utf8, options).RootElement, null);
    }

    /// <summary>Writes a value as strict JSON.</summary>
    public static byte[] Write(JsonElement value, bool indented)
    {
        using var output = new MemoryStream();
        using (
            var writer = new Utf8JsonWriter(
                output,
                new()
                {
                    Indented = indented,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }))
            value.WriteTo(writer);
        return output.ToArray();
    }

    /// <summary>Lays JSON out for a person to read.</summary>
    public static byte[] Indent(byte[] json) => Write(JsonElement.Parse(json), indented: true);

    public int LineOf(JsonElement value) => LineAt(OffsetOf(value));

    /// <summary>Where a value starts in <see cref="Text"/>.</summary>
    public int OffsetOf(JsonElement value) => _utf8.AsSpan().Overlaps(JsonMarshal.GetRawUtf8Value(value), out var offset) ? offset : 0;

    public void Report(JsonElement at, string? field, string message)
    {
        if (_problems.Count < MaxProblems)
            _problems.Add(new(_name, LineOf(at), field, message));
    }

    // JSON starts with an ASCII character, so without a byte order mark the zeros around that one give UTF-16 away.
    private static byte[] ToUtf8(byte[] bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, .. var rest] => rest,
        [0xFF, 0xFE, 0, 0, .. var rest] => Encoding.Convert(Encoding.UTF32, Encoding.UTF8, rest),
        [0xFF, 0xFE, .. var rest] => Encoding.Convert(Encoding.Unicode, Encoding.UTF8, rest),
        [0xFE, 0xFF, .. var rest] => Encoding.Convert(Encoding.BigEndianUnicode, Encoding.UTF8, rest),
        [not 0, 0, ..] => Encoding.Convert(Encoding.Unicode, Encoding.UTF8, bytes),
        [0, not 0, ..] => Encoding.Convert(Encoding.BigEndianUnicode, Encoding.UTF8, bytes),
        _ => bytes,
    };

    private static (int Offset, string Message)? FindError(byte[] utf8, JsonReaderOptions options)
    {
        if (Utf8.ToUtf16(utf8, new char[utf8.Length], out var valid, out _, replaceInvalidSequences: false)
            != System.Buffers.OperationStatus.Done)
            return (valid, $"the byte 0x{utf8[valid]:X2} is not UTF-8. Save the file as UTF-8.");
        if (utf8.AsSpan().Trim(" \t\r\n"u8).IsEmpty)
            return (0, "the file is empty. Write its JSON, or restore it.");
        var reader = new Utf8JsonReader(utf8, options);
        try
        {
            while (reader.Read())
            {
                if (reader.ValueIsEscaped)
                    _ = reader.GetString();
            }

            return null;
        }
        catch (InvalidOperationException)
        {
            return ((int)reader.TokenStartIndex, "a \\u escape is half of a surrogate pair. Write the character itself.");
        }
        catch (JsonException e)
        {
            var offset = 0;
            for (var line = 0; line < e.LineNumber; line++)
                offset += utf8.AsSpan(offset).IndexOf((byte)'\n') + 1;
            offset = (int)Math.Min(utf8.Length, offset + (e.BytePositionInLine ?? 0));
            return (offset, Explain(utf8.AsSpan(offset), e));
        }
    }

    private static string Explain(ReadOnlySpan<byte> rest, JsonException error)
    {
        if (rest.Trim(" \t\r\n"u8).IsEmpty)
            return "the JSON ends too soon. Close every string, '{' and '['.";
        Rune.DecodeFromUtf8(rest, out var found, out _);
        return found.Value switch
        {
            '\'' or (>= '\u2018' and <= '\u201E') => $"{found} does not quote text in JSON. Use straight double quotes (\").",
            > 0x7F when Rune.IsWhiteSpace(found) || found.Value is 0x200B or 0xFEFF =>
                $"there is an invisible character, U+{found.Value:X4}. Replace it with a space.",
            _ => $"this is not JSON: {error.Message.Split(" LineNumber:")[0]} Look here and just above for a missing comma, quote or bracket.",
        };
    }

    private int LineAt(int offset)
    {
        var before = _utf8.AsSpan(0, offset);
        return 1 + before.Count((byte)'\n') + before.Count((byte)'\r') - before.Count("\r\n"u8);
    }
}
