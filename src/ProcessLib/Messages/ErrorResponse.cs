using System.Text;
using System.Text.Json;

namespace ProcessLib;

/// <summary>
/// How a caller hears on any host, and from other nodes, that its request failed. It marks the request in its metadata, and an app then
/// answers a failure with a response that is marked too. A call turns that into a <see cref="SendException"/>.
/// </summary>
public static class ErrorResponse
{
    /// <summary>The metadata of a request that asks for an error response, and has no other.</summary>
    public const string Mark = "{\"processlib.errors\":1}";

    private const string MarkName = "processlib.errors";
    private const string Start = "{\"processlib.error\":";
    private const int MaxTextLength = 4096;

    /// <summary>The mark in UTF-8. Each call of a contract carries it, and converting text is dear in a component.</summary>
    internal static ReadOnlySpan<byte> MarkBytes => "{\"processlib.errors\":1}"u8;

    /// <summary>Gives <paramref name="metadata"/> with the mark as one more member.</summary>
    /// <exception cref="ArgumentException">It is neither null nor a JSON object, so has no room for the mark.</exception>
    public static string AddMark(string? metadata)
    {
        if (metadata is null)
            return Mark;
        return FindMark(metadata, out var isEmpty) switch
        {
            null => throw new ArgumentException("Only metadata that is a JSON object can be marked. Put yours in one.", nameof(metadata)),
            true => metadata,
            false => isEmpty ? Mark : metadata.TrimEnd()[..^1] + "," + Mark[1..],
        };
    }

    /// <summary>Whether a request with this metadata asks for an error response.</summary>
    public static bool IsMarked(string? metadata) =>
        metadata is not null && (metadata == Mark || (metadata.Contains(MarkName) && FindMark(metadata, out _) == true));

    /// <summary>
    /// Gives the error that a response stands for, or null if it is a result. Calls do this themselves: it is for the outcome of a
    /// marked request that was sent with <see cref="ProcessContext.Send(Request)"/>.
    /// </summary>
    /// <param name="response">The response.</param>
    /// <param name="request">The request that it answers.</param>
    public static SendError? Read(IncomingResponse response, Request request)
    {
        ArgumentNullException.ThrowIfNull(response);
        ArgumentNullException.ThrowIfNull(request);
        if (!IsError(response.Metadata) || !IsMarked(request.Metadata))
            return null;
        var reason = Parse(response.Metadata!, out var refusal);
        return new SendError(SendErrorKind.Timeout, request) { Reason = reason, Refusal = refusal, Cause = response.Cause };
    }

    internal static bool IsError(string? metadata) => metadata is not null && metadata.StartsWith(Start, StringComparison.Ordinal);

    internal static string Write(SendErrorReason reason, string? refusal)
    {
        var name = reason switch
        {
            SendErrorReason.NotHandled => "not_handled",
            SendErrorReason.Refused => "refused",
            SendErrorReason.Busy => "busy",
            SendErrorReason.Ended => "ended",
            _ => "failed",
        };
        var message = refusal is null
            ? ""
            : ",\"message\":" + Encoding.UTF8.GetString(Json.Serialize(Cut(refusal), WireConverters.String()));
        return Start + "{\"reason\":\"" + name + "\"" + message + "}}";
    }

    /// <summary>Whatever follows its start, it is an error: a newer peer may know more reasons, and a broken one is no result.</summary>
    internal static SendErrorReason Parse(string metadata, out string? refusal)
    {
        (string? reason, refusal) = (null, null);
        try
        {
            var reader = new WireReader(Encoding.UTF8.GetBytes(metadata).AsSpan(Start.Length));
            reader.StartObject();
            while (reader.NextField(out var name))
            {
                if (name == "reason")
                    reason = reader.ReadString();
                else if (name == "message" && reader.Peek() == JsonValueKind.String)
                    refusal = Cut(reader.ReadString());
                else
                    reader.Skip();
            }
        }
        catch (JsonException)
        {
            reason = null;
        }

        refusal = reason == "refused" ? refusal ?? "" : null;
        return reason switch
        {
            "not_handled" => SendErrorReason.NotHandled,
            "refused" => SendErrorReason.Refused,
            "busy" => SendErrorReason.Busy,
            "ended" => SendErrorReason.Ended,
            _ => SendErrorReason.Failed,
        };
    }

    internal static string Cut(string text) =>
        text.Length <= MaxTextLength ? text : text[..(MaxTextLength - (char.IsHighSurrogate(text[MaxTextLength - 2]) ? 2 : 1))] + "…";

    /// <summary>Null if it is no JSON object.</summary>
    private static bool? FindMark(string metadata, out bool isEmpty)
    {
        (var found, isEmpty) = (false, true);
        try
        {
            var reader = new WireReader(Encoding.UTF8.GetBytes(metadata));
            reader.StartObject();
            for (; reader.NextField(out var name); isEmpty = false)
            {
                found |= name == MarkName;
                reader.Skip();
            }

            reader.End();
            return found;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
