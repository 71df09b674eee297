#include "validate/testing/coverage.h"

#include <string.h>

// The difference, or one of the same sign that is too large to tell from others.
static int64_t difference_of(const TestValue *a, const TestValue *b) {
    const int64_t far = (int64_t)1 << 61;
    int64_t x = 0, y = 0;
    if (a->kind == TEST_ATOM) {
        return strcmp(a->atom, b->atom) ? far : 0;
    }
    if (integer_to_int64(a->integer, &x) && integer_to_int64(b->integer, &y) && x < far &&
        y < far && x > -far && y > -far) {
        return x - y;
    }
    int order = integer_compare(a->integer, b->integer);
    return ((order > 0) - (order < 0)) * far;
}

Relation relation_of_difference(int64_t difference) {
    return difference < -1  ? FAR_BELOW
           : difference > 1 ? FAR_ABOVE
                            : (Relation)(LEVEL + difference);
}

void coverage_compare(Coverage *coverage, uint32_t site, uint32_t callers, const Primitive *row,
                      const TestValue *a, const TestValue *b) {
    int64_t difference = difference_of(a, b);
    uint32_t place = site + callers;
    Relation relation = relation_of_difference(difference);
    uint32_t hits = coverage_hit(coverage, place + relation);
    if (hits == 1 && a->kind == TEST_INTEGER && coverage->compared_count < MOST_LOGGED) {
        coverage->compared[coverage->compared_count++] = (Feature){place, relation};
    }
    if (a->provenance || b->provenance) {
        bool is_rare = hits <= 3 || (hits & (hits - 1)) == 0;
        if (is_rare && coverage->log_count < MOST_LOGGED) {
            coverage->log[coverage->log_count++] =
                (LoggedComparison){site, place, relation, false, row, {a, b}};
        }
        return;
    }
    // Steering cannot reach what a loop has counted, so the distance must lead the way.
    uint64_t distance = 1 + (uint64_t)(difference < 0 ? -difference : difference);
    uint64_t *closest = &coverage->closest[(uint16_t)site];
    if (*closest == 0 || distance < *closest - *closest / 4) {
        *closest = distance;
        coverage->is_closer = true;
    }
}

void coverage_mark_repeats(Coverage *coverage) {
    uint16_t counts[1 << 12] = {0};
    for (size_t i = 0; i < coverage->log_count; i++) {
        counts[coverage->log[i].site % LENGTH(counts)]++;
    }
    for (size_t i = 0; i < coverage->log_count; i++) {
        coverage->log[i].is_repeated = counts[coverage->log[i].site % LENGTH(counts)] > 1;
    }
}

Features coverage_misses(const Coverage *coverage, Arena *arena) {
    Features misses = {0};
    for (size_t i = 0; i < coverage->compared_count; i++) {
        if (!coverage_has_seen(coverage, coverage->compared[i].place + LEVEL, OUTCOME_REJECTED)) {
            PUSH(arena, &misses, coverage->compared[i]);
        }
    }
    return misses;
}

void coverage_start(Coverage *coverage) {
    while (coverage->touched_count > 0) {
        coverage->hits[coverage->touched[--coverage->touched_count]] = 0;
    }
    coverage->is_closer = false;
    coverage->log_count = coverage->left_log_count = coverage->compared_count = 0;
}

Novelty coverage_commit(Coverage *coverage, TestOutcome outcome) {
    bool has_feature = false, has_degree = false;
    for (size_t i = 0; i < coverage->touched_count; i++) {
        uint16_t index = coverage->touched[i];
        uint32_t *seen = &coverage->seen[index][outcome];
        uint32_t degree = 0x80000000U >> __builtin_clz(coverage->hits[index]);
        has_feature |= !coverage_has_seen(coverage, index, outcome);
        has_degree |= !(*seen & degree);
        *seen |= degree;
    }
    // How far a run got before its fuel ran out says nothing about its input.
    has_degree = (has_degree || coverage->is_closer) && outcome != OUTCOME_STALLED;
    return has_feature ? NOVELTY_FEATURE : has_degree ? NOVELTY_DEGREE : NOVELTY_NONE;
}

bool coverage_has_seen(const Coverage *coverage, uint32_t feature, TestOutcome outcome) {
    const uint32_t *seen = coverage->seen[(uint16_t)feature];
    return seen[outcome] || seen[OUTCOME_ACCEPTED];
}
