using System.Net;
using System.Text;

namespace ProcessLib.Http;

/// <summary>A file that came with a form.</summary>
/// <param name="Field">The name of the form's field.</param>
/// <param name="FileName">
/// The file's name, less any folders. It is never empty, <c>.</c> or <c>..</c>, and has no control characters.
/// </param>
/// <param name="ContentType">Its media type, as the client claims.</param>
/// <param name="Content">Its bytes.</param>
public sealed record UploadedFile(string Field, string FileName, string? ContentType, ReadOnlyMemory<byte> Content);

/// <summary>The fields and files of a form that a browser posted.</summary>
public sealed class HttpForm
{
    private readonly Dictionary<string, string> _fields = [];
    private readonly List<KeyValuePair<string, string>> _values = [];
    private readonly List<UploadedFile> _files = [];

    private HttpForm()
    {
    }

    /// <summary>The text fields. Of several with one name, this has the last, and <see cref="Values"/> all.</summary>
    public IReadOnlyDictionary<string, string> Fields => _fields;

    /// <summary>The files, in order. Their bytes are not copied out of the body.</summary>
    public IReadOnlyList<UploadedFile> Files => _files;

    /// <summary>Reads <c>multipart/form-data</c> or <c>application/x-www-form-urlencoded</c>.</summary>
    /// <param name="contentType">The request's <c>Content-Type</c> header.</param>
    /// <param name="body">The request's body.</param>
    /// <exception cref="FormatException">The body is neither, or is cut short.</exception>
    public static HttpForm Parse(string? contentType, ReadOnlyMemory<byte> body)
    {
        var form = new HttpForm();
        var type = contentType?.Split(';')[0].Trim().ToLowerInvariant();
        if (type == "application/x-www-form-urlencoded")
            form.ReadPairs(Encoding.UTF8.GetString(body.Span));
        else if (type == "multipart/form-data" && Parameter(contentType!, "boundary") is { Length: > 0 and <= 70 } boundary)
            form.ReadParts(Encoding.UTF8.GetBytes("\r\n--" + boundary), body);
        else
            throw new FormatException(
                "The body must be a form: multipart/form-data with a boundary, or application/x-www-form-urlencoded.");
        return form;
    }

    /// <summary>The value of each text field of that name, in order, as a group of checkboxes sends them.</summary>
    public IReadOnlyList<string> Values(string name) => _values.FindAll(field => field.Key == name).ConvertAll(field => field.Value);

    /// <summary>
    /// The value of <c>name=value</c> among a header's parameters. Browsers write a quote in it as %22, and a backslash as it is.
    /// </summary>
    private static string? Parameter(string header, string name)
    {
        for (var at = header.IndexOf(';'); at >= 0 && header.IndexOf('=', at) is >= 0 and var equals;)
        {
            var isQuoted = equals + 1 < header.Length && header[equals + 1] == '"';
            var start = equals + (isQuoted ? 2 : 1);
            var end = header.IndexOf(isQuoted ? '"' : ';', start) is >= 0 and var found ? found : header.Length;
            if (header.AsSpan((at + 1)..equals).Trim().Equals(name, StringComparison.OrdinalIgnoreCase))
                return isQuoted ? header[start..end].Replace("%22", "\"", StringComparison.Ordinal) : header[start..end].Trim();
            at = header.IndexOf(';', end);
        }

        return null;
    }

    private static string SafeName(string fileName)
    {
        var name = fileName[(fileName.AsSpan().LastIndexOfAny('/', '\\') + 1)..];
        return name is "" or "." or ".." || Array.Exists(name.ToCharArray(), char.IsControl)
            ? throw new FormatException("A file in the form has a name that no file can have.")
            : name;
    }

    private static FormatException CutShort() => new("The form is cut short, or its parts are not marked by its boundary.");

    private void AddField(string name, string value) => _values.Add(new(name, _fields[name] = value));

    private void ReadPairs(string text)
    {
        foreach (var pair in text.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = pair.Split('=', 2);
            AddField(WebUtility.UrlDecode(parts[0]), parts.Length > 1 ? WebUtility.UrlDecode(parts[1]) : "");
        }
    }

    private void ReadParts(ReadOnlySpan<byte> delimiter, ReadOnlyMemory<byte> body)
    {
        // The first delimiter needs no line break before it.
        var first = body.Span.IndexOf(delimiter[2..]);
        var rest = first < 0 ? throw CutShort() : body[(first + delimiter.Length - 2)..];
        while (!rest.Span.StartsWith("--"u8))
        {
            var end = rest.Span.IndexOf(delimiter);
            var headersEnd = end < 0 ? -1 : rest.Span[..end].IndexOf("\r\n\r\n"u8);
            if (headersEnd < 0)
                throw CutShort();
            ReadPart(Encoding.UTF8.GetString(rest.Span[..headersEnd]), rest[(headersEnd + 4)..end]);
            rest = rest[(end + delimiter.Length)..];
        }
    }

    private void ReadPart(string headers, ReadOnlyMemory<byte> content)
    {
        var (disposition, type) = ("", default(string));
        foreach (var line in headers.Split("\r\n"))
        {
            if (line.StartsWith("Content-Disposition:", StringComparison.OrdinalIgnoreCase))
                disposition = line;
            else if (line.StartsWith("Content-Type:", StringComparison.OrdinalIgnoreCase))
                type = line[(line.IndexOf(':') + 1)..].Trim();
        }

        var field = Parameter(disposition, "name") ?? throw new FormatException("A part of the form has no name.");

        // .NET's client puts a name that is not ASCII in filename*, as charset'language'text.
        var fileName = Parameter(disposition, "filename*") is { } encoded
            ? UrlText.Decode(encoded.Split('\'', 3)[^1])
            : Parameter(disposition, "filename");
        if (fileName is null)
            AddField(field, Encoding.UTF8.GetString(content.Span));
        else if (fileName.Length > 0 || !content.IsEmpty) // A file input left empty is still sent.
            _files.Add(new UploadedFile(field, SafeName(fileName), type, content));
    }
}
