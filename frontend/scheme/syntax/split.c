// Each top-level form is a phrase of the REPL.
#include <string.h>

#include "frontend/scheme/syntax/datum.h"
#include "support/guard.h"

// NULL for an expression.
static const char *defined_name(const Datum *form) {
    guard_check_stack();
    if (form->kind != DATUM_LIST || form->list.count < 2 ||
        form->list.items[0]->kind != DATUM_SYMBOL) {
        return NULL;
    }
    const char *head = form->list.items[0]->name;
    const Datum *target = form->list.items[1];
    if (name_matches(head, "import export require provide library module use-modules load include "
                           "eval-when cond-expand")) {
        return "";
    }
    if (strcmp(head, "define") != 0 && !has_prefix(head, "define-")) {
        return strcmp(head, "begin") == 0 ? defined_name(form->list.items[form->list.count - 1])
                                          : NULL;
    }
    while (target->kind == DATUM_LIST && target->list.count > 0) {
        target = target->list.items[0];
    }
    return target->kind == DATUM_SYMBOL ? target->name : "";
}

Phrases datum_split(Arena *arena, const Source *source, bool is_file) {
    Phrases phrases = {0};
    const Datum *forms = datum_read(arena, source, &phrases.error);
    phrases.is_unfinished = !forms && (strstr(phrases.error.message, "never closed") ||
                                       strstr(phrases.error.message, "the file ends"));
    for (size_t i = 0; forms && i < forms->list.count; i++) {
        const Datum *form = forms->list.items[i];
        if (!is_file || defined_name(form)) {
            PUSH(arena, &phrases.list, (Phrase){form->span, "", "\n", defined_name(form)});
        }
    }
    return phrases;
}
