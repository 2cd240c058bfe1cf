using System.Text.Json;

namespace ProcessLib.Http;

/// <summary>The 400 for a value that cannot be read: plain text, or problem details in an app that validates.</summary>
internal static class BadRequest
{
    public const string ProblemType = "application/problem+json";

    private const string MissingField = "The field '";

    public static Exception Of(ProcessApp app, string name, string problem) =>
        app.Validate is null ? new HttpStatusException(400, problem) : new InvalidRequestException(name, problem);

    public static Exception Of(ProcessApp app, JsonException error)
    {
        if (app.Validate is null)
            return new HttpStatusException(400, "The body is not the JSON that this path takes. " + error.Message);

        // The reader finds a field missing at the end of its object, and a form wants to show that beside the field.
        var (path, message) = (error.Path ?? "$", error.Message);
        if (message.StartsWith(MissingField, StringComparison.Ordinal)
            && message.IndexOf("' is missing", StringComparison.Ordinal) is > 0 and var end)
            path += "." + message[MissingField.Length..end];
        return new InvalidRequestException(path.StartsWith("$.", StringComparison.Ordinal) ? path[2..] : path[1..], message);
    }

    /// <summary>RFC 9457, with the member <c>errors</c> as ASP.NET Core writes it.</summary>
    public static HttpReply Details(InvalidRequestException refusal) => HttpReply.Bytes(
        Json.Serialize(new ProblemDetails(
            "https://tools.ietf.org/html/rfc9110#section-15.5.1", "One or more validation errors occurred.", 400, refusal.Errors)),
        ProblemType,
        400);
}

[Wire]
internal sealed record ProblemDetails(string Type, string Title, int Status, IReadOnlyDictionary<string, string[]> Errors);
