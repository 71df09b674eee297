#include "frontend/lam/passes.h"

#include <string.h>

#include "frontend/lam/name.h"
#include "frontend/lam/near_miss.h"
#include "support/map.h"
#include "support/suggest.h"
#include "support/vector.h"

// How many levels of term one `fix` may become (lower.c).
enum { FIX_LEVELS = 3 };

typedef struct {
    const Binder *binder;
    uintptr_t hidden; // the entry in Resolver.places that this one replaced
} Entry;

typedef struct {
    Reader *reader;
    bool allow_free;
    VECTOR(Entry) scope;   // outermost first
    Map places;            // by name: a place in `scope`, from 1
    Map free;              // by name: a Binder
    const Binder *defined; // by the nearest plain `let` whose value is being resolved, or NULL
    size_t depth;
} Resolver;

static const char *const predefined_names[] = {[PREDEFINED_FALSE] = "false",
                                               [PREDEFINED_TRUE] = "true",
                                               [PREDEFINED_NOT] = "not",
                                               [PREDEFINED_FST] = "fst",
                                               [PREDEFINED_SND] = "snd"};

static bool find_predefined(const char *word, Predefined *found) {
    for (*found = 0; *found < LENGTH(predefined_names); ++*found) {
        if (strcmp(word, predefined_names[*found]) == 0) {
            return true;
        }
    }
    return false;
}

bool name_is_predefined(const char *word) {
    return find_predefined(word, &(Predefined){0});
}

static void resolve(Resolver *resolver, Syntax *syntax);

static uintptr_t place_of(const Resolver *resolver, const char *name) {
    return (uintptr_t)map_get_string(&resolver->places, name);
}

static void set_place(Resolver *resolver, const char *name, uintptr_t place) {
    map_put_string(resolver->reader->scratch, &resolver->places, name, (const void *)place);
}

// The binders of one pattern or group are those from place `group` on.
static void bind(Resolver *resolver, const Binder *binder, size_t group) {
    uintptr_t hidden = place_of(resolver, binder->variable->name);
    if (hidden > group) {
        reader_fail(resolver->reader, binder->span,
                    "the names in one pattern or one 'let rec' must differ", "%s is bound twice",
                    reader_quote(resolver->reader, binder->span));
    }
    PUSH(resolver->reader->scratch, &resolver->scope, (Entry){binder, hidden});
    set_place(resolver, binder->variable->name, resolver->scope.count);
}

static void unbind(Resolver *resolver, size_t kept) {
    while (resolver->scope.count > kept) {
        Entry entry = POP(&resolver->scope);
        set_place(resolver, entry.binder->variable->name, entry.hidden);
    }
}

// Each tuple in a pattern becomes one more binding around the body.
static void bind_pattern(Resolver *resolver, const Pattern *pattern, size_t group) {
    reader_check_depth(resolver->reader, pattern->span, resolver->depth);
    if (pattern->kind == PATTERN_NAME) {
        bind(resolver, pattern->binder, group);
    } else if (pattern->kind == PATTERN_TYPED) {
        bind_pattern(resolver, pattern->typed.pattern, group);
    } else if (pattern->kind == PATTERN_TUPLE) {
        resolver->depth++;
        for (size_t i = 0; i < pattern->tuple.count; i++) {
            bind_pattern(resolver, pattern->tuple.items[i], group);
        }
    }
}

static const char *explain_unbound(Resolver *resolver, const Syntax *use) {
    const char *name = use->name, *help = near_miss_explain_name(name, use->span);
    if (help) {
        return help;
    }
    if (resolver->defined && strcmp(resolver->defined->variable->name, name) == 0) {
        return "a function that calls itself needs 'let rec'";
    }
    Suggestion suggestion = {.wanted = name};
    for (size_t i = resolver->scope.count; i-- > 0;) {
        suggestion_offer(&suggestion, resolver->scope.items[i].binder->variable->name);
    }
    for (size_t i = 0; i < LENGTH(predefined_names); i++) {
        suggestion_offer(&suggestion, predefined_names[i]);
    }
    return reader_suggest(resolver->reader, suggestion.best, NULL);
}

static const Binder *free_binder(Resolver *resolver, const Syntax *use) {
    Reader *reader = resolver->reader;
    if (!resolver->allow_free) {
        reader_fail(reader, use->span, explain_unbound(resolver, use), "%s is not defined",
                    reader_quote(reader, use->span));
    }
    Binder *binder = map_get_string(&resolver->free, use->name);
    if (!binder) {
        binder = NEW(reader->scratch, Binder);
        binder->variable = variable_new(reader->arena, use->name);
        map_put_string(reader->scratch, &resolver->free, use->name, binder);
    }
    return binder;
}

static Syntax meaning_of(Resolver *resolver, const Syntax *use) {
    uintptr_t place = place_of(resolver, use->name);
    Predefined predefined;
    if (place == 0 && find_predefined(use->name, &predefined)) {
        return (Syntax){SYNTAX_PREDEFINED, use->span, .predefined = predefined};
    }
    const Binder *binder =
        place > 0 ? resolver->scope.items[place - 1].binder : free_binder(resolver, use);
    return (Syntax){SYNTAX_VARIABLE, use->span, .variable = binder};
}

static void resolve_let(Resolver *resolver, const Syntax *let) {
    const Binder *outer = resolver->defined;
    if (let->let.pattern->kind == PATTERN_NAME && let->let.value->kind == SYNTAX_LAMBDA) {
        resolver->defined = let->let.pattern->binder;
    }
    resolve(resolver, let->let.value);
    resolver->defined = outer;
    resolver->depth -= let->let.pattern->kind == PATTERN_TUPLE; // it is this binding
    bind_pattern(resolver, let->let.pattern, resolver->scope.count);
    resolve(resolver, let->let.body);
}

static void resolve_letrec(Resolver *resolver, const Syntax *letrec) {
    size_t group = resolver->scope.count;
    for (size_t i = 0; i < letrec->letrec.count; i++) {
        bind(resolver, letrec->letrec.items[i].binder, group);
    }
    for (size_t i = 0; i < letrec->letrec.count; i++) {
        resolve(resolver, letrec->letrec.items[i].value);
    }
    resolve(resolver, letrec->letrec.body);
}

static void resolve_parts(Resolver *resolver, Syntax *syntax) {
    switch (syntax->kind) {
    case SYNTAX_NAME:
        *syntax = meaning_of(resolver, syntax);
        break;
    case SYNTAX_LAMBDA:
        bind_pattern(resolver, syntax->lambda.parameter, resolver->scope.count);
        resolve(resolver, syntax->lambda.body);
        break;
    case SYNTAX_APPLY:
    case SYNTAX_BINARY:
    case SYNTAX_BOTH:
    case SYNTAX_EITHER:
        resolve(resolver, syntax->pair.left);
        resolve(resolver, syntax->pair.right);
        break;
    case SYNTAX_IF:
        resolve(resolver, syntax->branch.condition);
        resolve(resolver, syntax->branch.then);
        resolve(resolver, syntax->branch.otherwise);
        break;
    case SYNTAX_IS:
        resolve(resolver, syntax->is.value);
        break;
    case SYNTAX_TUPLE:
    case SYNTAX_PRIMITIVE:
        for (size_t i = 0; i < syntax->tuple.count; i++) {
            resolve(resolver, syntax->tuple.items[i]);
        }
        break;
    case SYNTAX_LET:
        resolve_let(resolver, syntax);
        break;
    case SYNTAX_LETREC:
        resolve_letrec(resolver, syntax);
        break;
    case SYNTAX_FIX:
        resolver->depth += syntax->fix.body->kind == SYNTAX_LAMBDA ? 0 : FIX_LEVELS - 1;
        bind(resolver, syntax->fix.binder, resolver->scope.count);
        resolve(resolver, syntax->fix.body);
        break;
    case SYNTAX_DELAY:
    case SYNTAX_FORCE:
    case SYNTAX_TYPE_LAMBDA:
    case SYNTAX_TYPE_APPLY:
    case SYNTAX_TYPED:
        resolve(resolver, syntax->unary.operand);
        break;
    case SYNTAX_INTEGER:
    case SYNTAX_ATOM:
    case SYNTAX_WRONG:
    case SYNTAX_VARIABLE:
    case SYNTAX_PREDEFINED:
        break;
    }
}

// Whatever a form binds goes out of scope at its end.
static void resolve(Resolver *resolver, Syntax *syntax) {
    size_t depth = resolver->depth++, kept = resolver->scope.count;
    reader_check_depth(resolver->reader, syntax->span, depth);
    resolve_parts(resolver, syntax);
    unbind(resolver, kept);
    resolver->depth = depth;
}

void resolve_names(Reader *reader, Syntax *program, Binders outer, bool allow_free) {
    Resolver resolver = {.reader = reader, .allow_free = allow_free};
    for (size_t i = 0; i < outer.count; i++) {
        bind(&resolver, outer.items[i], i);
    }
    resolve(&resolver, program);
}
