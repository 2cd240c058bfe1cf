// The interpreter runs a compiled method's `when` filter on a copy of its variables, and then copies them back. The runtime has the filter
// leave its result in the place of the first of them. This gives the result a place of its own.
#include <stdint.h>

typedef struct { void *parent, *method, *result; } Frame;

int private_interp_run_clause_with_il_state(void *variables, int clause, void *exception, int *filter_result);
void private_mono_interp_exec_method(Frame *frame, void *thread, void *clause);

static int is_filter;

int instead_of_interp_run_clause_with_il_state(void *variables, int clause, void *exception, int *filter_result) {
    is_filter = filter_result != 0;
    return private_interp_run_clause_with_il_state(variables, clause, exception, filter_result);
}

void instead_of_mono_interp_exec_method(Frame *frame, void *thread, void *clause) {
    // It is read before any other filter can end.
    static int64_t result[2];
    if (clause && is_filter) {
        frame->result = result;
        is_filter = 0;
    }
    private_mono_interp_exec_method(frame, thread, clause);
}
