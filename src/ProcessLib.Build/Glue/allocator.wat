;; Memory for what crosses the component's boundary, in either direction. It all lives for one call and the reading of
;; its result, so it comes from a bump arena, and only what does not fit comes from malloc. The fixed addresses are
;; listed in system.wat.
(module $allocator
  (import "snapshot" "memory" (memory 1))

  ;; The runtime is instantiated after its imports, which need realloc. The binding fills these in: malloc, free, new array.
  (table (export "heap") 3 3 funcref)

  (global $size i32 (i32.const 16384))
  (global $base (mut i32) (i32.const 0))
  (global $used (mut i32) (i32.const 0))
  ;; Blocks from malloc, linked through their first word.
  (global $blocks (mut i32) (i32.const 0))
  (global $arrays (mut i32) (i32.const 0))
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
    (global.set $arrays (i32.const 0))
    (v128.store (i32.const 0x130) (v128.const i64x2 0 0))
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

  ;; Lets the host write a large body, blob or state straight into the byte[] that will own it, which saves a copy and half the
  ;; memory. An array of this size never moves. There are four roots to keep such arrays alive; see LargeArrays.cs.
  (func $allocate_large (param $size i32) (result i32)
    (local $root i32)
    (local $made i32)
    (if (global.get $expired) (then (call $release)))
    (if (i32.lt_u (global.get $arrays) (i32.const 4))
      (then
        (local.set $root (i32.add (i32.const 0x130) (i32.shl (global.get $arrays) (i32.const 2))))
        (global.set $arrays (i32.add (global.get $arrays) (i32.const 1)))
        ;; This may collect garbage, and the collector times itself.
        (i32.store (i32.const 0x118) (i32.const 1))
        (local.set $made
          (call_indirect (param i32 i32 i32) (result i32) (local.get $root) (i32.load (i32.const 0x114)) (local.get $size) (i32.const 2)))
        (i32.store (i32.const 0x118) (i32.const 0))
        (if (local.get $made) (then (return (i32.add (i32.load (local.get $root)) (i32.const 16)))))))
    (call $allocate (local.get $size)))

  ;; A host resizes only while it converts a string from another encoding.
  (func (export "realloc") (param $old i32) (param $old_size i32) (param $align i32) (param $size i32) (result i32)
    (local $new i32)
    (if (i32.eqz (local.get $old_size))
      (then
        (if (i32.ge_u (local.get $size) (global.get $size)) (then (return (call $allocate_large (local.get $size)))))
        (return (call $allocate (local.get $size)))))
    (if (i32.le_u (local.get $size) (local.get $old_size)) (then (return (local.get $old))))
    (memory.copy (local.tee $new (call $allocate (local.get $size))) (local.get $old) (local.get $old_size))
    (local.get $new)))
