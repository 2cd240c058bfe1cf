using System.Text.Json.Nodes;
using static ProcessLib.ReferenceHost.Serde;

namespace ProcessLib.ReferenceHost;

/// <summary>
/// Ethereum access in every Kinode (ETH-K1, ETH-K3, ETH-K5, ETH-K10). Calls, subscriptions and their updates pass as they are.
/// </summary>
internal sealed class EthBodies(Dialect dialect) : ServiceBodies
{
    private const string EarlyKey = "kns_update";
    private const string CurrentKey = "hns_update";

    private static ReadOnlySpan<byte> Result => "{\"Response\":"u8;

    protected override byte[]? Ask(Request request)
    {
        var body = Read(request.Body);
        JsonNode?[]? entries = CaseOf(body) switch
        {
            ("AddProvider", var entry) => [entry],
            ("SetProviders", JsonArray all) => [.. all],
            _ => null,
        };
        if (entries is null)
            return null;
        foreach (var entry in entries)
            MakeCurrent(Field(entry, "provider") as JsonObject);
        return Write(body);
    }

    protected override byte[]? Answer(IncomingResponse response, ReadOnlyMemory<byte> asked)
    {
        // A result can be megabytes, and is the provider's own text: it is wrapped unread.
        var body = response.Body.Span;
        if (body.StartsWith(Result))
            return dialect.IsEarly ? [.. Result, .. "{\"value\":"u8, .. body[Result.Length..], (byte)'}'] : null;
        if (body.SequenceEqual("\"ProviderNotFound\""u8))
            return Write("Ok");
        if (body.StartsWith("{\"Providers\":"u8) && CaseOf(Read(response.Body)).Payload is JsonArray entries)
        {
            foreach (var entry in entries)
                MakeEarly(Field(entry, "provider") as JsonObject);
            return Write(entries.Root);
        }

        var error = ErrorOf(response).Name;
        return error == "RateLimited" || (error == "RpcError" && dialect == Dialect.Kinode07) ? Write(Case("Err", "NoRpcForChain")) : null;
    }

    private static void MakeCurrent(JsonObject? provider)
    {
        if (Text(provider?["RpcUrl"]) is { } url)
            provider!["RpcUrl"] = Fields(("url", url));
        if (provider?["Node"] is not JsonObject node || node[EarlyKey] is not JsonObject update)
            return;
        var (ips, ports) = (update["ips"], update["ports"]);
        if (Text(update["ip"]) is { } ip)
            (ips, ports) = ip is "" or NetBodies.NoIp
                ? (new JsonArray(), new JsonObject())
                : (new JsonArray(ip), Fields(("ws", update["port"])));
        provider["Node"] = Fields(
            (
                CurrentKey,
                Fields(
                    ("name", update["name"]),
                    ("public_key", update["public_key"]),
                    ("ips", ips),
                    ("ports", ports),
                    ("routers", update["routers"]))),
            ("use_as_provider", node["use_as_provider"]));
    }

    private void MakeEarly(JsonObject? provider)
    {
        if (Field(provider?["RpcUrl"], "url") is { } url)
            provider!["RpcUrl"] = url.DeepClone();
        if (provider?["Node"] is not JsonObject node || node[CurrentKey] is not JsonObject update)
            return;
        var early = dialect != Dialect.Kinode07 ? update : Fields(
            ("name", update["name"]),
            ("owner", ""),
            ("node", NetBodies.HashOf(Text(update["name"]) ?? "")),
            ("public_key", update["public_key"]),
            ("ip", (update["ips"] as JsonArray)?.FirstOrDefault() ?? NetBodies.NoIp),
            ("port", Field(update["ports"], "ws") ?? 0),
            ("routers", update["routers"]));
        provider["Node"] = Fields((EarlyKey, early), ("use_as_provider", node["use_as_provider"]));
    }
}
