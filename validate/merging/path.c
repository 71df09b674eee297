#include "validate/merging/path.h"

#include <stdlib.h>

static BddElimination look_up(const BddVariable *variable, const void *path) {
    const Proposition *proposition = (const Proposition *)variable;
    if (proposition->epoch != ((const PathCondition *)path)->epoch) {
        return BDD_KEEP;
    }
    return proposition->holds ? BDD_SET : BDD_CLEAR;
}

static Bdd apply_literals(Merger *merger, Bdd condition) {
    return bdd_eliminate(&merger->bdds, condition, look_up, &merger->path);
}

Bdd path_simplify(Merger *merger, Bdd condition) {
    Bdd branches = merger->path.branches;
    condition = apply_literals(merger, condition);
    if (!condition->variable || branches == merger->yes) {
        return condition;
    }
    Bdd both = condition_and(merger, branches, condition);
    return both == merger->no ? merger->no : both == branches ? merger->yes : condition;
}

static int compare_newest_first(const void *a, const void *b) {
    size_t first = ((const PathLiteral *)a)->proposition->variable.order;
    size_t second = ((const PathLiteral *)b)->proposition->variable.order;
    return (first < second) - (first > second);
}

Bdd path_condition(Merger *merger) {
    const PathCondition *path = &merger->path;
    size_t count = path->literals.count - path->first_literal;
    Bdd all = merger->yes;
    if (count > 0) {
        PathLiteral *sorted = arena_copy(merger->arena, path->literals.items + path->first_literal,
                                         count, sizeof *sorted);
        qsort(sorted, count, sizeof *sorted, compare_newest_first);
        for (size_t i = 0; i < count; i++) {
            Proposition *known = sorted[i].proposition;
            Bdd literal = bdd_literal(&merger->bdds, &known->variable, known->holds);
            all = condition_and(merger, literal, all);
        }
    }
    return condition_and(merger, all, path->branches);
}

// The condition is satisfiable, and mentions no proposition that the path knows.
static void learn_literals(Merger *merger, Bdd condition) {
    PathCondition *path = &merger->path;
    for (Bdd rest = bdd_literals(&merger->bdds, condition); rest->variable;) {
        Proposition *proposition = condition_proposition(rest);
        PUSH(merger->arena, &path->literals,
             (PathLiteral){proposition, proposition->epoch, proposition->holds});
        proposition->epoch = path->epoch;
        proposition->holds = rest->low == merger->no;
        rest = proposition->holds ? rest->high : rest->low;
    }
    path->branches = apply_literals(merger, path->branches);
}

bool path_require(Merger *merger, Bdd condition) {
    condition = path_simplify(merger, condition);
    if (condition->variable) {
        PUSH(merger->arena, &merger->path.requirements, condition);
        learn_literals(merger, condition);
    }
    return condition != merger->no && merger->path.branches != merger->no;
}

const Expression *path_resume(Merger *merger, Guarded outcome) {
    return path_require(merger, outcome.guard) ? outcome.value : NULL;
}

PathMark path_mark(const Merger *merger) {
    const PathCondition *path = &merger->path;
    return (PathMark){path->epoch, path->literals.count, path->first_literal,
                      path->requirements.count, path->branches};
}

PathMark path_enter(Merger *merger, Bdd condition) {
    PathCondition *path = &merger->path;
    PathMark mark = path_mark(merger);
    condition = apply_literals(merger, condition);
    if (condition != merger->no) {
        learn_literals(merger, condition);
    }
    path->branches = condition_and(merger, path->branches, apply_literals(merger, condition));
    return mark;
}

PathMark path_restart(Merger *merger) {
    PathCondition *path = &merger->path;
    PathMark mark = path_mark(merger);
    path->epoch = ++path->epochs;
    path->first_literal = path->literals.count;
    path->branches = merger->yes;
    return mark;
}

Guarded path_leave(Merger *merger, PathMark mark, const Expression *value) {
    PathCondition *path = &merger->path;
    Bdd returns = value ? merger->yes : merger->no;
    while (path->requirements.count > mark.requirements) {
        returns = condition_and(merger, POP(&path->requirements), returns);
    }
    while (path->literals.count > mark.literals) {
        PathLiteral literal = POP(&path->literals);
        literal.proposition->epoch = literal.epoch;
        literal.proposition->holds = literal.holds;
    }
    path->epoch = mark.epoch;
    path->first_literal = mark.first_literal;
    path->branches = mark.branches;
    return (Guarded){returns, returns == merger->no ? NULL : value};
}
