#include "validate/merging/application.h"

#include <stdlib.h>

#include "validate/merging/path.h"
#include "validate/merging/relation.h"

static int compare_ages(const void *a, const void *b) {
    size_t first = (*(const Application *const *)a)->number;
    size_t second = (*(const Application *const *)b)->number;
    return (first > second) - (first < second);
}

// The order matters. Where several apply, every later application must pick the same one.
Applications applications_in_scope(Merger *merger, const void *function) {
    Applications found = {0};
    for (const Formals *formals = merger->formals; formals; formals = formals->outer) {
        merger_charge(merger, 1 + formals->applications.count / 8);
        for (size_t i = 0; i < formals->applications.count; i++) {
            const Application *earlier = formals->applications.items[i];
            if (earlier->function == function && formals_all_open(earlier->dependence)) {
                PUSH(merger->arena, &found, earlier);
            }
        }
    }
    if (found.count > 1) {
        qsort(found.items, found.count, sizeof *found.items, compare_ages);
    }
    return found;
}

void application_reuse(Merger *merger, PartialOutcome *partial, Bdd condition, Guarded outcome) {
    condition = path_simplify(merger, condition_and(merger, partial->rest, condition));
    if (condition != merger->no) {
        PUSH(merger->arena, &partial->values, (Guarded){condition, outcome.value});
        partial->returns = bdd_if(&merger->bdds, condition, outcome.guard, partial->returns);
        partial->rest =
            path_simplify(merger, bdd_if(&merger->bdds, condition, merger->no, partial->rest));
    }
}

Guarded application_finish(Merger *merger, PartialOutcome partial, Application application,
                           ResultDomains results) {
    if (partial.rest != merger->no) {
        const FormalsSet *dependence =
            formals_union(merger, application.dependence, application.arguments->dependence);
        application.dependence = dependence;
        application.number = merger->application_count++;
        application.outcome.guard = merger->yes;
        if (results.can_fail) {
            application.outcome.guard = condition_new(merger, dependence);
            condition_proposition(application.outcome.guard)->kind = PROPOSITION_RETURNS;
        }
        application.outcome.value =
            expression_unknowns(merger, results.count, results.domains, dependence);
        Formals *home = merger->formals;
        while (home->outer && !formals_among(home, dependence)) {
            home = home->outer;
        }
        const Application *kept = arena_copy(merger->arena, &application, 1, sizeof application);
        PUSH(merger->arena, &home->applications, kept);
        if (results.count == 1) {
            map_put(merger->arena, &merger->origins, application.outcome.value->parts[0], kept);
        }
        application_reuse(merger, &partial, merger->yes, application.outcome);
    }
    return (Guarded){partial.returns, tuples_merge(merger, partial.values)};
}

Guarded application_make(Merger *merger, Application application, ResultDomains results) {
    PartialOutcome partial = {merger->yes, merger->no, {0}};
    Applications earlier = applications_in_scope(merger, application.function);
    const Expression *arguments = application.arguments;
    for (size_t i = 0; i < earlier.count && partial.rest != merger->no; i++) {
        const Expression *others = earlier.items[i]->arguments;
        Bdd same = arguments->skeleton ? expressions_equal(merger, arguments, others, domain_any())
                                       : expressions_identical(merger, arguments, others);
        application_reuse(merger, &partial, same, earlier.items[i]->outcome);
    }
    return application_finish(merger, partial, application, results);
}
