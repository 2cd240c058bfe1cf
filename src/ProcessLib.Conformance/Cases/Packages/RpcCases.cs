namespace ProcessLib.Conformance;

internal static class RpcCases
{
    private const string Nobody = """{"process":"nobody:<pkg>"}""";

    public static ConformanceCase[] All =>
    [
        new("RPC-1", "not through a proxy", "The RPC endpoint refuses a request that has any of a proxy's headers.", async t =>
        {
            foreach (
                var header in new[]
                {
                    "X-Forwarded-For: 127.0.0.1",
                    "X-Forwarded-Proto: http",
                    "X-Forwarded-Host: localhost",
                    "X-Real-IP: 127.0.0.1",
                })
                await Post(t, Nobody, header).Is(403);
        }),
        new(
            "RPC-1",
            "content type",
            "The RPC endpoint takes only application/json, which a page of another origin cannot send unasked.",
            t => RefusedUnlessHyperdrive(t, t.Post(RpcClient.Path, Nobody, "Content-Type: text/plain")))
        {
            OnHyperdrive = "It takes any type.",
        },
        new("RPC-2", "fields", "The body is text and the blob base64; inherit and context are ignored.", async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            await Post(
                    t,
                    """{"node":null,"process":"<a>","inherit":true,"body":"é","metadata":"m","context":"c","mime":"a/b","data":"AP8="}""")
                .Is(200);
            await a.GetsRequest(Hex("c3 a9"), new() { Inherit = false, Metadata = "m", Mime = "a/b", Blob = Hex("00 ff") });
        }),
        new("RPC-2", "bad base64", "A blob that is not base64 gives 400.", t =>
            Post(t, """{"process":"nobody:<pkg>","data":"!"}""").Is(t.Either(400, 200))) { OnHyperdrive = "The blob is dropped." },
        new("RPC-3", "sender", "The request comes from the HTTP server, so a private process must have granted it messaging.", async t =>
        {
            var (a, b) = (await t.Probe("a", Setup.Private), await t.Probe("b"));
            await Post(t, """{"process":"<a>","body":"granted"}""").Is(200);
            await a.GetsRequest("granted", new() { Peer = ServerId });
            await Grant(b, "DropCapabilities");
            await Post(t, """{"process":"<a>","body":"dropped"}""").Is(200);
            await Grant(b, "GrantCapabilities");
            await a.GetsNothing();
        }),
        new("RPC-4", "answer", "A response comes back as arrays of numbers, and its blob's are those of the blob's base64 text.", async t =>
        {
            var a = await t.Probe("a");
            var answer = Post(t, """{"process":"<a>","expects_response":600}""");
            await a.GetsRequest("");
            await a.Respond("ok", new() { Blob = "hi" });
            await answer.Is(
                200,
                """{"body":[111,107],"lazy_load_blob":{"mime":null,"bytes":[97,71,107,61]}}""",
                "content-type: text/html…");
        }),
        new("RPC-5", "no response", "With no response in the seconds that the timeout header gives, the answer is 408.", async t =>
        {
            await t.Probe("a", Setup.Bare);
            await Post(t, """{"process":"<a>","expects_response":600}""", "X-Hyperware-Http-Server-Timeout: 1").Is(408);
        }),
        new("RPC-5", "send error", "A request that cannot be delivered gives 408 at once.", t =>
            Post(t, """{"process":"nobody:<pkg>","expects_response":600}""", "X-Hyperware-Http-Server-Timeout: 600").Is(408))
        { NotOnHyperdrive = "Hyperdrive waits out the whole time." },
        new("HTTP-40", "bad message", "The RPC endpoint needs no login, and answers 400 to bad JSON or a missing process.", async t =>
        {
            await Post(t, "{").Is(400);
            await Post(t, """{"body":"x"}""").Is(400);
        }),
        new(
            "HTTP-41",
            "no response expected",
            "Without expects_response, the request expects none and the answer is an empty 200.",
            async t =>
        {
            var a = await t.Probe("a", Setup.Bare);
            await Post(t, """{"process":"<a>"}""").Is(200, "");
            await a.GetsRequest("", new() { Timeout = NoTimeout, Blob = None });
        }),
        new("HTTP-42", "no blob", "A response without a blob has null in its place.", t =>
            Post(t, """{"process":"timer:distro:sys","expects_response":600,"body":"{\"SetTimer\":0}"}""")
                .Is(200, """{"body":[],"lazy_load_blob":null}""")),
        new("HTTP-43", "foreign pages", "The RPC endpoint refuses a foreign Origin or Host.", async t =>
        {
            await RefusedUnlessHyperdrive(t, Post(t, Nobody, "Origin: http://foreign.test"));
            await RefusedUnlessHyperdrive(t, Post(t, Nobody, "Host: foreign.test"));
        }) { OnHyperdrive = "It takes both." },
    ];

    private static Task<HttpText> Post(Trial t, string body, params string[] headers) =>
        t.Post(RpcClient.Path, body, [Trial.JsonType, .. headers]);

    private static Task RefusedUnlessHyperdrive(Trial t, Task<HttpText> answer) => t.IsHyperdrive ? answer.Is(200) : answer.IsRefused();

    private static Task Grant(Probe sender, string command) => sender.IsIgnored(
        KernelId,
        $$$"""{"{{{command}}}":{"target":"http-server:distro:sys","capabilities":[{"issuer":"<@a>","params":"\"messaging\""}]}}""",
        later: """{"Debug":{"Process":"<a>"}}""");
}
