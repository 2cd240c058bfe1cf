using ProcessLib.ReferenceHost.Wasm;

namespace Components.Tests;

/// <summary>Small components from WebAssembly text, for guests that no compiler would produce.</summary>
internal static class Wat
{
    private static readonly (string From, string Name, string Core)[] Imports =
    [
        ("standard", "print-to-terminal", "(param i32 i32 i32)"),
        ("standard", "set-state", "(param i32 i32)"),
        ("standard", "set-on-exit", "(param i32 i32 i32)"),
        ("standard", "save-capabilities", "(param i32 i32)"),
        ("standard", "spawn", "(param i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32)"),
        ("standard", "receive", "(param i32)"),
        ("standard", "get-blob", "(param i32)"),
        ("standard", "send-request", "(param i32)"),
        ("standard", "send-response", "(param i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32)"),
        ("standard", "send-and-await-response", "(param i32 i32)"),
        ("clock", "subscribe-duration", "(param i64) (result i32)"),
        ("poll", "[method]pollable.block", "(param i32)"),
        ("stderr", "get-stderr", "(result i32)"),
        ("streams", "[method]output-stream.blocking-write-and-flush", "(param i32 i32 i32 i32)"),
    ];

    /// <summary>Writes the address <c>fake.dev@peer:probes:test.os</c> at 1000, where a request's arguments can follow it.</summary>
    public const string Peer = """
        (i64.store (i32.const 1000) (i64.const 0x8_00000010)) (i64.store (i32.const 1008) (i64.const 0x4_00000018))
        (i64.store (i32.const 1016) (i64.const 0x6_0000001c)) (i64.store (i32.const 1024) (i64.const 0x7_00000022))
        """;

    /// <summary>Prints "test.os", to show that the guest is running.</summary>
    public const string Announce = "(call $print-to-terminal (i32.const 0) (i32.const 0x22) (i32.const 7))";

    public static byte[] Assemble(string text) => Wasmtime.Module.ConvertText(text);

    /// <summary>A process with this body as its <c>init</c>, 2 MiB of memory, and imports named <c>$receive</c> and so on.</summary>
    public static byte[] Process(string body, WitGeneration generation = WitGeneration.Hyperware1, string realloc = "") =>
        Assemble(ProcessText(body, generation, realloc));

    public static string ProcessText(string body, WitGeneration generation = WitGeneration.Hyperware1, string realloc = "") => $"""
        (component $top
          {Standard(generation)}
          {Wasi}
          (core module $memory
            (memory (export "memory") 32)
            (data (i32.const 0x10) "fake.devpeerprobestest.os")
            (global $free (mut i32) (i32.const 0x100000))
            (func (export "realloc") (param i32 i32 i32 i32) (result i32)
              {realloc}
              (global.get $free)
              (global.set $free (i32.and (i32.add (global.get $free) (i32.add (local.get 3) (i32.const 7))) (i32.const -8)))))
          (core instance $memory (instantiate $memory))
          (alias core export $memory "memory" (core memory $bytes))
          (alias core export $memory "realloc" (core func $realloc))
          {Each((from, name, _) => $"""(core func {Id(name)} (canon lower (func ${from} "{name}") (memory $bytes) (realloc $realloc)))""")}
          (core module $main
            (import "guest" "memory" (memory 1))
            {Each((_, name, core) => $"""(import "host" "{name}" (func {Id(name)} {core}))""")}
            (func $init (export "init") (param i32 i32) (local $i i32)
              {body}))
          (core instance $main (instantiate $main
            (with "guest" (instance $memory))
            (with "host" (instance {Each((_, name, _) => $"""(export "{name}" (func {Id(name)}))""")}))))
          (func (export "init") (param "our" string) (canon lift (core func $main "init") (memory $bytes) (realloc $realloc))))
        """;

    private static string Wasi => """
        (import "wasi:io/poll@0.2.0" (instance $poll
          (export "pollable" (type $pollable (sub resource)))
          (export "[method]pollable.block" (func (param "self" (borrow $pollable))))))
        (alias export $poll "pollable" (type $pollable))
        (import "wasi:clocks/monotonic-clock@0.2.0" (instance $clock
          (export "subscribe-duration" (func (param "when" u64) (result (own $pollable))))))
        (import "wasi:io/error@0.2.0" (instance $error (export "error" (type (sub resource)))))
        (alias export $error "error" (type $io-error))
        (import "wasi:io/streams@0.2.0" (instance $streams
          (export "output-stream" (type $stream (sub resource)))
          (type $error' (variant (case "last-operation-failed" (own $io-error)) (case "closed")))
          (export "stream-error" (type $error (eq $error')))
          (export "[method]output-stream.blocking-write-and-flush"
            (func (param "self" (borrow $stream)) (param "contents" (list u8)) (result (result (error $error)))))))
        (alias export $streams "output-stream" (type $stream))
        (import "wasi:cli/stderr@0.2.0" (instance $stderr (export "get-stderr" (func (result (own $stream))))))
        """;

    private static string Id(string name) => "$" + name.Split('.')[^1];

    private static string Each(Func<string, string, string, string> line) =>
        string.Join('\n', Imports.Select(import => line(import.From, import.Name, import.Core)));

    private static string Named(string name, string type) => $"""(type ${name}' {type}) (export "{name}" (type ${name} (eq ${name}')))""";

    // The names and differences are spelled out here, apart from the host's table of them.
    private static string Standard(WitGeneration generation)
    {
        var (name, target, grant) = generation switch
        {
            WitGeneration.Kinode07 => ("kinode:process/standard@0.7.0", "", "$process-id"),
            WitGeneration.Kinode08 => ("kinode:process/standard@0.8.0", """(field "target" $address)""", "$process-id"),
            WitGeneration.Kinode1 => ("kinode:process/standard@1.0.0", """(field "target" $address)""", "(tuple $process-id string)"),
            _ => ("hyperware:process/standard@1.0.0", """(field "target" $address)""", "(tuple $process-id string)"),
        };
        const string Content = """(field "body" (list u8)) (field "metadata" (option string)) (field "capabilities" (list $capability))""";
        return $"""
            (import "{name}" (instance $standard
              {Named("process-id", """(record (field "process-name" string) (field "package-name" string) (field "publisher-node" string))""")}
              {Named("address", """(record (field "node" string) (field "process" $process-id))""")}
              {Named("blob", """(record (field "mime" (option string)) (field "bytes" (list u8)))""")}
              {Named("capability", """(record (field "issuer" $address) (field "params" string))""")}
              {Named("request", $"""(record (field "inherit" bool) (field "expects-response" (option u64)) {Content})""")}
              {Named("response", $"""(record (field "inherit" bool) {Content})""")}
              {Named("message", """(variant (case "request" $request) (case "response" (tuple $response (option (list u8)))))""")}
              {Named("on-exit", """(variant (case "none") (case "restart") (case "requests" (list (tuple $address $request (option $blob)))))""")}
              {Named("kind", """(enum "offline" "timeout")""")}
              {Named("spawn-error", """(enum "name-taken" "no-file-at-path")""")}
              {Named("error", $"""(record (field "kind" $kind) {target} (field "message" $message) (field "lazy-load-blob" (option $blob)))""")}
              (export "print-to-terminal" (func (param "verbosity" u8) (param "message" string)))
              (export "set-state" (func (param "bytes" (list u8))))
              (export "set-on-exit" (func (param "on-exit" $on-exit)))
              (export "save-capabilities" (func (param "caps" (list $capability))))
              (export "spawn" (func (param "name" (option string)) (param "path" string) (param "on-exit" $on-exit) (param "caps" (list $capability))
                (param "grants" (list {grant})) (param "public" bool) (result (result $process-id (error $spawn-error)))))
              (export "receive" (func (result (result (tuple $address $message) (error (tuple $error (option (list u8))))))))
              (export "get-blob" (func (result (option $blob))))
              (export "send-request"
                (func (param "target" $address) (param "request" $request) (param "context" (option (list u8))) (param "blob" (option $blob))))
              (export "send-response" (func (param "response" $response) (param "blob" (option $blob))))
              (export "send-and-await-response" (func (param "target" $address) (param "request" $request) (param "blob" (option $blob))
                (result (result (tuple $address $message) (error $error)))))))
            """;
    }
}
