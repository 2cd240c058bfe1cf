using System.Text.Json.Nodes;
using static ProcessLib.ReferenceHost.Serde;

namespace ProcessLib.ReferenceHost;

/// <summary>Key-value and SQLite before Kinode 0.10 (DB-K1 to DB-K8).</summary>
internal sealed class DatabaseBodies : ServiceBodies
{
    protected override byte[]? Ask(Request request)
    {
        var body = Read(request.Body);
        var action = CaseOf(Field(body, "action")) switch
        {
            ("Get", var payload) when Field(payload, "key") is { } key => Case("Get", key),
            ("Read", var payload) when Field(payload, "query") is { } query => Case("Query", query),
            _ => null,
        };
        if (action is null)
            return null;
        body!["action"] = action;
        return Write(body);
    }

    protected override byte[]? Answer(IncomingResponse response, ReadOnlyMemory<byte> asked)
    {
        if (response.Body.Span.StartsWith("{\"Get\":"u8))
            return Write(Case("Get", ("key", CaseOf(Read(response.Body)).Payload)));
        if (ErrorOf(response) is not ({ } name, var detail))
            return null;

        // The services have no such action, and need none: a write has left the host's memory by the time that it is answered.
        var action = Field(Read(asked), "action");
        if (Text(action) == "Backup")
            return Write("Ok");
        JsonNode error = name switch
        {
            "NoReadCap" or "NoWriteCap" or "MismatchingPackageId" or "AddCapFailed" => Case("NoCap", ("error", Debug(action))),
            "MalformedRequest" => Case(
                "InputError",
                ("error", "the body is not a request of this service, names no valid database, or lacks its blob")),
            "IOError" or "RusqliteError" => Case(name, ("error", detail)),
            "RocksDBError" => Case(name, ("action", Debug(action)), ("error", detail)),
            _ => name,
        };
        return Write(Case("Err", ("error", error)));
    }
}
