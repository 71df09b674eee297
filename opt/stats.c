#include "opt/stats.h"

#include <string.h>

enum { NAMES_SHOWN = 12 };

void stats_record(Stats *stats, CallOutcome outcome, const char *name) {
    StatsRow *tally = &stats->tallies[outcome];
    name = name ? name : "(anonymous)";
    NamedCalls *named = map_get_string(&tally->by_name, name);
    if (!named) {
        named = NEW(stats->arena, NamedCalls);
        named->name = arena_string(stats->arena, name, strlen(name));
        map_put_string(stats->arena, &tally->by_name, name, named);
        PUSH(stats->arena, &tally->names, named);
    }
    named->calls++;
    tally->calls++;
}

void stats_forget_refusals(Stats *stats) {
    for (CallOutcome outcome = OUTCOME_RECURSIVE; outcome < OUTCOME_COUNT; outcome++) {
        stats->tallies[outcome] = (StatsRow){0};
    }
}

static void print_tally(Text *text, const char *heading, const StatsRow *tally) {
    text_format(text, "%s: %zu", heading, tally->calls);
    for (size_t i = 0; i < tally->names.count && i < NAMES_SHOWN; i++) {
        const NamedCalls *named = tally->names.items[i];
        text_format(text, "%s%s", i ? ", " : " (", named->name);
        if (named->calls > 1) {
            text_format(text, " %zu times", named->calls);
        }
    }
    if (tally->names.count > NAMES_SHOWN) {
        text_format(text, ", and %zu more", tally->names.count - NAMES_SHOWN);
    }
    text_add(text, tally->calls ? ")\n" : "\n");
}

void stats_print(Text *text, const Stats *stats) {
    static const char *const headings[] = {
        [OUTCOME_INLINED] = "inlined",
        [OUTCOME_SPECIALIZED] = "specialized",
        [OUTCOME_RAISED] = "raised",
        [OUTCOME_RECURSIVE] = "not inlined, recursive",
        [OUTCOME_TOO_LARGE] = "stopped by the size budget of a function",
        [OUTCOME_TOO_DEEP] = "stopped by the depth budget (-k)",
        [OUTCOME_SITE_SPENT] = "stopped by the effort budget of a call site",
        [OUTCOME_EFFORT_SPENT] = "stopped by the effort budget of the program",
        [OUTCOME_GROWTH_SPENT] = "stopped by the size budget of the program",
    };
    text_format(text, "folded: %zu\ndropped: %zu\n", stats->folded, stats->dropped);
    for (CallOutcome outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
        if (outcome == OUTCOME_INLINED || stats->tallies[outcome].calls > 0) {
            print_tally(text, headings[outcome], &stats->tallies[outcome]);
        }
    }
}
