// Stack traces. The runtime knows only of frames that are interpreted or have a try. The rest note themselves as an exception leaves
// them (see Unwinding.cs), and are merged into its trace before anything reads that.
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <mono/metadata/appdomain.h>
#include <mono/metadata/class.h>
#include <mono/metadata/loader.h>
#include <mono/metadata/mono-debug.h>
#include <mono/metadata/object.h>

// The runtime's own structures, as far as they are used here.
typedef struct { MonoMethod *method; uint32_t rest[7]; } JitInfo;
typedef struct { uint32_t offset; void *generics; JitInfo *code; } TraceEntry;
typedef struct { uint32_t header[3]; uint32_t words; TraceEntry entries[]; } Trace;
typedef struct { uint32_t before[7]; Trace *trace; uint32_t between[9]; int32_t caught_in_native_code; } Exception;
typedef struct { char *file; uint32_t line, column, il_offset; } Location;

// A function by its slot in the table, and the offset of its statement in the IL.
typedef struct { uint32_t slot, site; } Frame;
typedef struct LiveFrame { struct LiveFrame *caller; Frame frame; } LiveFrame;

enum { MAX_FRAMES = 1024, INTERPRETER = 0, IS_SITE = 1 << 30 };

extern int __THREW__;
int private_mono_handle_exception_internal(void *context, MonoObject *thrown, int resume, void *found);
Location *mono_debug_lookup_source_location_by_il(MonoMethod *method, uint32_t offset, MonoDomain *domain);

// The innermost frame that runs. Only a program that reads its own stack keeps this list.
LiveFrame *live_frame;

static Frame noted[MAX_FRAMES];
static int noted_count;

// A weak handle of the exception that those frames belong to, and the number of entries that its trace has from before a rethrow.
static uint32_t unwound;
static int inherited;

void note_frame(uint32_t slot, uint32_t site) {
    if (noted_count < MAX_FRAMES)
        noted[noted_count++] = (Frame){ slot, site };
}

void end_unwinding(void *stack) {
    __THREW__ = 1;
    while (live_frame && (void *)live_frame < stack)
        live_frame = live_frame->caller;
}

static int length_of(Trace *trace) { return trace ? trace->words / 3 : 0; }

static int same_method(MonoMethod *a, MonoMethod *b) {
    return mono_method_get_token(a) == mono_method_get_token(b)
        && mono_class_get_image(mono_method_get_class(a)) == mono_class_get_image(mono_method_get_class(b));
}

// The method as it was declared, since compiled code is shared between type arguments. Null for one of the runtime's wrappers.
static JitInfo *describe(uint32_t slot) {
    typedef struct Known { JitInfo info; uint32_t slot; struct Known *next; } Known;
    static Known *buckets[256];
    Known **bucket = &buckets[slot % 256], *known = *bucket;
    while (known && known->slot != slot)
        known = known->next;
    if (!known && slot != INTERPRETER && (known = calloc(1, sizeof(Known)))) {
        MonoJitInfo *compiled = mono_jit_info_table_find(mono_get_root_domain(), (void *)slot);
        MonoMethod *method = compiled ? mono_jit_info_get_method(compiled) : NULL;
        if (method && !(((uint32_t *)method)[5] & 0x7c) && mono_method_get_token(method))
            known->info.method = mono_get_method(mono_class_get_image(mono_method_get_class(method)), mono_method_get_token(method), NULL);
        known->slot = slot;
        known->next = *bucket;
        *bucket = known;
    }
    return known && known->info.method ? &known->info : NULL;
}

static int is_noted_after(int frame, MonoMethod *method) {
    for (JitInfo *code; ++frame < noted_count;) {
        if ((code = describe(noted[frame].slot)) && same_method(code->method, method))
            return 1;
    }
    return 0;
}

// Both lists begin at the throw. An entry of the runtime's that was not noted as well is interpreted.
static int merge(Trace *old, TraceEntry *merged) {
    int length = length_of(old), next = inherited < length ? inherited : length, count = next;
    memcpy(merged, old->entries, next * sizeof(TraceEntry));
    for (int frame = 0; frame < noted_count; frame++) {
        JitInfo *code = describe(noted[frame].slot);
        if (code) {
            next += next < length && same_method(old->entries[next].code->method, code->method);
            merged[count++] = (TraceEntry){ IS_SITE | noted[frame].site, NULL, code };
        }
        while (noted[frame].slot == INTERPRETER && next < length && !is_noted_after(frame, old->entries[next].code->method))
            merged[count++] = old->entries[next++];
    }
    while (next < length)
        merged[count++] = old->entries[next++];
    return count;
}

static void complete_trace(void) {
    if (!unwound)
        return;

    // On the stack, where the collector sees it and leaves it in place.
    Exception *volatile exception = (Exception *)mono_gchandle_get_target(unwound);
    mono_gchandle_free(unwound);
    unwound = 0;
    TraceEntry *merged = exception && exception->trace && noted_count
        ? malloc((length_of(exception->trace) + noted_count) * sizeof(TraceEntry))
        : NULL;
    if (!merged)
        return;
    int count = merge(exception->trace, merged);
    Trace *trace = (Trace *)mono_array_new(mono_get_root_domain(), mono_get_intptr_class(), count * 3);
    if (trace) {
        memcpy(trace->entries, merged, count * sizeof(TraceEntry));
        mono_gc_wbarrier_generic_store(&exception->trace, (MonoObject *)trace);
    }
    free(merged);
}

// Every throw passes here. The runtime finds the handler and runs the finally clauses, which may throw and catch exceptions of their own.
int instead_of_mono_handle_exception_internal(void *context, MonoObject *object, int resume, void *found) {
    MonoObject *volatile thrown = object;
    complete_trace();
    Exception *exception = thrown ? (Exception *)mono_object_isinst(thrown, mono_get_exception_class()) : NULL;

    // A rethrow keeps the trace, but for the frame that caught it.
    int kept = exception && length_of(exception->trace) ? length_of(exception->trace) - !exception->caught_in_native_code : 0;
    int result = private_mono_handle_exception_internal(context, thrown, resume, found);
    complete_trace();
    unwound = exception ? mono_gchandle_new_weakref(thrown, 1) : 0;
    inherited = kept;
    noted_count = 0;
    return result;
}

// `throw e` starts a new trace, which the runtime forgets in compiled code.
void __real_mini_llvmonly_throw_exception(MonoObject *thrown);
void __wrap_mini_llvmonly_throw_exception(MonoObject *object) {
    MonoObject *volatile thrown = object;
    complete_trace();
    Exception *exception = thrown ? (Exception *)mono_object_isinst(thrown, mono_get_exception_class()) : NULL;
    if (exception && !exception->caught_in_native_code)
        exception->trace = NULL;
    __real_mini_llvmonly_throw_exception(thrown);
}

void *__real_mono_get_trace(Exception *exception, int skip, uint8_t with_files);
void *__wrap_mono_get_trace(Exception *object, int skip, uint8_t with_files) {
    Exception *volatile exception = object;
    complete_trace();
    return __real_mono_get_trace(exception, skip, with_files);
}

Location *__real_mono_debug_lookup_source_location(MonoMethod *method, uint32_t offset, MonoDomain *domain);
Location *__wrap_mono_debug_lookup_source_location(MonoMethod *method, uint32_t offset, MonoDomain *domain) {
    return offset >> 30 == 1
        ? mono_debug_lookup_source_location_by_il(method, offset - IS_SITE, domain)
        : __real_mono_debug_lookup_source_location(method, offset, domain);
}

// For new StackFrame(skip).
int8_t __wrap_mono_get_frame_info(int skip, MonoMethod **method, Location **location, int *il_offset, int *native_offset) {
    for (LiveFrame *live = live_frame; live; live = live->caller) {
        JitInfo *code = describe(live->frame.slot);
        if (code && skip-- == 0) {
            *method = code->method;
            *location = mono_debug_lookup_source_location_by_il(code->method, live->frame.site, NULL);
            *native_offset = live->frame.site;
            return 1;
        }
    }
    return 0;
}

// For Assembly.GetCallingAssembly.
void __real_mono_stack_walk_no_il(MonoStackWalk visit, void *data);
void __wrap_mono_stack_walk_no_il(MonoStackWalk visit, void *data) {
    if (!live_frame)
        __real_mono_stack_walk_no_il(visit, data);
    for (LiveFrame *live = live_frame; live; live = live->caller) {
        JitInfo *code = describe(live->frame.slot);
        if (code && visit(code->method, 0, -1, 1, data))
            return;
    }
}
