using System.Text.Json.Nodes;
using Org.BouncyCastle.Crypto.Digests;
using ProcessLib.Vfs;
using static ProcessLib.ReferenceHost.Serde;

namespace ProcessLib.ReferenceHost;

/// <summary>The VFS before Kinode 0.10 (VFS-K1 to VFS-K16).</summary>
internal sealed class VfsBodies(Dialect dialect) : ServiceBodies
{
    private const string ZipMime = "application/zip";

    public override bool ConsumesBlob(IncomingResponse response) => response.Blob is not null;

    protected override byte[]? Ask(Request request)
    {
        var body = Read(request.Body);
        var (name, payload) = CaseOf(Field(body, "action"));
        JsonNode? action = name switch
        {
            // The service has only SHA-256, so the file comes here to be hashed. A request that is passed on is answered elsewhere.
            "Hash" when dialect == Dialect.Kinode07 && request.TimeoutSeconds is not null => "Read",

            // It has no such action. Its refusal then takes the way that any answer takes, and is reworded.
            "AddZip" when dialect == Dialect.Kinode07 && request.Blob is { Mime: not ZipMime } => "AddZipOfWrongMime",
            _ => Current(name, payload),
        };
        if (action is null)
            return null;
        body!["action"] = action;
        return Write(body);
    }

    protected override byte[]? Answer(IncomingResponse response, ReadOnlyMemory<byte> asked)
    {
        var body = response.Body.Span;
        if (body.StartsWith("{\"SeekFrom\":"u8))
            return Write(Case("SeekFrom", Field(CaseOf(Read(response.Body)).Payload, "new_offset")));
        if (response.Blob is { } file)
            return dialect == Dialect.Kinode07 && Text(Field(Read(asked), "action")) == "Hash" ? Blake3(file.Bytes.Span) : null;
        var (error, detail) = ErrorOf(response);
        if (error is null && !body.StartsWith("{\"ReadDir\":"u8))
            return null;

        var request = Read(asked);
        var (action, path) = (Field(request, "action"), Text(Field(request, "path")) ?? "");
        var (name, payload) = CaseOf(action);

        // Above the drives, Kinode lists only "/" (VFS-K13).
        if (name == "ReadDir" && path != "/" && FindPathError(path) is { } above)
            return Write(Case("Err", above));
        return error switch
        {
            "NoReadCap" or "NoWriteCap" => Failure("NoCap", ("action", Debug(action)), ("path", path)),
            "AddCapFailed" => Failure("NoCap", ("action", "add_capability"), ("path", path)),
            "NoBlob" => Failure("BadRequest", ("error", $"{name} needs a blob")),
            "IOError" => Failure("IOError", ("error", detail), ("path", name is "Rename" or "CopyFile" or "Metadata" ? path : "")),
            "UnzipError" => Failure("IOError", ("error", "the archive cannot be unpacked here"), ("path", path)),
            "MalformedRequest" => Write(Case("Err", Malformed(request, name, payload))),
            _ => null,
        };
    }

    private static JsonObject? Current(string? name, JsonNode? payload) => name switch
    {
        "ReadExact" when payload is JsonValue => Case("ReadExact", ("length", payload)),
        "Seek" when Field(payload, "seek_from") is { } from => Case("Seek", from),
        _ => null,
    };

    private static byte[]? Failure(string name, params ReadOnlySpan<(string, JsonNode?)> fields) => Write(Case("Err", Case(name, fields)));

    /// <summary>The service has one word for what Kinode told apart (VFS-K5 to VFS-K7, VFS-K16).</summary>
    private static JsonObject Malformed(JsonNode? request, string? name, JsonNode? payload)
    {
        var current = Fields(("path", Field(request, "path")), ("action", Current(name, payload) ?? Field(request, "action")));
        if (!Json.TryDeserialize<VfsRequest>(Write(current), out var parsed))
            return Case("BadJson", ("error", "the body is not a path and an action of the VFS"));
        return FindPathError(parsed.Path)
            ?? (Text(Field(payload, "new_path")) is { } destination ? FindPathError(destination) : null)
            ?? Case(
                "BadRequest",
                ("error", name == "AddZip" ? $"the blob of AddZip needs the mime {ZipMime}" : "the request is too large"));
    }

    private static JsonObject? FindPathError(string path) =>
        DrivePath.Split(path) is null ? Case("BadRequest", ("error", "the path leaves the VFS, or cannot be stored"))
        : DrivePath.Parse(path) is null ? Case("ParseError", ("error", "a path begins with a package id and a drive"), ("path", path))
        : null;

    private static byte[] Blake3(ReadOnlySpan<byte> file)
    {
        var (digest, hash) = (new Blake3Digest(), new byte[32]);
        digest.BlockUpdate(file);
        digest.DoFinal(hash);
        return Json.Serialize<VfsResponse>(new VfsResponse.Hash(hash));
    }
}
