#include "fuzz/campaign.h"

#include "core/clock.h"
#include "fuzz/minimize.h"

enum { BUNDLE_SIZE = 24, GRACE_SECONDS = 10 };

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
    if (random_percent(&run->random, 30)) {
        forms &= (Forms)random_next(&run->random);
    }
    return forms;
}

static const char *draw_program(Run *run, Arena *arena, Forms forms, size_t size) {
    static const ProgramKind kinds[] = {PROGRAM_DATA, PROGRAM_FIRST_ORDER, PROGRAM_HIGHER_ORDER,
                                        PROGRAM_HIGHER_ORDER};
    GenerateOptions options = {size, forms, kinds[random_below(&run->random, LENGTH(kinds))]};
    run->drawn++;
    return run->campaign->subject.dialect->generate(arena, &run->random, options);
}

// Small programs come first, since they are the quickest to reduce. Every third call is of one
// program alone, for passes that work only at the top, or on a budget.
static Strings draw_programs(Run *run, Arena *arena, size_t round) {
    size_t most = run->campaign->most_programs;
    Forms forms = draw_forms(run);
    Strings programs = {0};
    if (round % 3 == 2) {
        size_t size = 5 + random_below(&run->random, round % 4 == 3 ? 200 : 40);
        PUSH(arena, &programs, draw_program(run, arena, forms, size));
        return programs;
    }
    for (size_t i = 0; i < BUNDLE_SIZE && (most == 0 || run->drawn < most); i++) {
        PUSH(arena, &programs, draw_program(run, arena, forms, 6 + i + i * i / 16));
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
        examine_many(scratch, &campaign->subject, draw_programs(&run, scratch, round), record,
                     &run);
        arena_free(scratch);
        campaign->on_progress(campaign, campaign->data);
    }
}
