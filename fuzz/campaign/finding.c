#include "fuzz/campaign/finding.h"

#include <ctype.h>
#include <string.h>

const char *failure_name(Failure failure) {
    static const char *const names[] = {
        [FAILURE_NONE] = "none",           [FAILURE_DIFFERENT] = "different",
        [FAILURE_MORE_WORK] = "more-work", [FAILURE_CRASH] = "crash",
        [FAILURE_HANG] = "hang",           [FAILURE_NONSENSE] = "nonsense"};
    return names[failure];
}

static const char *copy(Arena *arena, const char *string) {
    return string ? arena_string(arena, string, strlen(string)) : NULL;
}

Finding finding_copy(Arena *arena, const Finding *finding) {
    return (Finding){finding->failure,
                     copy(arena, finding->program),
                     copy(arena, finding->output),
                     copy(arena, finding->context),
                     copy(arena, finding->report),
                     copy(arena, finding->symptom)};
}

static const char *skip_particulars(const char *text) {
    for (;;) {
        const char *close = *text == '\'' || *text == '"' ? strchr(text + 1, *text) : NULL;
        if (!close && !isdigit((unsigned char)*text)) {
            return text;
        }
        text = (close ? close : text) + 1;
    }
}

static bool agree_until(char end, const char *a, const char *b) {
    for (;; a++, b++) {
        a = skip_particulars(a);
        b = skip_particulars(b);
        if (*a != *b || *a == '\0' || *a == end) {
            return *a == *b;
        }
    }
}

bool findings_are_similar(const Finding *a, const Finding *b) {
    return a->failure == b->failure &&
           (a->symptom && b->symptom ? agree_until(' ', a->symptom, b->symptom)
                                     : a->symptom == b->symptom);
}

bool findings_say_the_same(const Finding *a, const Finding *b) {
    return a->failure == b->failure && a->symptom && b->symptom &&
           agree_until('\0', a->symptom, b->symptom);
}
