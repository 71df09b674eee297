#include "frontend/scheme/library.h"

#include "frontend/scheme/build.h"

static const unsigned char library_text[] = {
#include "scheme_library.inc"
};

typedef struct {
    const Datum *name, *value;
    bool is_inline;
    SchemeDefinition *included; // once the program needs it as a value
} Entry;

typedef struct Library {
    Map entries;
    VECTOR(const char *) names;
} Library;

static void add_entry(Arena *arena, Library *library, const Datum *form) {
    Entry *entry = NEW(arena, Entry);
    entry->is_inline = datum_is_symbol(form->list.items[0], "define-inline");
    entry->value = definition_parts(arena, form, &entry->name);
    const char *name = entry->name->name;
    if (entry->value->kind == DATUM_SYMBOL) {
        entry = map_get_string(&library->entries, entry->value->name);
    }
    map_put_string(arena, &library->entries, name, entry);
    PUSH(arena, &library->names, name);
}

static Library *open_library(Lowerer *lowerer) {
    Arena *arena = lowerer->arena;
    if (!lowerer->library) {
        Diagnostic error = {0};
        const Source *source = source_decode(arena, "<library>", (const char *)library_text,
                                             sizeof library_text, &error);
        const Datum *forms = datum_read(arena, source, &error);
        lowerer->library = NEW(arena, Library);
        for (size_t i = 0; i < forms->list.count; i++) {
            add_entry(arena, lowerer->library, forms->list.items[i]);
        }
    }
    return lowerer->library;
}

static Entry *find_entry(Lowerer *lowerer, const char *name) {
    const Map *entries = &open_library(lowerer)->entries;
    bool prefers_racket = lowerer->is_racket && !lowerer->environment->is_library;
    Entry *variant =
        prefers_racket ? map_get_string(entries, format_string(lowerer->arena, "%%racket-%s", name))
                       : NULL;
    return variant ? variant : map_get_string(entries, name);
}

bool library_has(Lowerer *lowerer, const char *name) {
    return *name == '%' ? lowerer->environment->is_library : find_entry(lowerer, name) != NULL;
}

void library_offer(Lowerer *lowerer, Suggestion *suggestion) {
    const Library *library = open_library(lowerer);
    for (size_t i = 0; i < library->names.count; i++) {
        if (library_has(lowerer, library->names.items[i])) {
            suggestion_offer(suggestion, library->names.items[i]);
        }
    }
}

static Environment *enter_library(Lowerer *lowerer, Span site) {
    Environment *outer = lowerer->environment;
    lowerer->environment = NEW(lowerer->arena, Environment);
    *lowerer->environment = (Environment){.is_library = true, .site = site};
    return outer;
}

static const Term *lower_in_library(Lowerer *lowerer, const Datum *datum, Span site) {
    Environment *outer = enter_library(lowerer, site);
    const Term *term = lower_expression(lowerer, datum);
    lowerer->environment = outer;
    return term;
}

const Term *library_lower(Lowerer *lowerer, const SchemeDefinition *definition) {
    return lower_in_library(lowerer, definition->value, definition->site);
}

// A failure inside the library is shown at the use that led there, as long as there is only one.
static const Term *include(Lowerer *lowerer, Entry *entry) {
    if (!entry->included) {
        entry->included = body_define(lowerer, lowerer->top, NULL, entry->value);
        entry->included->variable = variable_new(lowerer->arena, entry->name->name);
        entry->included->is_procedure = entry->included->is_library = true;
        entry->included->site = lowerer->span;
    } else if (entry->included->site.start != lowerer->span.start) {
        entry->included->site = NO_SPAN;
    }
    return definition_use(lowerer, entry->included);
}

static bool is_constant(const Entry *entry) {
    return entry->value->kind != DATUM_LIST ||
           datum_is_symbol(entry->value->list.items[0], "quote");
}

const Term *library_value(Lowerer *lowerer, const char *name) {
    Entry *entry = find_entry(lowerer, name);
    return is_constant(entry) ? lower_in_library(lowerer, entry->value, lowerer->span)
                              : include(lowerer, entry);
}

static const Term *expand_clause(Lowerer *lowerer, const Datum *clause, Terms operands) {
    const Datum *formals = clause->list.items[0];
    Environment *outer = enter_library(lowerer, lowerer->span);
    Steps steps = {0};
    for (size_t i = 0; i < operands.count; i++) {
        const char *name = formals->list.items[i]->name;
        bind_term(lowerer, name, steps_name(lowerer, &steps, name, operands.items[i]));
    }
    const Term *body = lower_body(lowerer, clause, 1);
    lowerer->environment = outer;
    return steps_wrap(lowerer, steps, body);
}

const Term *library_call(Lowerer *lowerer, const char *name, Terms operands) {
    Entry *entry = find_entry(lowerer, name);
    const Term *call = call_primitive(lowerer, entry ? entry->name->name : name, operands);
    if (call || !entry) {
        return call;
    }
    if (is_constant(entry)) {
        return make_call(lowerer, library_value(lowerer, name), operands);
    }
    const Datum *clause = procedure_clause(lowerer->arena, entry->value, operands.count);
    if (!clause) {
        const char *message =
            format_string(lowerer->arena, "wrong number of arguments to %s", name);
        return make_after(lowerer, operands, make_wrong(lowerer, message));
    }
    return entry->is_inline && datum_is_proper_list(clause->list.items[0])
               ? expand_clause(lowerer, clause, operands)
               : make_call(lowerer, include(lowerer, entry), operands);
}
