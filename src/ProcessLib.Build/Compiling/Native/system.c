// What the runtime's libraries need beyond the C library. The imports are those of Glue/system.wat.
#include <stddef.h>
#include <stdint.h>

#define IMPORT(name) __attribute__((import_module("env"), import_name(name)))

double emscripten_get_now(void);
double emscripten_date_now(void);
IMPORT("wait") int wait_for(void *monitor, int milliseconds);
IMPORT("wait-forever") void wait_forever(void *monitor);

// Time. The runtime was built with 64 bits for seconds, and an older C library has 32.

typedef struct { int64_t seconds; int32_t fraction; } Time;

static int split(double milliseconds, double parts_of_second, Time *time) {
    time->seconds = (int64_t)(milliseconds / 1e3);
    double fraction = (milliseconds - time->seconds * 1e3) * parts_of_second / 1e3;
    time->fraction = (int32_t)__builtin_fmin(__builtin_fmax(fraction, 0), parts_of_second - 1);
    return 0;
}

int __wrap_clock_gettime(int clock, Time *time) { return split(clock ? emscripten_get_now() : emscripten_date_now(), 1e9, time); }
int __wrap_clock_getres(int clock, Time *time) { return split(0.001, 1e9, time); }
int __wrap_gettimeofday(Time *time, void *zone) { return split(emscripten_date_now(), 1e6, time); }

int64_t __wrap_time(int64_t *copy) {
    int64_t seconds = (int64_t)(emscripten_date_now() / 1e3);
    return copy ? (*copy = seconds) : seconds;
}

// There is no log of the system's, and the C library's code for one has the old time too.
void openlog(const char *name, int options, int facility) {}
void syslog(int priority, const char *format, ...) {}
void closelog(void) {}

void *emscripten_memcpy_big(void *to, const void *from, size_t length) { return __builtin_memcpy(to, from, length); }

// Casts saturate, as .NET's do.

uint32_t __wrap_mono_fconv_u4(double value) { return __builtin_wasm_trunc_saturate_u_i32_f64(value); }
uint64_t __wrap_mono_fconv_u8(double value) { return __builtin_wasm_trunc_saturate_u_i64_f64(value); }
uint32_t __wrap_mono_rconv_u4(float value) { return __builtin_wasm_trunc_saturate_u_i32_f32(value); }
uint64_t __wrap_mono_rconv_u8(float value) { return __builtin_wasm_trunc_saturate_u_i64_f32(value); }

// The runtime's own waits spin.

void __wrap_SystemNative_LowLevelMonitor_Wait(void *monitor) { wait_forever(monitor); }
int __wrap_SystemNative_LowLevelMonitor_TimedWait(void *monitor, int milliseconds) { return wait_for(monitor, milliseconds); }

// The stack. The C library keeps its bounds in globals, which a snapshot does not hold.

extern char __stack_low, __stack_high;

uintptr_t __wrap_emscripten_stack_get_base(void) { return (uintptr_t)&__stack_high; }

// Below this lie the glue's fixed addresses.
uintptr_t __wrap_emscripten_stack_get_end(void) { return (uintptr_t)&__stack_low + 1024; }

// Compiled code also recurses on the host's stack of 512 KiB, which it cannot see. Its frames here stand for those.
int8_t __wrap_ves_icall_System_Runtime_CompilerServices_RuntimeHelpers_SufficientExecutionStack(void) {
    volatile char here;
    return &__stack_high - &here < 128 * 1024;
}

// C++ exceptions, as far as the runtime uses them: it throws one type, which holds nothing. See Unwinding.cs.

void start_unwinding(void);

int __THREW__;
static int64_t exception;

void *__wrap___cxa_allocate_exception(size_t size) { return &exception; }
void __cxa_throw(void *thrown, void *type, void *destructor) { start_unwinding(); }
void __resumeException(void *thrown) { start_unwinding(); }
void *__cxa_find_matching_catch_2(void) { return &exception; }
void *__cxa_find_matching_catch_3(void *type) { return &exception; }
int getTempRet0(void) { return 1; }
int llvm_eh_typeid_for(void *type) { return 1; }
void *__cxa_begin_catch(void *thrown) { return thrown; }
void __cxa_end_catch(void) {}
