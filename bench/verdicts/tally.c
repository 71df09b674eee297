#include "bench/verdicts/tally.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "core/scope.h"
#include "frontend/lam/print.h"

Comparison tally_validate(VerdictTally *tally, Arena *arena, const Term *const sides[2],
                          ValidateOptions options) {
    tally->identical += term_equal(sides[SIDE_LEFT], sides[SIDE_RIGHT]);
    clock_t start = clock();
    Comparison comparison = validate(arena, sides[SIDE_LEFT], sides[SIDE_RIGHT], options);
    tally->verdicts[comparison.verdict]++;
    PUSH(tally->arena, &tally->milliseconds, (double)(clock() - start) * 1000 / CLOCKS_PER_SEC);
    return comparison;
}

void tally_print_heading(const char *first_column) {
    printf("| %s | pairs | identical | proved | equal | different | unknown "
           "| median ms | 99%% ms | most ms |\n",
           first_column);
    puts("| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |");
}

static int ascending(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

void tally_print(VerdictTally *tally, const char *name) {
    size_t count = tally->milliseconds.count;
    double *times = tally->milliseconds.items;
    if (count == 0) {
        return;
    }
    qsort(times, count, sizeof *times, ascending);
    const size_t *verdicts = tally->verdicts;
    printf("| %s | %zu | %zu | %zu | %zu | %zu | %zu | %.1f | %.0f | %.0f |\n", name, count,
           tally->identical, verdicts[VERDICT_PROVED], verdicts[VERDICT_EQUAL],
           verdicts[VERDICT_DIFFERENT], verdicts[VERDICT_UNKNOWN], times[count / 2],
           times[count * 99 / 100], times[count - 1]);
}

void print_pair(Arena *arena, const char *remark, uint64_t seed, const Term *const sides[2],
                ValidateOptions options) {
    fprintf(stderr, "# seed %" PRIu64 ": %s\n# flags:%s%s\n%s\n# against\n%s\n\n", seed, remark,
            options.wrong ? " --wrong" : "", options.all_tables ? " --tables all" : "",
            term_string(arena, sides[SIDE_LEFT]), term_string(arena, sides[SIDE_RIGHT]));
}

static bool read_number(const char *text, uint64_t *number) {
    char *end = NULL;
    *number = strtoull(text, &end, 10);
    return isdigit((unsigned char)*text) && !*end;
}

Seeds seeds_from_arguments(int count, char **arguments, uint64_t default_count) {
    Seeds seeds = {.count = default_count};
    if (count > 3 || (count > 1 && !read_number(arguments[1], &seeds.count)) ||
        (count > 2 && !read_number(arguments[2], &seeds.first)) || seeds.count == 0) {
        fprintf(stderr, "usage: %s [COUNT [FIRST]], with a COUNT of at least 1\n", arguments[0]);
        exit(2);
    }
    return seeds;
}
