// scheme_programs SEED COUNT: prints generated Scheme programs, one on a line. Expressions that
// compute data take turns with scripts, whose lines start with "script".
#include <stdio.h>
#include <stdlib.h>

#include "fuzz/scheme/scheme.h"
#include "support/guard.h"

enum { SMALLEST = 20, LARGEST = 200, NODES_PER_FORM = 10 };

static void print_programs(void *data) {
    char **arguments = data;
    Random random = {strtoull(arguments[1], NULL, 10)};
    for (unsigned long left = strtoul(arguments[2], NULL, 10); left > 0; left--) {
        Arena *arena = arena_new();
        size_t size = SMALLEST + random_below(&random, LARGEST - SMALLEST);
        if (left % 2 == 0) {
            printf("script%s\n", generate_scheme_script(arena, &random, size / NODES_PER_FORM));
        } else {
            puts(generate_scheme(arena, &random,
                                 (GenerateOptions){size, FORMS_ALL & ~FORM_LOOP, PROGRAM_DATA}));
        }
        arena_free(arena);
    }
}

int main(int count, char **arguments) {
    if (count != 3) {
        fputs("usage: scheme_programs SEED COUNT\n", stderr);
        return 2;
    }
    return guard_run(print_programs, arguments) != GUARD_FINISHED;
}
