;; The component around the core modules: world process-v1 of wit/process.wit, plus what the runtime needs of WASI.
(component
  ;; The build puts the real modules in place of these. Only the snapshot differs between programs, so a host that caches
  ;; compiled modules by content compiles the rest once.
  (core module $snapshot)
  (core module $allocator)
  (core module $system)
  (core module $runtime)
  (core module $binding)

  ;; Tells a host that we never free single pointers of a result, so that it may carve many strings from one realloc.
  (@custom "processlib:arena" "")

  (import "hyperware:process/standard@1.0.0" (instance $standard
    (type $process-id.shape (record (field "process-name" string) (field "package-name" string) (field "publisher-node" string)))
    (export "process-id" (type $process-id (eq $process-id.shape)))
    (type $address.shape (record (field "node" string) (field "process" $process-id)))
    (export "address" (type $address (eq $address.shape)))
    (type $lazy-load-blob.shape (record (field "mime" (option string)) (field "bytes" (list u8))))
    (export "lazy-load-blob" (type $lazy-load-blob (eq $lazy-load-blob.shape)))
    (type $capability.shape (record (field "issuer" $address) (field "params" string)))
    (export "capability" (type $capability (eq $capability.shape)))
    (type $request.shape (record
      (field "inherit" bool) (field "expects-response" (option u64)) (field "body" (list u8))
      (field "metadata" (option string)) (field "capabilities" (list $capability))))
    (export "request" (type $request (eq $request.shape)))
    (type $response.shape (record
      (field "inherit" bool) (field "body" (list u8)) (field "metadata" (option string)) (field "capabilities" (list $capability))))
    (export "response" (type $response (eq $response.shape)))
    (type $message.shape (variant (case "request" $request) (case "response" (tuple $response (option (list u8))))))
    (export "message" (type $message (eq $message.shape)))
    (type $on-exit.shape (variant
      (case "none") (case "restart") (case "requests" (list (tuple $address $request (option $lazy-load-blob))))))
    (export "on-exit" (type $on-exit (eq $on-exit.shape)))
    (type $send-error-kind.shape (enum "offline" "timeout"))
    (export "send-error-kind" (type $send-error-kind (eq $send-error-kind.shape)))
    (type $send-error.shape (record
      (field "kind" $send-error-kind) (field "target" $address) (field "message" $message)
      (field "lazy-load-blob" (option $lazy-load-blob))))
    (export "send-error" (type $send-error (eq $send-error.shape)))
    (type $spawn-error.shape (enum "name-taken" "no-file-at-path"))
    (export "spawn-error" (type $spawn-error (eq $spawn-error.shape)))

    (export "print-to-terminal" (func (param "verbosity" u8) (param "message" string)))
    (export "our" (func (result $address)))
    (export "get-on-exit" (func (result $on-exit)))
    (export "set-on-exit" (func (param "on-exit" $on-exit)))
    (export "get-state" (func (result (option (list u8)))))
    (export "set-state" (func (param "bytes" (list u8))))
    (export "clear-state" (func))
    (export "spawn" (func
      (param "name" (option string)) (param "wasm-path" string) (param "on-exit" $on-exit)
      (param "request-capabilities" (list $capability)) (param "grant-capabilities" (list (tuple $process-id string)))
      (param "public" bool) (result (result $process-id (error $spawn-error)))))
    (export "save-capabilities" (func (param "caps" (list $capability))))
    (export "drop-capabilities" (func (param "caps" (list $capability))))
    (export "our-capabilities" (func (result (list $capability))))
    (export "receive" (func (result (result (tuple $address $message) (error (tuple $send-error (option (list u8))))))))
    (export "has-blob" (func (result bool)))
    (export "get-blob" (func (result (option $lazy-load-blob))))
    (export "last-blob" (func (result (option $lazy-load-blob))))
    (export "send-request" (func
      (param "target" $address) (param "request" $request) (param "context" (option (list u8)))
      (param "lazy-load-blob" (option $lazy-load-blob))))
    (export "send-requests" (func (param "requests" (list (tuple $address $request (option (list u8)) (option $lazy-load-blob))))))
    (export "send-response" (func (param "response" $response) (param "lazy-load-blob" (option $lazy-load-blob))))
    (export "send-and-await-response" (func
      (param "target" $address) (param "request" $request) (param "lazy-load-blob" (option $lazy-load-blob))
      (result (result (tuple $address $message) (error $send-error)))))))

  (import "wasi:io/poll@0.2.0" (instance $poll
    (export "pollable" (type $pollable (sub resource)))
    (export "[method]pollable.block" (func (param "self" (borrow $pollable))))))
  (alias export $poll "pollable" (type $pollable))

  (import "wasi:clocks/monotonic-clock@0.2.0" (instance $monotonic-clock
    (export "pollable" (type $clock-pollable (eq $pollable)))
    (export "now" (func (result u64)))
    (export "subscribe-duration" (func (param "when" u64) (result (own $clock-pollable))))))

  (import "wasi:clocks/wall-clock@0.2.0" (instance $wall-clock
    (type $datetime.shape (record (field "seconds" u64) (field "nanoseconds" u32)))
    (export "datetime" (type $datetime (eq $datetime.shape)))
    (export "now" (func (result $datetime)))))

  (import "wasi:random/random@0.2.0" (instance $random
    (export "get-random-u64" (func (result u64)))))

  (import "wasi:io/error@0.2.0" (instance $io-error
    (export "error" (type (sub resource)))))
  (alias export $io-error "error" (type $error))

  (import "wasi:io/streams@0.2.0" (instance $streams
    (export "output-stream" (type $output-stream (sub resource)))
    (export "error" (type $stream-failure (eq $error)))
    (type $stream-error.shape (variant (case "last-operation-failed" (own $stream-failure)) (case "closed")))
    (export "stream-error" (type $stream-error (eq $stream-error.shape)))
    (export "[method]output-stream.blocking-write-and-flush" (func
      (param "self" (borrow $output-stream)) (param "contents" (list u8)) (result (result (error $stream-error)))))))
  (alias export $streams "output-stream" (type $output-stream))

  (import "wasi:cli/stderr@0.2.0" (instance $stderr
    (export "output-stream" (type $error-stream (eq $output-stream)))
    (export "get-stderr" (func (result (own $error-stream))))))

  (core instance $snapshot (instantiate $snapshot))
  (alias core export $snapshot "memory" (core memory $memory))

  (core instance $allocator (instantiate $allocator (with "snapshot" (instance $snapshot))))
  (alias core export $allocator "realloc" (core func $realloc))

  (core func $monotonic-now (canon lower (func $monotonic-clock "now")))
  (core func $subscribe-duration (canon lower (func $monotonic-clock "subscribe-duration")))
  (core func $block (canon lower (func $poll "[method]pollable.block")))
  (core func $drop-pollable (canon resource.drop $pollable))
  (core func $wall-now (canon lower (func $wall-clock "now") (memory $memory)))
  (core func $random (canon lower (func $random "get-random-u64")))
  (core func $get-stderr (canon lower (func $stderr "get-stderr")))
  (core func $write (canon lower (func $streams "[method]output-stream.blocking-write-and-flush") (memory $memory)))

  (core instance $system (instantiate $system
    (with "snapshot" (instance $snapshot))
    (with "wasi" (instance
      (export "monotonic-now" (func $monotonic-now))
      (export "subscribe-duration" (func $subscribe-duration))
      (export "block" (func $block))
      (export "drop-pollable" (func $drop-pollable))
      (export "wall-now" (func $wall-now))
      (export "random" (func $random))
      (export "get-stderr" (func $get-stderr))
      (export "write" (func $write))))))

  (core instance $runtime (instantiate $runtime (with "snapshot" (instance $snapshot)) (with "system" (instance $system))))

  (core func $print-to-terminal (canon lower (func $standard "print-to-terminal") (memory $memory)))
  (core func $our (canon lower (func $standard "our") (memory $memory) (realloc $realloc)))
  (core func $get-on-exit (canon lower (func $standard "get-on-exit") (memory $memory) (realloc $realloc)))
  (core func $set-on-exit (canon lower (func $standard "set-on-exit") (memory $memory)))
  (core func $get-state (canon lower (func $standard "get-state") (memory $memory) (realloc $realloc)))
  (core func $set-state (canon lower (func $standard "set-state") (memory $memory)))
  (core func $clear-state (canon lower (func $standard "clear-state")))
  (core func $spawn (canon lower (func $standard "spawn") (memory $memory) (realloc $realloc)))
  (core func $save-capabilities (canon lower (func $standard "save-capabilities") (memory $memory)))
  (core func $drop-capabilities (canon lower (func $standard "drop-capabilities") (memory $memory)))
  (core func $our-capabilities (canon lower (func $standard "our-capabilities") (memory $memory) (realloc $realloc)))
  (core func $receive (canon lower (func $standard "receive") (memory $memory) (realloc $realloc)))
  (core func $has-blob (canon lower (func $standard "has-blob")))
  (core func $get-blob (canon lower (func $standard "get-blob") (memory $memory) (realloc $realloc)))
  (core func $last-blob (canon lower (func $standard "last-blob") (memory $memory) (realloc $realloc)))
  (core func $send-request (canon lower (func $standard "send-request") (memory $memory)))
  (core func $send-requests (canon lower (func $standard "send-requests") (memory $memory)))
  (core func $send-response (canon lower (func $standard "send-response") (memory $memory)))
  (core func $send-and-await-response (canon lower (func $standard "send-and-await-response") (memory $memory) (realloc $realloc)))

  (core instance $binding (instantiate $binding
    (with "snapshot" (instance $snapshot))
    (with "allocator" (instance $allocator))
    (with "system" (instance $system))
    (with "runtime" (instance $runtime))
    (with "standard" (instance
      (export "print-to-terminal" (func $print-to-terminal))
      (export "our" (func $our))
      (export "get-on-exit" (func $get-on-exit))
      (export "set-on-exit" (func $set-on-exit))
      (export "get-state" (func $get-state))
      (export "set-state" (func $set-state))
      (export "clear-state" (func $clear-state))
      (export "spawn" (func $spawn))
      (export "save-capabilities" (func $save-capabilities))
      (export "drop-capabilities" (func $drop-capabilities))
      (export "our-capabilities" (func $our-capabilities))
      (export "receive" (func $receive))
      (export "has-blob" (func $has-blob))
      (export "get-blob" (func $get-blob))
      (export "last-blob" (func $last-blob))
      (export "send-request" (func $send-request))
      (export "send-requests" (func $send-requests))
      (export "send-response" (func $send-response))
      (export "send-and-await-response" (func $send-and-await-response))))))

  (func $init (param "our" string) (canon lift (core func $binding "init") (memory $memory) (realloc $realloc)))
  (export "init" (func $init)))
