#include "validate/search/task.h"

#include "support/guard.h"

static bool identical(Run *run, SearchValue *a, SearchValue *b, size_t *effort);

static bool identical_tuples(Run *run, const SearchValue *a, const SearchValue *b, size_t *effort) {
    bool same = a->tuple.count == b->tuple.count;
    for (size_t i = 0; same && i < a->tuple.count; i++) {
        same = identical(run, a->tuple.items[i], b->tuple.items[i], effort);
    }
    return same;
}

// A pair that is met again is not compared again, since any pair that fails makes the whole answer
// false.
static bool identical(Run *run, SearchValue *a, SearchValue *b, size_t *effort) {
    if (a == b) {
        return true;
    }
    a = value_settled(run, a);
    b = value_settled(run, b);
    if (a == b || a->kind != b->kind || *effort == 0) {
        return a == b;
    }
    --*effort;
    if (a->kind == VALUE_INTEGER) {
        return integer_equal(a->integer, b->integer);
    }
    if (a->kind != VALUE_TUPLE && a->kind != VALUE_CLOSURE) {
        return a->kind == VALUE_NUMBER && a->number == b->number;
    }
    if (a->visit == run->visit && a->peer == b) {
        return true;
    }
    guard_check_stack();
    a->visit = run->visit;
    a->peer = b;
    return a->kind == VALUE_TUPLE
               ? identical_tuples(run, a, b, effort)
               : a->closure.code == b->closure.code &&
                     identical(run, a->closure.captured, b->closure.captured, effort);
}

bool values_identical(Run *run, SearchValue *a, SearchValue *b, size_t effort) {
    size_t left = effort;
    run->visit++;
    bool same = identical(run, a, b, &left);
    run_spend(run, effort - left);
    return same;
}
