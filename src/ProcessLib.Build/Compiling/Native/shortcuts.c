// Quick ways through the runtime's helpers that compiled code calls most. The offsets are those of one build of the runtime.
#include <stddef.h>
#include <stdint.h>

typedef struct { char before[292]; char *next, *end; } Thread;
typedef struct { void *type, *lock; int32_t length; } String;

extern Thread *mono_tls_sgen_thread_info;
extern uint8_t *sgen_cardtable;

// The runtime looks the type up, and sets up handles, each time. The thread's buffer is zeroed already.
String *__real_ves_icall_System_String_FastAllocateString_raw(int32_t length);
String *__wrap_ves_icall_System_String_FastAllocateString_raw(int32_t length) {
    static void *type;
    Thread *thread = mono_tls_sgen_thread_info;
    String *made = (String *)thread->next;
    if (type && (uint32_t)length < 2000) {
        char *next = thread->next + ((sizeof(String) + 2 * (length + 1) + 7) & ~7);
        if (next < thread->end) {
            thread->next = next;
            made->type = type;
            made->length = length;
            return made;
        }
    }
    if ((made = __real_ves_icall_System_String_FastAllocateString_raw(length)))
        type = made->type;
    return made;
}

// Copies a struct that holds references, and marks the cards of 512 bytes that it lands on for the collector.
void __real_mono_gc_wbarrier_range_copy(void *to, const void *from, int size);
void __wrap_mono_gc_wbarrier_range_copy(volatile uint32_t *to, const uint32_t *from, int size) {
    if ((uint32_t)size - 1 >= 128) {
        __real_mono_gc_wbarrier_range_copy((void *)to, from, size);
        return;
    }
    sgen_cardtable[(uintptr_t)to >> 9] = 1;
    sgen_cardtable[((uintptr_t)to + size - 1) >> 9] = 1;
#pragma clang loop unroll(disable)
    for (; size >= 4; size -= 4)
        *to++ = *from++;
}

// The C library loops, which suits only a short run.
void *__real_memset(void *to, int value, size_t length);
void *__wrap_memset(void *to, int value, size_t length) {
    void *(*volatile loop)(void *, int, size_t) = __real_memset;
    return length < 256 ? loop(to, value, length) : __builtin_memset(to, value, length);
}
