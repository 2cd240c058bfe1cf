;; What the runtime expects of a browser, from WASI clocks, random and stderr. Files are ProcessLib.Framework's job.
;;
;; The runtime leaves the first KiB of memory alone, so the glue and ProcessLib.Guest.Glue share it:
;;   0x078  i32  marks of statements; not read
;;   0x100  i32  background work is queued        0x120  results of WASI calls
;;   0x104  i32  the runtime's timer is set       0x130  4 roots for large arrays
;;   0x108  f64  when it is due, in ms            0x140  the glue's own text
;;   0x110  i32  the managed entry method         0x200  8 cached addresses
;;   0x114  i32  the vtable of byte[]             0x300  results of `standard` calls
;;   0x118  i32  realloc is running
(module $system
  (import "snapshot" "memory" (memory 1))
  (import "wasi" "monotonic-now" (func $monotonic_now (result i64)))
  (import "wasi" "subscribe-duration" (func $subscribe_duration (param i64) (result i32)))
  (import "wasi" "block" (func $block (param i32)))
  (import "wasi" "drop-pollable" (func $drop_pollable (param i32)))
  (import "wasi" "wall-now" (func $wall_now (param i32)))
  (import "wasi" "random" (func $random (result i64)))
  (import "wasi" "get-stderr" (func $get_stderr (result i32)))
  (import "wasi" "write" (func $write_stream (param i32 i32 i32 i32)))

  ;; The runtime is instantiated later, and the binding puts a function here that calls into its table.
  (table (export "callback") 1 1 funcref)

  (global $stderr (mut i32) (i32.const -1))
  (global $nanoseconds (mut i64) (i64.const 0))
  (global $date (mut f64) (f64.const 0))
  (global $growth_refused (mut i32) (i32.const 0))

  ;; Standard error

  (func $write (export "write") (param $at i32) (param $length i32)
    (local $part i32)
    (if (i32.eq (global.get $stderr) (i32.const -1)) (then (global.set $stderr (call $get_stderr))))
    (loop $next
      (if (local.get $length)
        (then
          ;; WASI takes at most 4096 bytes in a blocking write.
          (local.set $part (select (local.get $length) (i32.const 4096) (i32.lt_u (local.get $length) (i32.const 4096))))
          (call $write_stream (global.get $stderr) (local.get $at) (local.get $part) (i32.const 0x120))
          (local.set $at (i32.add (local.get $at) (local.get $part)))
          (local.set $length (i32.sub (local.get $length) (local.get $part)))
          (br $next)))))

  (func $write_line (param $text i32)
    (local $end i32)
    (local.set $end (local.get $text))
    (loop $next
      (if (i32.load8_u (local.get $end))
        (then (local.set $end (i32.add (local.get $end) (i32.const 1))) (br $next))))
    (call $write (local.get $text) (i32.sub (local.get $end) (local.get $text)))
    (i32.store8 (i32.const 0x140) (i32.const 10))
    (call $write (i32.const 0x140) (i32.const 1)))

  (func (export "mono_wasm_trace_logger") (param i32 i32) (param $message i32) (param $fatal i32) (param i32)
    (if (local.get $message) (then (call $write_line (local.get $message))))
    (if (local.get $fatal) (then (call $abort))))

  ;; Whatever the descriptor: the only ones are the standard streams and their duplicates.
  (func (export "fd_write") (param i32) (param $parts i32) (param $count i32) (param $written i32) (result i32)
    (i32.store (local.get $written) (i32.const 0))
    (loop $next
      (if (local.get $count)
        (then
          (call $write (i32.load (local.get $parts)) (i32.load offset=4 (local.get $parts)))
          (i32.store (local.get $written) (i32.add (i32.load (local.get $written)) (i32.load offset=4 (local.get $parts))))
          (local.set $parts (i32.add (local.get $parts) (i32.const 8)))
          (local.set $count (i32.sub (local.get $count) (i32.const 1)))
          (br $next))))
    (i32.const 0))

  ;; Ending. A component can end early only by a trap.

  (data $exit_text "The process exited without returning from Main.\00")
  (data $wait_text "The process waited for another thread, but it has only one. Use await.\00")
  (data $memory_text "The process is out of memory: the node refused it more.\00")

  ;; The runtime's own words for a failed allocation can be a bare line number.
  (func $abort (export "abort")
    (if (global.get $growth_refused)
      (then
        (memory.init $memory_text (i32.const 0x148) (i32.const 0) (i32.const 56))
        (call $write_line (i32.const 0x148))))
    unreachable)

  (func $exit (export "exit") (export "emscripten_force_exit") (param i32)
    (if (global.get $growth_refused) (then (call $abort)))
    (memory.init $exit_text (i32.const 0x148) (i32.const 0) (i32.const 48))
    (call $write_line (i32.const 0x148))
    unreachable)

  (func $wait_forever (export "wait-forever") (param i32)
    (memory.init $wait_text (i32.const 0x148) (i32.const 0) (i32.const 71))
    (call $write_line (i32.const 0x148))
    unreachable)

  ;; The stub of an import that should never be reached has put its name at 0x180.
  (data $import_text "The runtime called an import that a component lacks:\00")
  (func $missing_import
    (memory.init $import_text (i32.const 0x148) (i32.const 0) (i32.const 53))
    (call $write_line (i32.const 0x148))
    (call $write_line (i32.const 0x180))
    unreachable)

  ;; Emscripten's try block, in which the runtime prepares generated code. Only compiled code throws to it, so it is a plain call.
  (func (export "invoke_vi") (param $function i32) (param $argument i32)
    (call_indirect (param i32 i32) (local.get $function) (local.get $argument) (i32.const 0)))

  ;; Time

  ;; Both clocks stand still inside realloc, which may not call an import.
  (func $now (export "emscripten_get_now") (result f64)
    (if (i32.eqz (i32.load (i32.const 0x118))) (then (global.set $nanoseconds (call $monotonic_now))))
    (f64.div (f64.convert_i64_u (global.get $nanoseconds)) (f64.const 1e6)))

  (func (export "emscripten_date_now") (result f64)
    (if (i32.eqz (i32.load (i32.const 0x118)))
      (then
        (call $wall_now (i32.const 0x120))
        (global.set $date
          (f64.add
            (f64.mul (f64.convert_i64_u (i64.load (i32.const 0x120))) (f64.const 1e3))
            (f64.div (f64.convert_i32_u (i32.load (i32.const 0x128))) (f64.const 1e6))))))
    (global.get $date))

  (func (export "emscripten_get_now_res") (result f64) (f64.const 1000))
  (func (export "_emscripten_get_now_is_monotonic") (result i32) (i32.const 1))

  ;; No other thread can signal the monitor, so the wait always runs out.
  (func $wait (export "wait") (param $monitor i32) (param $milliseconds i32) (result i32)
    (local $pollable i32)
    (local.set $pollable (call $subscribe_duration (i64.mul (i64.extend_i32_u (local.get $milliseconds)) (i64.const 1000000))))
    (call $block (local.get $pollable))
    (call $drop_pollable (local.get $pollable))
    (i32.const 0))

  (func (export "schedule_background_exec")
    (i32.store (i32.const 0x100) (i32.const 1)))

  (func (export "mono_wasm_schedule_timer") (param $milliseconds i32)
    (i32.store (i32.const 0x104) (i32.const 1))
    (f64.store (i32.const 0x108) (f64.add (call $now) (f64.convert_i32_s (local.get $milliseconds)))))

  ;; Randomness. It takes a word at a time, because asking for a list would allocate in the middle of some other call.

  (func (export "mono_wasm_browser_entropy") (param $at i32) (param $length i32) (result i32)
    (local $part i32)
    (loop $next
      (if (local.get $length)
        (then
          (local.set $part (select (local.get $length) (i32.const 8) (i32.lt_u (local.get $length) (i32.const 8))))
          (i64.store (i32.const 0x120) (call $random))
          (memory.copy (local.get $at) (i32.const 0x120) (local.get $part))
          (local.set $at (i32.add (local.get $at) (local.get $part)))
          (local.set $length (i32.sub (local.get $length) (local.get $part)))
          (br $next))))
    (i32.const 0))

  ;; Memory

  (func (export "emscripten_get_heap_max") (result i32) (i32.const 0x80000000))

  (func (export "emscripten_resize_heap") (param $bytes i32) (result i32)
    (local $pages i32)
    (local.set $pages (i32.add (i32.shr_u (i32.sub (local.get $bytes) (i32.const 1)) (i32.const 16)) (i32.const 1)))
    (global.set $growth_refused (i32.eq (memory.grow (i32.sub (local.get $pages) (memory.size))) (i32.const -1)))
    (i32.eqz (global.get $growth_refused)))

  ;; An empty environment

  (func (export "environ_sizes_get") (param $count i32) (param $size i32) (result i32)
    (i32.store (local.get $count) (i32.const 0))
    (i32.store (local.get $size) (i32.const 0))
    (i32.const 0))

  (func (export "__syscall_getcwd") (param $path i32) (param i32) (result i32)
    (i32.store16 (local.get $path) (i32.const 0x2f))
    (i32.const 2))

  ;; Every command succeeds, and duplicating a standard stream gives that stream.
  (func (export "__syscall_fcntl64") (param $descriptor i32) (param $command i32) (param i32) (result i32)
    (select (local.get $descriptor) (i32.const 0)
      (i32.or (i32.eqz (local.get $command)) (i32.eq (local.get $command) (i32.const 1030)))))

  (func (export "mono_wasm_process_current_pid") (result i32) (i32.const 1))

  ;; The build adds the runtime's other imports here; see GlueModules.
  (;stubs;))
