// The runtime looks for a generic instance in one module. A program has two; see MonoCompiler.cs.
#include <stdint.h>
#include <mono/metadata/assembly.h>
#include <mono/metadata/class.h>
#include <mono/metadata/loader.h>

enum { NOT_FOUND = 0xffffff };

MonoAssembly *mono_wasm_assembly_load(const char *name);
uint32_t mono_aot_method_hash(MonoMethod *method);
uint32_t private_find_aot_method(MonoMethod *method, void **module);
uint32_t private_find_aot_method_in_amodule(void *module, MonoMethod *method, uint32_t hash);

static void *instances, *missed;

// The offset is that of one build of the runtime.
static void *module_of(const char *assembly) { return *(void **)((char *)mono_assembly_get_image(mono_wasm_assembly_load(assembly)) + 1504); }

// The snapshot calls this once the runtime has started.
void load_instances(void) {
    instances = module_of("aot-instances");
    missed = module_of("aot-missed");
}

uint32_t instead_of_find_aot_method_in_amodule(void *module, MonoMethod *method, uint32_t hash) {
    return private_find_aot_method_in_amodule(module, method, hash);
}

// The build counts on this order: of several copies it keeps only that in the first module.
uint32_t instead_of_find_aot_method(MonoMethod *method, void **module) {
    uint32_t hash = mono_aot_method_hash(method), index;
    if ((index = private_find_aot_method_in_amodule(*module = instances, method, hash)) != NOT_FOUND)
        return index;
    if ((index = private_find_aot_method(method, module)) != NOT_FOUND)
        return index;
    return private_find_aot_method_in_amodule(*module = missed, method, hash);
}

// A generic method that a struct has from an interface takes the struct boxed. The runtime would look for the code that unboxes it.
void *__real_mono_aot_get_unbox_trampoline(MonoMethod *method, void *code);
void *__wrap_mono_aot_get_unbox_trampoline(MonoMethod *method, void *code) {
    return code && !mono_class_is_valuetype(mono_method_get_class(method)) ? code : __real_mono_aot_get_unbox_trampoline(method, code);
}
