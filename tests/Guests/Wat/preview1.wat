;; A WASI preview 1 guest, to be wrapped with the adapter as Rust guests are. The first letter of its process name picks what it does,
;; and it stores what it saw as its state. Its node must be fake.dev.
(module
  (import "hyperware:process/standard@1.0.0" "set-state" (func $set-state (param i32 i32)))
  (import "wasi_snapshot_preview1" "environ_sizes_get" (func $environ-sizes (param i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "environ_get" (func $environ (param i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "clock_time_get" (func $time (param i32 i64 i32) (result i32)))
  (import "wasi_snapshot_preview1" "poll_oneoff" (func $poll (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_write" (func $write (param i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_pwrite" (func $write-at (param i32 i32 i32 i64 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_filestat_set_size" (func $set-size (param i32 i64) (result i32)))
  (import "wasi_snapshot_preview1" "path_create_directory" (func $make-folder (param i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "fd_close" (func $close (param i32) (result i32)))
  (import "wasi_snapshot_preview1" "path_open" (func $open (param i32 i32 i32 i32 i32 i64 i64 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "path_symlink" (func $symlink (param i32 i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "path_link" (func $link (param i32 i32 i32 i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "path_rename" (func $rename (param i32 i32 i32 i32 i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "random_get" (func $random (param i32 i32) (result i32)))
  (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))

  (memory (export "memory") 16)
  (global $free (mut i32) (i32.const 65536))
  (data (i32.const 100) "note")
  (data (i32.const 110) "../out")
  (data (i32.const 120) "last words")

  (func (export "cabi_realloc") (param i32 i32 i32 i32) (result i32)
    (global.get $free)
    (global.set $free (i32.and (i32.add (global.get $free) (i32.add (local.get 3) (i32.const 15))) (i32.const -16))))

  (func $put (param $fd i32) (param $text i32) (param $length i32) (result i32)
    (i32.store (i32.const 0) (local.get $text))
    (i32.store (i32.const 4) (local.get $length))
    (call $write (local.get $fd) (i32.const 0) (i32.const 1) (i32.const 8)))

  ;; Creates a file for writing in the first preopened folder, and leaves its descriptor at 12.
  (func $create (param $name i32) (param $length i32) (result i32)
    (call $open (i32.const 3) (i32.const 0) (local.get $name) (local.get $length) (i32.const 1) (i64.const 64) (i64.const 0) (i32.const 0) (i32.const 12)))

  ;; Stores six error numbers, then the environment.
  (func $files
    (i32.store8 (i32.const 1000) (call $create (i32.const 100) (i32.const 4)))
    (i32.store8 (i32.const 1001) (call $put (i32.load (i32.const 12)) (i32.const 120) (i32.const 10)))
    (i32.store8 (i32.const 1002) (call $create (i32.const 110) (i32.const 6)))
    (i32.store8 (i32.const 1003) (call $symlink (i32.const 110) (i32.const 6) (i32.const 3) (i32.const 120) (i32.const 4)))
    (i32.store8 (i32.const 1004) (call $link (i32.const 3) (i32.const 0) (i32.const 100) (i32.const 4) (i32.const 3) (i32.const 120) (i32.const 4)))
    (i32.store8 (i32.const 1005) (call $rename (i32.const 3) (i32.const 100) (i32.const 4) (i32.const 3) (i32.const 110) (i32.const 6)))
    (drop (call $environ-sizes (i32.const 16) (i32.const 20)))
    (drop (call $environ (i32.const 24) (i32.const 1006)))
    (call $set-state (i32.const 1000) (i32.add (i32.const 6) (i32.load (i32.const 20)))))

  ;; Opens and closes a file many times. Then opens it without end, storing how often it has.
  (func $hoard (local $left i32)
    (local.set $left (i32.const 300))
    (loop $again
      (drop (call $create (i32.const 100) (i32.const 4)))
      (drop (call $close (i32.load (i32.const 12))))
      (br_if $again (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
    (loop $more
      (if (call $create (i32.const 100) (i32.const 4)) (then unreachable))
      (i32.store (i32.const 1000) (i32.add (i32.load (i32.const 1000)) (i32.const 1)))
      (call $set-state (i32.const 1000) (i32.const 4))
      (br $more)))

  ;; Writes to a file until that fails, or 1,000 times. Stores that error number, and those of four other ways to take room.
  (func $grow (local $file i32) (local $left i32)
    (drop (call $create (i32.const 100) (i32.const 4)))
    (local.set $file (i32.load (i32.const 12)))
    (local.set $left (i32.const 1000))
    (loop $more
      (i32.store8 (i32.const 1000) (call $put (local.get $file) (i32.const 2000) (i32.const 4096)))
      (br_if $more (i32.and (i32.eqz (i32.load8_u (i32.const 1000))) (i32.ne (local.tee $left (i32.sub (local.get $left) (i32.const 1))) (i32.const 0)))))
    (i32.store8 (i32.const 1001) (call $write-at (local.get $file) (i32.const 0) (i32.const 1) (i64.const 9_000_000) (i32.const 8)))
    (i32.store8 (i32.const 1002) (call $set-size (local.get $file) (i64.const 9_000_000)))
    (i32.store8 (i32.const 1003) (call $make-folder (i32.const 3) (i32.const 120) (i32.const 4)))
    (i32.store8 (i32.const 1004) (call $create (i32.const 125) (i32.const 5)))
    (call $set-state (i32.const 1000) (i32.const 5)))

  ;; Sleeps for an hour. Stores the monotonic time before and after, the wall time after, and the event's user data.
  (func $sleep
    (drop (call $time (i32.const 1) (i64.const 0) (i32.const 1000)))
    (i64.store (i32.const 200) (i64.const 77))
    (i32.store (i32.const 216) (i32.const 1))
    (i64.store (i32.const 224) (i64.const 3_600_000_000_000))
    (drop (call $poll (i32.const 200) (i32.const 1024) (i32.const 1) (i32.const 16)))
    (drop (call $time (i32.const 1) (i64.const 0) (i32.const 1008)))
    (drop (call $time (i32.const 0) (i64.const 0) (i32.const 1016)))
    (call $set-state (i32.const 1000) (i32.const 32)))

  (func $complain (local $left i32)
    (memory.fill (i32.const 2000) (i32.const 0x78) (i32.const 1000))
    (local.set $left (i32.const 100))
    (loop $again
      (drop (call $put (i32.const 2) (i32.const 2000) (i32.const 1000)))
      (br_if $again (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
    (drop (call $put (i32.const 2) (i32.const 120) (i32.const 10)))
    (drop (call $put (i32.const 1) (i32.const 100) (i32.const 4)))
    (call $exit (i32.const 1)))

  (func $draw
    (drop (call $random (i32.const 1000) (i32.const 16)))
    (call $set-state (i32.const 1000) (i32.const 16)))

  (func (export "init") (param $our i32) (param i32) (local $letter i32)
    (local.set $letter (i32.load8_u offset=9 (local.get $our)))
    (if (i32.eq (local.get $letter) (i32.const 0x66)) (then (call $files)))
    (if (i32.eq (local.get $letter) (i32.const 0x67)) (then (call $grow)))
    (if (i32.eq (local.get $letter) (i32.const 0x68)) (then (call $hoard)))
    (if (i32.eq (local.get $letter) (i32.const 0x73)) (then (call $sleep)))
    (if (i32.eq (local.get $letter) (i32.const 0x63)) (then (call $complain)))
    (if (i32.eq (local.get $letter) (i32.const 0x64)) (then (call $draw)))
    (call $exit (i32.const 0))))
