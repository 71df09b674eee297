#include "fuzz/campaign/campaign.h"

#include <string.h>

#include "support/clock.h"
#include "support/map.h"

enum { GRACE_SECONDS = 10 };

typedef struct {
    Campaign *campaign;
    Random random;
    size_t drawn;
    bool is_over;
} Run;

// A pass may give up on a program for one form in it, and a fault may need a form to be common. So
// some calls use only a random part of the forms.
static Forms draw_forms(Run *run) {
    Forms forms = run->campaign->forms;
    if (random_percent(&run->random, 20)) {
        forms &= (Forms)random_next(&run->random);
    }
    return forms;
}

// What one call of the pass is given.
typedef struct {
    size_t count;
    size_t smallest, largest; // sizes
    unsigned higher_order_percent;
} Round;

// A single leaf shows how long a call takes, so that no hang after it costs the whole timeout.
static const Round FIRST_ROUND = {1, 1, 1, 0};

// Some programs go alone, for a pass that works only at the top, or on a budget.
static const Round ROUNDS[] = {
    {96, 3, FRAGMENT_SIZE, 100},
    {32, 8, 50, 60},
    {1, 3, 40, 70},
    {96, 3, FRAGMENT_SIZE, 100},
    {32, 8, 50, 60},
    {1, 3, 40, 70},
    {4, 50, 250, 60},
};

static const char *draw_program(Run *run, Arena *arena, Round round, Forms forms, size_t index) {
    size_t span = round.largest - round.smallest + 1;
    size_t size = round.smallest + (index * span + random_below(&run->random, span)) / round.count;
    GenerateOptions options = {size, forms, PROGRAM_HIGHER_ORDER};
    if (!random_percent(&run->random, round.higher_order_percent)) {
        options.kind = random_percent(&run->random, 50) ? PROGRAM_DATA : PROGRAM_FIRST_ORDER;
    }
    return run->campaign->subject.dialect->generate(arena, &run->random, options);
}

// Small programs come first, since they are the quickest to reduce.
static Strings draw_programs(Run *run, Arena *arena, Round round) {
    size_t most = run->campaign->most_programs;
    Forms forms = draw_forms(run);
    Strings programs = {0};
    for (size_t i = 0; i < round.count && (most == 0 || run->drawn < most); i++, run->drawn++) {
        PUSH(arena, &programs, draw_program(run, arena, round, forms, i));
    }
    return programs;
}

static bool has_enough(const Run *run) {
    const Campaign *campaign = run->campaign;
    size_t most = campaign->most_failures;
    return run->is_over || (most > 0 && campaign->catalogue.failures.count >= most) ||
           subject_must_stop(&campaign->subject);
}

// One common fault must not take all the time. The more often a failure was seen, the fewer of the
// findings that look like it are reduced.
static bool is_worth_reducing(const Campaign *campaign, Arena *arena, const Finding *finding) {
    size_t hits = catalogue_hits_within(&campaign->catalogue, arena, finding);
    return hits == 0 || hash_bytes(finding->program, strlen(finding->program)) % hits == 0;
}

// Gives FAILURE_NONE for a finding that is passed over, and for a call that was only slow.
static Finding reduce_finding(Campaign *campaign, Arena *arena, const Finding *finding) {
    const UniqueFailure *known = catalogue_find(&campaign->catalogue, arena, finding);
    if (known && findings_say_the_same(&known->finding, finding)) {
        return *finding;
    }
    Subject subject = campaign->subject;
    subject.deadline += subject.deadline > 0 ? GRACE_SECONDS : 0;
    subject.tally = NULL;
    if (!is_worth_reducing(campaign, arena, finding) ||
        (finding->failure == FAILURE_HANG &&
         examine(arena, &subject, finding->program).failure != FAILURE_HANG)) {
        campaign->subject.slowest = subject.slowest;
        return (Finding){0};
    }
    Finding reduced = minimize(arena, &subject, finding);
    known = catalogue_find(&campaign->catalogue, arena, &reduced);
    bool is_old = known && subject.dialect->size(arena, reduced.program) >= known->size;
    return is_old ? reduced : confirm_hang(arena, &campaign->subject, &reduced);
}

static void set_reducing(Campaign *campaign, bool is_reducing) {
    campaign->is_reducing = is_reducing;
    campaign->on_progress(campaign, campaign->data);
}

static bool record(const Finding *finding, size_t index, void *data) {
    (void)index;
    Run *run = data;
    Campaign *campaign = run->campaign;
    Arena *arena = arena_new();
    set_reducing(campaign, true);
    Finding reduced = reduce_finding(campaign, arena, finding);
    const UniqueFailure *news =
        reduced.failure ? catalogue_add(&campaign->catalogue, arena, &reduced) : NULL;
    // A pass that cannot even take a literal would show nothing else.
    run->is_over = news && (!campaign->on_failure(news, campaign->data) ||
                            (news->size == 1 && reduced.failure != FAILURE_DIFFERENT));
    set_reducing(campaign, false);
    arena_free(arena);
    return has_enough(run);
}

void campaign_run(Arena *arena, Campaign *campaign) {
    campaign->catalogue = (Catalogue){.arena = arena, .dialect = campaign->subject.dialect};
    campaign->subject.tally = &campaign->tally;
    campaign->subject.deadline = campaign->seconds > 0 ? clock_seconds() + campaign->seconds : 0;
    Run run = {.campaign = campaign, .random = {campaign->seed}};
    size_t most = campaign->most_programs;
    for (size_t round = 0; !has_enough(&run) && (most == 0 || run.drawn < most); round++) {
        Arena *scratch = arena_new();
        Round next = round == 0 ? FIRST_ROUND : ROUNDS[(round - 1) % LENGTH(ROUNDS)];
        examine_many(scratch, &campaign->subject, draw_programs(&run, scratch, next), record, &run);
        arena_free(scratch);
        campaign->on_progress(campaign, campaign->data);
    }
}
