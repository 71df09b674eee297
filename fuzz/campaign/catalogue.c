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

static Specimen describe(Arena *arena, const Dialect *dialect, const Finding *finding) {
    return (Specimen){.finding = *finding,
                      .size = dialect->size(arena, finding->program),
                      .features = sorted_set(arena, dialect->features(arena, finding->program))};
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
static bool explains(const Specimen *plain, const Specimen *other) {
    return includes(other->features, plain->features) &&
           (plain->features.count == other->features.count || other->size > 2 * plain->size + 4);
}

static bool is_same_failure(const Specimen *a, const Specimen *b) {
    return findings_say_the_same(&a->finding, &b->finding) ||
           (findings_are_akin(&a->finding, &b->finding) && (explains(a, b) || explains(b, a)));
}

Specimen *catalogue_find(const Catalogue *catalogue, Arena *scratch, const Finding *finding) {
    Specimen candidate = describe(scratch, catalogue->dialect, finding);
    for (size_t i = 0; i < catalogue->specimens.count; i++) {
        if (is_same_failure(catalogue->specimens.items[i], &candidate)) {
            return catalogue->specimens.items[i];
        }
    }
    return NULL;
}

size_t catalogue_sightings_within(const Catalogue *catalogue, Arena *scratch,
                                  const Finding *finding) {
    Specimen candidate = describe(scratch, catalogue->dialect, finding);
    size_t sightings = 0;
    for (size_t i = 0; i < catalogue->specimens.count; i++) {
        const Specimen *known = catalogue->specimens.items[i];
        if (findings_are_akin(&known->finding, finding) &&
            includes(candidate.features, known->features)) {
            sightings += known->sightings;
        }
    }
    return sightings;
}

static const char *make_name(Arena *arena, const Finding *finding) {
    unsigned hash = hash_bytes(finding->program, strlen(finding->program)) & 0xFFFFFFU;
    return format_string(arena, "%s-%06x", failure_name(finding->failure), hash);
}

const Specimen *catalogue_add(Catalogue *catalogue, Arena *scratch, const Finding *finding) {
    Arena *arena = catalogue->arena;
    Specimen *specimen = catalogue_find(catalogue, scratch, finding);
    if (!specimen) {
        specimen = NEW(arena, Specimen);
        *specimen = (Specimen){.name = make_name(arena, finding), .size = SIZE_MAX};
        PUSH(arena, &catalogue->specimens, specimen);
    }
    specimen->sightings++;
    if (catalogue->dialect->size(scratch, finding->program) >= specimen->size) {
        return NULL;
    }
    Finding copy = finding_copy(arena, finding);
    Specimen smaller = describe(arena, catalogue->dialect, &copy);
    smaller.name = specimen->name;
    smaller.sightings = specimen->sightings;
    *specimen = smaller;
    return specimen;
}
