#include "opt/optimize.h"

#include "opt/paper.h"

const char *optimize_pass_name(size_t index) {
    static const char *const names[] = {"group", "inline", "specialize", "raise", "nest"};
    return index < LENGTH(names) ? names[index] : NULL;
}

Optimized optimize(Arena *arena, const Term *term, OptimizeOptions options) {
    if (options.level == 0) {
        return (Optimized){.term = term};
    }
    return paper_optimize(arena, term, options.level == 1 ? options.depth : DEPTH_AUTOMATIC);
}
