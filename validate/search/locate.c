#include "validate/search/engines.h"

#include "validate/search/machine.h"

enum { LOCATING_FUEL = 2000000 };

static void follow(Run *run, SearchCode *program, Span *place) {
    if (setjmp(run->exit) == 0) {
        machine_run(run, (Task){.program = program}, LOCATING_FUEL, place);
    }
}

void locate_results(Search *search) {
    const Problem *problem = search->problem;
    Comparison *result = problem->result;
    for (size_t side = 0; side < 2 && result->context_term; side++) {
        if (!result->conduct[side].returns) {
            continue;
        }
        const Term *term =
            term_apply(search->arena, NO_SPAN, result->context_term, problem->programs[side]);
        Run run;
        search->budget = UINT64_MAX;
        // The term is closed, so its run makes no choice.
        run_start(&run, search, &(SearchLevel){0}, NULL, NULL);
        follow(&run, code_compile(&search->compiler, term), &result->conduct[side].span);
        arena_free(run.arena);
    }
}
