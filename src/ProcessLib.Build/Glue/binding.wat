;; Joins C# to the component's imports, and exports init.
;;
;; The interpreter can call only native signatures that it was built with. So each call out is a function of one word, most
;; often a pointer to arguments in the canonical ABI's memory layout, and C# calls it by its slot in the runtime's table.
;; ProcessLib.Guest has the other half: Glue.cs the slots, and Abi.cs the layouts. The fixed addresses are listed in system.wat.
(module $binding
  (import "snapshot" "memory" (memory 1))
  (import "runtime" "__indirect_function_table" (table $functions 1 funcref))
  (import "allocator" "heap" (table $heap 3 3 funcref))
  (import "allocator" "allocate" (func $allocate (param i32) (result i32)))
  (import "allocator" "expire" (func $expire))
  (import "system" "callback" (table $callback 1 1 funcref))
  (import "system" "write" (func $write (param i32 i32)))
  (import "system" "wait" (func $wait (param i32 i32) (result i32)))
  (import "system" "wait-forever" (func $wait_forever (param i32)))
  (import "system" "emscripten_get_now" (func $now (result f64)))
  (import "runtime" "malloc" (func $malloc (param i32) (result i32)))
  (import "runtime" "free" (func $free (param i32)))
  (import "runtime" "mono_jiterp_try_newarr" (func $new_array (param i32 i32 i32) (result i32)))
  (import "runtime" "mono_wasm_invoke_jsexport" (func $invoke (param i32 i32)))
  (import "runtime" "mono_background_exec" (func $run_jobs))
  (import "runtime" "mono_wasm_execute_timer" (func $run_timers))
  (import "standard" "print-to-terminal" (func $print (param i32 i32 i32)))
  (import "standard" "our" (func $our (param i32)))
  (import "standard" "get-on-exit" (func $get_on_exit (param i32)))
  (import "standard" "set-on-exit" (func $set_on_exit (param i32 i32 i32)))
  (import "standard" "get-state" (func $get_state (param i32)))
  (import "standard" "set-state" (func $set_state (param i32 i32)))
  (import "standard" "clear-state" (func $clear_state))
  (import "standard" "spawn" (func $spawn (param i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32)))
  (import "standard" "save-capabilities" (func $save_capabilities (param i32 i32)))
  (import "standard" "drop-capabilities" (func $drop_capabilities (param i32 i32)))
  (import "standard" "our-capabilities" (func $our_capabilities (param i32)))
  (import "standard" "receive" (func $receive (param i32)))
  (import "standard" "has-blob" (func $has_blob (result i32)))
  (import "standard" "get-blob" (func $get_blob (param i32)))
  (import "standard" "last-blob" (func $last_blob (param i32)))
  (import "standard" "send-request" (func $send_request (param i32)))
  (import "standard" "send-requests" (func $send_requests (param i32 i32)))
  (import "standard" "send-response" (func $send_response (param i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32 i32)))
  (import "standard" "send-and-await-response" (func $send_and_await (param i32 i32)))

  (type $call (func (param i32) (result i32)))
  (global $result i32 (i32.const 0x300))

  (elem (table $heap) (i32.const 0) func $malloc $free $new_array)
  (elem (table $callback) (i32.const 0) func $call_back)

  ;; The runtime's SystemNative_LowLevelMonitor_Wait and _TimedWait spin. Thread.Sleep ends in the second.
  (elem (table $functions) (i32.const 182) func $wait_forever)
  (elem (table $functions) (i32.const 181) func $wait)

  (elem (table $functions) (i32.const 4500) func
    $call_print $call_our $call_get_on_exit $call_set_on_exit $call_get_state $call_set_state $call_clear_state $call_spawn
    $call_save_capabilities $call_drop_capabilities $call_our_capabilities $call_receive $call_has_blob $call_get_blob
    $call_last_blob $call_send_request $call_send_requests $call_send_response $call_send_and_await
    $allocate $write_error $unhandled_exception $next_timer $run_background)

  (func $init (export "init") (param $our i32) (param $length i32)
    (call $expire)
    (call $invoke (i32.load (i32.const 0x110)) (i32.const 0)))

  (func $call_back (param $function i32) (param $argument i32)
    (call_indirect $functions (param i32) (local.get $argument) (local.get $function)))

  ;; Ends a call: its arguments and result are released at the next allocation.
  (func $done (result i32)
    (call $expire)
    (i32.const 0))

  (func $call_print (type $call)
    (call $print (i32.load8_u (local.get 0)) (i32.load offset=4 (local.get 0)) (i32.load offset=8 (local.get 0)))
    (call $done))

  (func $call_our (type $call) (call $our (global.get $result)) (call $done))
  (func $call_get_on_exit (type $call) (call $get_on_exit (global.get $result)) (call $done))
  (func $call_get_state (type $call) (call $get_state (global.get $result)) (call $done))
  (func $call_clear_state (type $call) (call $clear_state) (call $done))
  (func $call_our_capabilities (type $call) (call $our_capabilities (global.get $result)) (call $done))
  (func $call_has_blob (type $call) (call $has_blob))
  (func $call_get_blob (type $call) (call $get_blob (global.get $result)) (call $done))
  (func $call_last_blob (type $call) (call $last_blob (global.get $result)) (call $done))
  (func $call_send_request (type $call) (call $send_request (local.get 0)) (call $done))

  (func $call_set_on_exit (type $call)
    (call $set_on_exit (i32.load8_u (local.get 0)) (i32.load offset=4 (local.get 0)) (i32.load offset=8 (local.get 0)))
    (call $done))

  (func $call_set_state (type $call)
    (call $set_state (i32.load (local.get 0)) (i32.load offset=4 (local.get 0)))
    (call $done))

  (func $call_save_capabilities (type $call)
    (call $save_capabilities (i32.load (local.get 0)) (i32.load offset=4 (local.get 0)))
    (call $done))

  (func $call_drop_capabilities (type $call)
    (call $drop_capabilities (i32.load (local.get 0)) (i32.load offset=4 (local.get 0)))
    (call $done))

  (func $call_send_requests (type $call)
    (call $send_requests (i32.load (local.get 0)) (i32.load offset=4 (local.get 0)))
    (call $done))

  (func $call_spawn (type $call)
    (call $spawn
      (i32.load8_u (local.get 0)) (i32.load offset=4 (local.get 0)) (i32.load offset=8 (local.get 0))             ;; name
      (i32.load offset=12 (local.get 0)) (i32.load offset=16 (local.get 0))                                       ;; path
      (i32.load8_u offset=20 (local.get 0)) (i32.load offset=24 (local.get 0)) (i32.load offset=28 (local.get 0)) ;; on-exit
      (i32.load offset=32 (local.get 0)) (i32.load offset=36 (local.get 0))                                       ;; capabilities
      (i32.load offset=40 (local.get 0)) (i32.load offset=44 (local.get 0))                                       ;; grants
      (i32.load8_u offset=48 (local.get 0))                                                                       ;; public
      (global.get $result))
    (call $done))

  (func $call_send_response (type $call)
    (call $send_response
      (i32.load8_u (local.get 0))                                                                                 ;; inherit
      (i32.load offset=4 (local.get 0)) (i32.load offset=8 (local.get 0))                                         ;; body
      (i32.load8_u offset=12 (local.get 0)) (i32.load offset=16 (local.get 0)) (i32.load offset=20 (local.get 0)) ;; metadata
      (i32.load offset=24 (local.get 0)) (i32.load offset=28 (local.get 0))                                       ;; capabilities
      (i32.load8_u offset=32 (local.get 0))                                                                       ;; has a blob
      (i32.load8_u offset=36 (local.get 0)) (i32.load offset=40 (local.get 0)) (i32.load offset=44 (local.get 0)) ;; its type
      (i32.load offset=48 (local.get 0)) (i32.load offset=52 (local.get 0)))                                      ;; its bytes
    (call $done))

  (func $call_receive (type $call)
    (call $receive (global.get $result))
    (call $delivered))

  (func $call_send_and_await (type $call)
    (call $send_and_await (local.get 0) (global.get $result))
    (call $delivered))

  ;; Fetches a message's blob, and gives the place of its source among the cached addresses, or -1.
  (func $delivered (result i32)
    (local $slot i32)
    (if (i32.load8_u (global.get $result)) (then (call $expire) (return (i32.const -1))))
    (call $get_blob (i32.add (global.get $result) (i32.const 152)))
    (call $expire)
    (loop $next
      (if (call $same_address
            (i32.add (global.get $result) (i32.const 8))
            (i32.add (i32.const 0x200) (i32.shl (local.get $slot) (i32.const 5))))
        (then (return (local.get $slot))))
      (br_if $next (i32.lt_u (local.tee $slot (i32.add (local.get $slot) (i32.const 1))) (i32.const 8))))
    (i32.const -1))

  ;; The process's name goes first, as it differs most often.
  (func $same_address (param $a i32) (param $b i32) (result i32)
    (block $differs
      (br_if $differs (call $differ (i64.load offset=8 (local.get $a)) (i64.load offset=8 (local.get $b))))
      (br_if $differs (call $differ (i64.load (local.get $a)) (i64.load (local.get $b))))
      (br_if $differs (call $differ (i64.load offset=16 (local.get $a)) (i64.load offset=16 (local.get $b))))
      (br_if $differs (call $differ (i64.load offset=24 (local.get $a)) (i64.load offset=24 (local.get $b))))
      (return (i32.const 1)))
    (i32.const 0))

  ;; Each string is its pointer, with its length in the upper half.
  (func $differ (param $a i64) (param $b i64) (result i32)
    (local $left i32)
    (local.set $left (i32.wrap_i64 (i64.shr_u (local.get $a) (i64.const 32))))
    (if (i32.ne (local.get $left) (i32.wrap_i64 (i64.shr_u (local.get $b) (i64.const 32)))) (then (return (i32.const 1))))
    (loop $next
      (if (i32.eqz (local.get $left)) (then (return (i32.const 0))))
      (local.set $left (i32.sub (local.get $left) (i32.const 1)))
      (br_if $next
        (i32.eq
          (i32.load8_u (i32.add (i32.wrap_i64 (local.get $a)) (local.get $left)))
          (i32.load8_u (i32.add (i32.wrap_i64 (local.get $b)) (local.get $left))))))
    (i32.const 1))

  (func $write_error (type $call)
    (call $write (i32.load (local.get 0)) (i32.load offset=4 (local.get 0)))
    (i32.const 0))

  (func $unhandled_exception (type $call) unreachable)

  ;; Milliseconds until the runtime's timer is due, or -1 if it is not set.
  (func $next_timer (type $call)
    (if (i32.eqz (i32.load (i32.const 0x104))) (then (return (i32.const -1))))
    (i32.trunc_sat_f64_s (f64.max (f64.const 0) (f64.ceil (f64.sub (f64.load (i32.const 0x108)) (call $now))))))

  (func $run_background (type $call)
    (if (i32.eqz (call $next_timer (i32.const 0)))
      (then (i32.store (i32.const 0x104) (i32.const 0)) (call $run_timers)))
    (if (i32.load (i32.const 0x100))
      (then (i32.store (i32.const 0x100) (i32.const 0)) (call $run_jobs)))
    (i32.const 0)))
