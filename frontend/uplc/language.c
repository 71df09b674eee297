#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "frontend/uplc/domain.h"
#include "frontend/uplc/uplc.h"

static bool read_uplc(Arena *arena, const Source *source, ReadOptions options, Program *program,
                      Diagnostic *error) {
    UplcScript script;
    if (!uplc_read(arena, source, options.entry, &script, error)) {
        return false;
    }
    if (options.as_command) {
        *error = (Diagnostic){
            .message = format_string(arena, "%s is Untyped Plutus Core, which has no native code",
                                     source->name),
            .help = "'elam eval' runs it"};
        return false;
    }
    *program = (Program){.term = uplc_lower(arena, &script)};
    return true;
}

const Language LANGUAGE_UPLC = {
    .name = "uplc",
    .extensions = (const char *const[]){".uplc", ".flat", ".cbor", ".plutus", ".json", NULL},
    .read = read_uplc,
    .print_context = term_string,
    .inputs = &UPLC_SCRIPTS,
    .wording = &CORE_WORDING,
};
