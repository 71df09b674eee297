#include "backend/backend.h"

#include <dlfcn.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "backend/module.h"
#include "support/clock.h"
#include "support/guard.h"

// In the build tree the executable is beside lib/, and once installed it is in bin/.
static const char *find_part(Arena *arena, const char *name) {
    char executable[PATH_MAX] = "";
    if (readlink("/proc/self/exe", executable, sizeof executable - 1) <= 0) {
        return NULL;
    }
    *strrchr(executable, '/') = '\0';
    static const char *const roots[] = {".", ".."};
    for (size_t i = 0; i < LENGTH(roots); i++) {
        const char *path = format_string(arena, "%s/%s/lib/elam/%s", executable, roots[i], name);
        if (access(path, R_OK) == 0) {
            return path;
        }
    }
    return NULL;
}

const char *backend_runtime_path(Arena *arena) {
    return find_part(arena, "libelam-runtime.a");
}

// It stays loaded, so only the first call takes any time.
static const Module *load_module(Arena *arena, const char **error) {
    const char *path = find_part(arena, "elam-backend.so");
    void *library = path ? dlopen(path, RTLD_LAZY | RTLD_LOCAL) : NULL;
    const Module *module = library ? dlsym(library, MODULE_SYMBOL) : NULL;
    if (!module) {
        *error = format_string(arena, "cannot load the back end: %s",
                               path ? dlerror() : "lib/elam/elam-backend.so is missing");
    }
    return module;
}

static size_t depth_of(const Term *term) {
    guard_check_stack();
    size_t deepest = 0;
    for (size_t i = 0; i < term_child_count(term); i++) {
        size_t depth = depth_of(term_child(term, i));
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest + 1;
}

NativeCode backend_compile(Arena *arena, const Term *term, const Language *language, Io io,
                           CodeOptions options) {
    NativeCode code = {0};
    double start = clock_seconds();
    const Module *module = load_module(arena, &code.error);
    double loaded = clock_seconds();
    if (module) {
        code = module->compile(arena, term, language, io, options, depth_of(term));
    }
    code.times.load = loaded - start;
    return code;
}

NativeRun backend_run_object(Arena *arena, NativeCode object, NativeOptions options) {
    const Module *module = object.error ? NULL : load_module(arena, &object.error);
    if (module) {
        return module->run(arena, object, options);
    }
    NativeRun run = run_not_started(arena, object.error);
    run.status = object.ran_out ? RUN_OUT_OF_MEMORY : run.status;
    return run;
}
