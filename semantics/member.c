#include "semantics/member.h"

#include "semantics/search.h"
#include "support/guard.h"

typedef struct {
    const Element *element; // NULL for any
    const Term *term;
    MemberOptions options;
    Membership result;
} Question;

SearchOptions member_search_options(MemberOptions options) {
    return (SearchOptions){.fuel = options.fuel ? options.fuel : MEMBER_FUEL,
                           .wrong = options.wrong,
                           .first_only = true,
                           .interrupt = options.interrupt};
}

static void decide(void *data) {
    Question *asked = data;
    Arena *arena = arena_new();
    Store store = store_new(arena);
    const Value *question = question_run(&store, asked->term);
    if (asked->element) {
        question = question_gives(&store, store_element(&store, asked->element), question);
    }
    Findings findings =
        search_answers(arena, &store, question, member_search_options(asked->options));
    MemberAnswer otherwise = findings.unfinished ? MEMBER_UNKNOWN : MEMBER_NO;
    asked->result = (Membership){findings.answers ? MEMBER_YES : otherwise, findings.unfinished,
                                 findings.steps};
    arena_free(arena);
}

static Membership ask(Question question) {
    GuardStatus status = guard_run(decide, &question);
    return status == GUARD_FINISHED ? question.result
                                    : (Membership){MEMBER_UNKNOWN, guard_status_text(status), 0};
}

Membership member(const Element *element, const Term *term, MemberOptions options) {
    return ask((Question){.element = element, .term = term, .options = options});
}

Membership member_any(const Term *term, MemberOptions options) {
    return ask((Question){.term = term, .options = options});
}

const char *member_answer_text(MemberAnswer answer) {
    static const char *const texts[] = {
        [MEMBER_NO] = "no", [MEMBER_YES] = "yes", [MEMBER_UNKNOWN] = "unknown"};
    return texts[answer];
}
