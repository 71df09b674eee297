// Decides d ∈ E[e] (Figure 4, and Figure 10 with `wrong`), for any element, consistent or not.
//
// Yes and no are exact: no bound is put on the tables in between. Whatever stops the search, be it
// fuel, an integer's size or a TERM_UNDEFINED, gives unknown.
#pragma once

#include <signal.h>

#include "core/term.h"
#include "semantics/element.h"

typedef enum { MEMBER_NO, MEMBER_YES, MEMBER_UNKNOWN } MemberAnswer;

enum { MEMBER_FUEL = 10000000 };

typedef struct {
    uint64_t fuel;                          // steps for the whole question; 0 is MEMBER_FUEL
    bool wrong;                             // going wrong means {wrong}, not ∅
    const volatile sig_atomic_t *interrupt; // gives unknown once it is not zero
} MemberOptions;

typedef struct {
    MemberAnswer answer;
    const char *reason; // with MEMBER_UNKNOWN: what stopped the search; lives as long as the term
    uint64_t steps;     // fuel used
} Membership;

// The term must be closed: ask about an open one by putting lambdas around it.
Membership member(const Element *element, const Term *term, MemberOptions options);

// Whether E[e] has any element. No: the term runs forever or, without `wrong`, goes wrong.
Membership member_any(const Term *term, MemberOptions options);

// "no", "yes" or "unknown".
const char *member_answer_text(MemberAnswer answer);
