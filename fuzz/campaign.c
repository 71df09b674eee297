#include "fuzz/campaign.h"

#include "core/clock.h"
#include "fuzz/minimize.h"

enum { FRAGMENTS = 96, PROGRAMS = 32, GRACE_SECONDS = 10 };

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

static const Round
    ROUNDS[] =
        {
            {FRAGMENTS, 3, FRAGMENT_SIZE, 100},
            {PROGRAMS, 8, 50, 60},
            {1, 3, 40, 70}, // alone, for a pass that works only at the top, or on a budget
            {FRAGMENTS, 3, FRAGMENT_SIZE, 100},
            {PROGRAMS, 8, 50, 60},
            {1, 3, 40, 70},
            {4, 50, 250, 60},
};

static const char *draw_program(Run *run, Arena *arena, Round round, Forms forms, size_t index) {
    size_t span = (round.largest - round.smallest + 1);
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
    return run->is_over || (most > 0 && campaign->catalogue.specimens.count >= most) ||
           subject_must_stop(&campaign->subject);
}

// Spends no more on a finding than it takes to see that it is known.
static Finding reduce_if_new(Campaign *campaign, Arena *arena, const Finding *finding) {
    const Specimen *known = catalogue_find(&campaign->catalogue, arena, finding);
    if (known && findings_say_the_same(&known->finding, finding)) {
        return *finding;
    }
    Subject subject = campaign->subject;
    subject.deadline += subject.deadline > 0 ? GRACE_SECONDS : 0;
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
    Finding reduced = reduce_if_new(campaign, arena, finding);
    const Specimen *news =
        reduced.failure ? catalogue_add(&campaign->catalogue, arena, &reduced) : NULL;
    // A pass that cannot even take a literal would show nothing else.
    run->is_over = news && (!campaign->on_specimen(news, campaign->data) ||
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
        examine_many(scratch, &campaign->subject,
                     draw_programs(&run, scratch, ROUNDS[round % LENGTH(ROUNDS)]), record, &run);
        arena_free(scratch);
        campaign->on_progress(campaign, campaign->data);
    }
}
