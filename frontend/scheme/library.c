#include "frontend/scheme/library.h"

#include <string.h>

#include "frontend/scheme/build.h"

static const unsigned char library_text[] = {
#include "scheme_library.inc"
};

static const char reserved_text[] = {
#include "scheme_reserved.inc"
    0};

// The limit on copies of library procedures. Further call sites share one copy.
enum { MOST_COPIES = 400 };

typedef struct {
    const Datum *name, *value;
    bool is_inline;
} Entry;

// A call in the program, with its own copy of the procedures that it leads to. So a failure inside
// one is shown at that call.
typedef struct LibrarySite {
    Span span;
    Map copies; // from entries to definitions
} LibrarySite;

typedef struct Library {
    Map entries, reserved;
    VECTOR(const char *) names;
    Map shared; // from entries to definitions that serve any site
    size_t copy_count;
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
    bool has_other_streams = lowerer->is_racket || lowerer->has_other_streams;
    if (has_other_streams && !lowerer->environment->is_library && has_prefix(name, "stream-")) {
        return NULL;
    }
    const char *dialect = prefers_racket                                          ? "racket"
                          : lowerer->is_r7rs && !lowerer->environment->is_library ? "r7rs"
                                                                                  : NULL;
    Entry *variant =
        dialect ? map_get_string(entries, format_string(lowerer->arena, "%%%s-%s", dialect, name))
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

bool library_reserves(Lowerer *lowerer, const char *name) {
    Map *reserved = &open_library(lowerer)->reserved;
    for (const char *at = reserved->count > 0 ? "" : reserved_text; *at;) {
        size_t length = strcspn(at, " \n");
        map_put_bytes(lowerer->arena, reserved, at, length, at);
        at += length + 1;
    }
    return map_get_bytes(reserved, name, strlen(name));
}

static LexicalScope *enter_library(Lowerer *lowerer, LibrarySite *site) {
    LexicalScope *outer = lowerer->environment;
    lowerer->environment = environment_new(lowerer->arena, NULL);
    lowerer->environment->is_library = true;
    lowerer->environment->site = site;
    return outer;
}

// NULL for a constant.
static const SchemeArity *entry_arity(Lowerer *lowerer, const Entry *entry, const char *name) {
    LexicalScope *outer = enter_library(lowerer, NULL);
    const SchemeArity *arity = arity_of_lambda(lowerer, name, entry->value);
    lowerer->environment = outer;
    return arity;
}

// In library.scm, a parameter that is called always has one of these names.
bool library_calls_back(Lowerer *lowerer, const char *name) {
    const SchemeArity *arity = entry_arity(lowerer, find_entry(lowerer, name), name);
    for (size_t i = 0; arity && i < arity->formals.count; i++) {
        const Datum *formals = arity->formals.items[i];
        for (size_t j = 0; formals->kind == DATUM_LIST && j < formals->list.count; j++) {
            if (name_matches(formals->list.items[j]->name, "f test *[?] *-or-less")) {
                return true;
            }
        }
    }
    return false;
}

Span library_site_span(const LibrarySite *site) {
    return site ? site->span : NO_SPAN;
}

static LibrarySite *current_site(Lowerer *lowerer) {
    LibrarySite *site = lowerer->environment->site;
    if (!site) {
        site = NEW(lowerer->arena, LibrarySite);
        site->span = lowerer->span;
    }
    return site;
}

const Term *library_lower(Lowerer *lowerer, const SchemeDefinition *definition) {
    LexicalScope *outer = enter_library(lowerer, definition->site);
    const Term *term = lower_named(lowerer, definition->variable->name, definition->value);
    lowerer->environment = outer;
    return term;
}

static SchemeDefinition *add_copy(Lowerer *lowerer, const Entry *entry, LibrarySite *site) {
    SchemeDefinition *copy = body_define(lowerer, lowerer->top, NULL, entry->value);
    copy->variable = variable_new(lowerer->arena, entry->name->name);
    copy->is_procedure = copy->is_library = true;
    copy->ready = 0;
    copy->site = site;
    return copy;
}

// A shared copy reports errors at its call site only while it has just one.
static SchemeDefinition *shared_copy(Lowerer *lowerer, const Entry *entry, Span span) {
    SchemeDefinition *copy = map_get(&lowerer->library->shared, entry);
    if (!copy) {
        copy = add_copy(lowerer, entry, NEW(lowerer->arena, LibrarySite));
        copy->site->span = span;
        map_put(lowerer->arena, &lowerer->library->shared, entry, copy);
    } else if (copy->site->span.source != span.source || copy->site->span.start != span.start) {
        copy->site->span = NO_SPAN;
    }
    return copy;
}

// A prover does better with one copy of each procedure, so only a run has more.
static const Term *include(Lowerer *lowerer, const Entry *entry) {
    LibrarySite *site = current_site(lowerer);
    SchemeDefinition *copy = map_get(&site->copies, entry);
    if (!copy && lowerer->is_run && lowerer->library->copy_count++ < MOST_COPIES) {
        copy = add_copy(lowerer, entry, site);
        map_put(lowerer->arena, &site->copies, entry, copy);
    }
    return definition_use(lowerer, copy ? copy : shared_copy(lowerer, entry, site->span));
}

static bool is_constant(const Entry *entry) {
    return entry->value->kind != DATUM_LIST ||
           datum_is_symbol(entry->value->list.items[0], "quote");
}

const Term *library_value(Lowerer *lowerer, const char *name) {
    const Entry *entry = find_entry(lowerer, name);
    if (!is_constant(entry)) {
        return include(lowerer, entry);
    }
    LexicalScope *outer = enter_library(lowerer, current_site(lowerer));
    const Term *term = lower_expression(lowerer, entry->value);
    lowerer->environment = outer;
    return term;
}

// (formals body …)
static const Term *expand_clause(Lowerer *lowerer, const Datum *clause, Terms operands) {
    const Datum *formals = clause->list.items[0];
    LexicalScope *outer = enter_library(lowerer, current_site(lowerer));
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
    const Entry *entry = find_entry(lowerer, name);
    const Term *call = call_primitive(lowerer, entry ? entry->name->name : name, operands);
    if (call || !entry) {
        return call;
    }
    const SchemeArity *arity = entry_arity(lowerer, entry, name);
    if (!arity) {
        return make_call(lowerer, library_value(lowerer, name), operands);
    }
    if (!arity_accepts(arity, operands.count)) {
        return make_arity_error(lowerer, arity, operands);
    }
    const Datum *clause = datum_starts_with(entry->value, "case-lambda")
                              ? entry->value->list.items[1 + arity_clause(arity, operands.count)]
                              : datum_rest(lowerer->arena, entry->value, 1);
    return entry->is_inline && datum_is_proper_list(clause->list.items[0])
               ? expand_clause(lowerer, clause, operands)
               : make_call(lowerer, include(lowerer, entry), operands);
}
