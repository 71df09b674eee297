// What stands behind the handles of elam.h. Each public function packs its arguments into a struct
// and runs a task under a guard, so that running out of memory or stack is an error and no crash.
//
//     store.c      stores, errors, and the running of tasks
//     construct.c  the constructors of terms
//     text.c       parsing and printing
//     compare.c    settings, optimization and comparison
#pragma once

#include <elam.h>

#include "frontend/read.h"
#include "opt/optimize.h"
#include "support/guard.h"
#include "support/map.h"
#include "validate/validate.h"

struct elam_store {
    Arena *arena;
    const char *error;
    Map variables; // by name: one Variable a name, so that a binder captures by name
    OptimizeOptions optimizing;
    ValidateOptions comparing;
};

struct elam_term {
    Program program;
    const Language *language;
    const Term *origin; // if this is the optimizer's output: its input,
    Stages stages;      // and the steps between
};

// The work of one call, which returns its result, or what store_fail returns.
typedef const void *StoreTask(elam_store *store, const void *arguments);

// A task that recurses over a term needs the deep stack, which costs a thread.
const void *store_run(elam_store *store, StoreTask *task, const void *arguments);
const void *store_run_shallow(elam_store *store, StoreTask *task, const void *arguments);

// These return NULL.
const void *store_fail(elam_store *store, const char *format, ...) PRINTF_LIKE(2);
const void *store_fail_at(elam_store *store, const Diagnostic *diagnostic);
const void *store_fail_on_null(elam_store *store);

const char *store_copy(elam_store *store, const char *string); // NULL stays NULL
const Variable *store_variable(elam_store *store, const char *name);
const elam_term *store_keep(elam_store *store, elam_term term);
