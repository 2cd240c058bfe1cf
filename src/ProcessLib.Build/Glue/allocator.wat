;; Memory for what crosses the component's boundary, in either direction. It all lives for one call and the reading of
;; its result, so it comes from a bump arena, and only what does not fit comes from malloc.
(module $allocator
  (import "snapshot" "memory" (memory 1))

  ;; The runtime is instantiated after its imports, which need realloc. The binding fills these in: malloc, free.
  (table (export "heap") 2 2 funcref)

  (global $size i32 (i32.const 16384))
  (global $base (mut i32) (i32.const 0))
  (global $used (mut i32) (i32.const 0))
  ;; Blocks from malloc, linked through their first word.
  (global $blocks (mut i32) (i32.const 0))
  (global $expired (mut i32) (i32.const 0))

  ;; Trapping is all that is left, as realloc may not call an import. The name tells the reader of the backtrace why.
  (func $out_of_memory_for_a_message unreachable)

  (func $malloc (param $size i32) (result i32)
    (local $block i32)
    (if (i32.eqz (local.tee $block (call_indirect (param i32) (result i32) (local.get $size) (i32.const 0))))
      (then (call $out_of_memory_for_a_message)))
    (local.get $block))

  ;; Marks the end of a call. Its result stays readable until the next allocation.
  (func (export "expire")
    (global.set $expired (i32.const 1)))

  (func $release
    (local $block i32)
    (global.set $expired (i32.const 0))
    (global.set $used (i32.const 0))
    (loop $next
      (if (local.tee $block (global.get $blocks))
        (then
          (global.set $blocks (i32.load (local.get $block)))
          (call_indirect (param i32) (local.get $block) (i32.const 1))
          (br $next)))))

  ;; Aligned to 8, the most that any of our types needs.
  (func $allocate (export "allocate") (param $size i32) (result i32)
    (local $at i32)
    (if (global.get $expired) (then (call $release)))
    (if (i32.eqz (global.get $base)) (then (global.set $base (call $malloc (global.get $size)))))
    (if (i32.le_u (local.get $size) (i32.sub (global.get $size) (global.get $used)))
      (then
        (local.set $at (i32.add (global.get $base) (global.get $used)))
        (global.set $used (i32.and (i32.add (i32.add (global.get $used) (local.get $size)) (i32.const 7)) (i32.const -8)))
        (return (local.get $at))))
    (if (i32.lt_s (local.get $size) (i32.const 0)) (then (call $out_of_memory_for_a_message)))
    (local.set $at (call $malloc (i32.add (local.get $size) (i32.const 8))))
    (i32.store (local.get $at) (global.get $blocks))
    (global.set $blocks (local.get $at))
    (i32.add (local.get $at) (i32.const 8)))

  ;; A host resizes only while it converts a string from another encoding.
  (func (export "realloc") (param $old i32) (param $old_size i32) (param $align i32) (param $size i32) (result i32)
    (local $new i32)
    (if (i32.eqz (local.get $old_size)) (then (return (call $allocate (local.get $size)))))
    (if (i32.le_u (local.get $size) (local.get $old_size)) (then (return (local.get $old))))
    (memory.copy (local.tee $new (call $allocate (local.get $size))) (local.get $old) (local.get $old_size))
    (local.get $new)))
