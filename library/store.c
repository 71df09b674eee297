#include "library/store.h"

#include <string.h>

const char *elam_version(void) {
    return ELAM_VERSION;
}

static void make_store(void *place) {
    Arena *arena = arena_new();
    elam_store *store = NEW(arena, elam_store);
    *store = (elam_store){.arena = arena,
                          .optimizing = OPTIMIZE_DEFAULTS,
                          .comparing = {.timeout = COMPARISON_SECONDS}};
    *(elam_store **)place = store;
}

elam_store *elam_store_new(void) {
    elam_store *store = NULL;
    guard_run_shallow(make_store, &store);
    return store;
}

void elam_store_free(elam_store *store) {
    if (store) {
        arena_free(store->arena);
    }
}

const char *elam_error(const elam_store *store) {
    return store ? store->error : guard_status_text(GUARD_OUT_OF_MEMORY);
}

typedef struct {
    elam_store *store;
    StoreTask *task;
    const void *arguments, *result;
} Call;

static void make_call(void *data) {
    Call *call = data;
    call->result = call->task(call->store, call->arguments);
}

static const void *run_under(GuardStatus (*guard)(GuardTask *, void *), Call call) {
    GuardStatus status = call.store ? guard(make_call, &call) : GUARD_FINISHED;
    if (status != GUARD_FINISHED) {
        call.store->error = guard_status_text(status);
    }
    return call.result;
}

const void *store_run(elam_store *store, StoreTask *task, const void *arguments) {
    return run_under(guard_run, (Call){store, task, arguments, NULL});
}

const void *store_run_shallow(elam_store *store, StoreTask *task, const void *arguments) {
    return run_under(guard_run_shallow, (Call){store, task, arguments, NULL});
}

const void *store_fail(elam_store *store, const char *format, ...) {
    Text text = {.arena = store->arena};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&text, format, arguments);
    va_end(arguments);
    store->error = text_string(&text);
    return NULL;
}

const void *store_fail_at(elam_store *store, const Diagnostic *diagnostic) {
    if (!diagnostic->span.source) {
        return store_fail(store, "%s", diagnostic->message);
    }
    Text text = {.arena = store->arena};
    diagnostic_print(&text, diagnostic, false);
    return store_fail(store, "%.*s", (int)(text.length - strlen("\n")), text.bytes);
}

const void *store_fail_on_null(elam_store *store) {
    return store->error ? NULL : store_fail(store, "an argument is NULL");
}

const char *store_copy(elam_store *store, const char *string) {
    return string ? arena_string(store->arena, string, strlen(string)) : NULL;
}

const Variable *store_variable(elam_store *store, const char *name) {
    const Variable *variable = map_get_string(&store->variables, name);
    if (!variable) {
        variable = variable_new(store->arena, store_copy(store, name));
        map_put_string(store->arena, &store->variables, name, variable);
    }
    return variable;
}

const elam_term *store_keep(elam_store *store, elam_term term) {
    return arena_copy(store->arena, &term, 1, sizeof term);
}
