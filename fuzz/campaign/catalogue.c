#include "fuzz/campaign/catalogue.h"

#include <stdlib.h>
#include <string.h>

#include "support/map.h"

static int compare_strings(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool contains(Strings set, const char *string) {
    return set.count > 0 && bsearch(&string, set.items, set.count, sizeof string, compare_strings);
}

static Strings sorted_set(Arena *arena, Strings strings) {
    Strings set = {0};
    if (strings.count > 0) {
        qsort(strings.items, strings.count, sizeof *strings.items, compare_strings);
    }
    for (size_t i = 0; i < strings.count; i++) {
        if (!contains(set, strings.items[i])) {
            PUSH(arena, &set, strings.items[i]);
        }
    }
    return set;
}

static UniqueFailure describe(Arena *arena, const Dialect *dialect, const Finding *finding) {
    return (UniqueFailure){.finding = *finding,
                           .size = dialect->size(arena, finding->program),
                           .features =
                               sorted_set(arena, dialect->features(arena, finding->program))};
}

static bool includes(Strings set, Strings part) {
    for (size_t i = 0; i < part.count; i++) {
        if (!contains(set, part.items[i])) {
            return false;
        }
    }
    return true;
}

// A reduction that was cut short or got stuck leaves a much larger program with more constructs.
static bool explains(const UniqueFailure *plain, const UniqueFailure *other) {
    return includes(other->features, plain->features) &&
           (plain->features.count == other->features.count || other->size > 2 * plain->size + 4);
}

static bool is_same_failure(const UniqueFailure *a, const UniqueFailure *b) {
    return findings_say_the_same(&a->finding, &b->finding) ||
           (findings_are_similar(&a->finding, &b->finding) && (explains(a, b) || explains(b, a)));
}

UniqueFailure *catalogue_find(const Catalogue *catalogue, Arena *scratch, const Finding *finding) {
    UniqueFailure candidate = describe(scratch, catalogue->dialect, finding);
    for (size_t i = 0; i < catalogue->failures.count; i++) {
        if (is_same_failure(catalogue->failures.items[i], &candidate)) {
            return catalogue->failures.items[i];
        }
    }
    return NULL;
}

size_t catalogue_hits_within(const Catalogue *catalogue, Arena *scratch, const Finding *finding) {
    UniqueFailure candidate = describe(scratch, catalogue->dialect, finding);
    size_t hits = 0;
    for (size_t i = 0; i < catalogue->failures.count; i++) {
        const UniqueFailure *known = catalogue->failures.items[i];
        if (findings_are_similar(&known->finding, finding) &&
            includes(candidate.features, known->features)) {
            hits += known->hits;
        }
    }
    return hits;
}

static const char *make_name(Arena *arena, const Finding *finding) {
    unsigned hash = hash_bytes(finding->program, strlen(finding->program)) & 0xFFFFFFU;
    return format_string(arena, "%s-%06x", failure_name(finding->failure), hash);
}

const UniqueFailure *catalogue_add(Catalogue *catalogue, Arena *scratch, const Finding *finding) {
    Arena *arena = catalogue->arena;
    UniqueFailure *known = catalogue_find(catalogue, scratch, finding);
    if (!known) {
        known = NEW(arena, UniqueFailure);
        *known = (UniqueFailure){.name = make_name(arena, finding), .size = SIZE_MAX};
        PUSH(arena, &catalogue->failures, known);
    }
    known->hits++;
    if (catalogue->dialect->size(scratch, finding->program) >= known->size) {
        return NULL;
    }
    Finding copy = finding_copy(arena, finding);
    UniqueFailure smaller = describe(arena, catalogue->dialect, &copy);
    smaller.name = known->name;
    smaller.hits = known->hits;
    *known = smaller;
    return known;
}
