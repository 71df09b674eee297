// Import sets: which names a module gives, and under what other names.
#include <string.h>

#include "frontend/scheme/body/module.h"
#include "frontend/scheme/library.h"
#include "support/guard.h"

// Standard libraries, whose names mean what the built-ins do. reserved.txt lists every name of a
// base library, so after importing only those, any other name may still be a free variable.
#define BASE_LIBRARIES "(rnrs) (rnrs?*) (scheme) (scheme?*) (chezscheme) (guile) scheme"
#define OTHER_LIBRARIES                                                                            \
    "(srfi?*) (ice-9?*) (chicken?*) (gambit) (gauche?base) chicken racket racket/* scheme/* "      \
    "(system?*) (chibi?test) (chibi?time) extras data-structures rnrs/* "                          \
    "srfi/* srfi-* rackunit rackunit/* math math/* data/* sicp"

// Exceptions among those. The first have their own `cons` or `map`, and the second their own
// streams.
#define FOREIGN_LIBRARIES "*srfi*101* data/collection*"
#define STREAM_LIBRARIES "*srfi*4[01]* (*?stream*)"

typedef struct {
    VECTOR(Binding) named;
    const char *prefix; // unless NULL, it also has every built-in name, with this before it
} ImportSet;

static void add_named(Lowerer *lowerer, ImportSet *set, const char *name, Binding meaning) {
    meaning.name = name;
    PUSH(lowerer->arena, &set->named, meaning);
}

static bool set_find(const ImportSet *set, const char *name, Binding *meaning) {
    for (size_t i = set->named.count; i-- > 0;) {
        if (strcmp(set->named.items[i].name, name) == 0) {
            *meaning = set->named.items[i];
            return true;
        }
    }
    if (!set->prefix || !has_prefix(name, set->prefix)) {
        return false;
    }
    *meaning = (Binding){.builtin = name + strlen(set->prefix)};
    return true;
}

static ImportSet set_of_module(Lowerer *lowerer, SchemeModule *module, const Datum *place) {
    ImportSet set = {0};
    if (!module->is_finished) {
        refuse(lowerer, place, "this module imports itself");
    } else if (module->unknown_export) {
        refuse(lowerer, module->unknown_export,
               "this form of export is outside the pure subset of Scheme");
    }
    module->is_imported = true;
    lowerer->allow_free = false;
    Exports exports = module_exports(lowerer, module);
    for (size_t i = 0; i < exports.count; i++) {
        const Datum *inner = exports.items[i].inner;
        const Binding *binding = find_name(lowerer, module->environment, inner->name);
        add_named(lowerer, &set, exports.items[i].outer,
                  binding ? *binding : (Binding){.builtin = inner->name});
    }
    return set;
}

// (a b) is looked for in a/b.sls and the like, beside the file that imports it.
static SchemeModule *load_library(Lowerer *lowerer, const Datum *name, const char *key) {
    static const char *const extensions[] = {"sls", "sld", "ss", "scm"};
    char *path = arena_string(lowerer->arena, key + 1, strlen(key) - 2);
    for (char *space = path; (space = strchr(space, ' '));) {
        *space = '/';
    }
    for (size_t i = 0; i < LENGTH(extensions); i++) {
        if (load_module(lowerer, name,
                        format_string(lowerer->arena, "%s.%s", path, extensions[i]))) {
            break;
        }
    }
    return map_get_string(&lowerer->modules->libraries, key);
}

static bool is_standard(const char *key) {
    return name_matches(key, BASE_LIBRARIES " " OTHER_LIBRARIES) &&
           !name_matches(key, FOREIGN_LIBRARIES);
}

static ImportSet set_of_standard(Lowerer *lowerer, const char *key) {
    lowerer->allow_free &= name_matches(key, BASE_LIBRARIES);
    lowerer->is_r7rs |= name_matches(key, "(scheme?[a-z]*)");
    lowerer->has_other_streams |= name_matches(key, STREAM_LIBRARIES);
    ImportSet set = {.prefix = ""};
    if (strcmp(key, "srfi/1") == 0) { // hides Racket's `remove`, which takes an item
        add_named(lowerer, &set, "remove", (Binding){.builtin = "remp"});
    }
    return set;
}

static bool set_of_library(Lowerer *lowerer, const Datum *name, ImportSet *set) {
    const char *key = library_key(lowerer->arena, name);
    if (!key) {
        return false;
    }
    const Binding *binding = name->kind == DATUM_SYMBOL ? find_binding(lowerer, name) : NULL;
    SchemeModule *module = binding && binding->module
                               ? binding->module
                               : map_get_string(&lowerer->modules->libraries, key);
    if (!module && is_standard(key)) {
        *set = set_of_standard(lowerer, key);
        return true;
    }
    module = module || name->kind != DATUM_LIST ? module : load_library(lowerer, name, key);
    if (module) {
        *set = set_of_module(lowerer, module, name);
    } else {
        refuse(lowerer, name, "the library %s is not a standard one, and was not found", key);
    }
    return true;
}

// name | (old new) | (old . new)
static bool read_renaming(const Datum *item, const Datum **old, const Datum **new) {
    *old = *new = item;
    if (item->kind == DATUM_LIST && item->list.count + (item->list.tail != NULL) == 2) {
        *old = item->list.items[0];
        *new = item->list.tail ? item->list.tail : item->list.items[1];
    }
    return (*old)->kind == DATUM_SYMBOL && (*new)->kind == DATUM_SYMBOL;
}

typedef enum { KEEP_LISTED, KEEP_OTHERS, KEEP_BOTH } Selection;

// The listed names are kept under their new names.
static bool select_names(Lowerer *lowerer, ImportSet *set, const Datum *list, Selection selection) {
    ImportSet result = {.prefix = selection == KEEP_LISTED ? NULL : set->prefix};
    Map listed = {0};
    for (size_t i = 0; datum_is_proper_list(list) && i < list->list.count; i++) {
        const Datum *old = NULL, *new = NULL;
        Binding meaning;
        if (!read_renaming(list->list.items[i], &old, &new)) {
            return false;
        }
        map_put_string(lowerer->arena, &listed, old->name, old);
        if (!set_find(set, old->name, &meaning)) {
            refuse(lowerer, old, "'%s' is not among the names that are imported", old->name);
        } else if (selection != KEEP_OTHERS) {
            add_named(lowerer, &result, new->name, meaning);
        }
    }
    for (size_t i = 0; selection != KEEP_LISTED && i < set->named.count; i++) {
        if (!map_get_string(&listed, set->named.items[i].name)) {
            PUSH(lowerer->arena, &result.named, set->named.items[i]);
        }
    }
    *set = result;
    return datum_is_proper_list(list);
}

static bool add_prefix(Lowerer *lowerer, ImportSet *set, const Datum *prefix) {
    if (prefix->kind != DATUM_SYMBOL) {
        return false;
    }
    for (size_t i = 0; i < set->named.count; i++) {
        Binding *binding = &set->named.items[i];
        binding->name = format_string(lowerer->arena, "%s%s", prefix->name, binding->name);
    }
    if (set->prefix) {
        set->prefix = format_string(lowerer->arena, "%s%s", prefix->name, set->prefix);
    }
    return true;
}

static bool set_of_file(Lowerer *lowerer, const Datum *path, ImportSet *set) {
    SchemeModule *module = load_module(lowerer, path, path->string);
    if (module) {
        *set = set_of_module(lowerer, module, path);
    } else {
        refuse(lowerer, path, "cannot find the file \"%s\"", path->string);
    }
    return true;
}

// An import set of R6RS, R7RS or Racket.
static bool read_set(Lowerer *lowerer, const Datum *datum, ImportSet *set) {
    static const struct {
        const char *keywords;
        Selection selection;
    } selectors[] = {{"only only-in", KEEP_LISTED},
                     {"except except-in", KEEP_OTHERS},
                     {"rename rename-in", KEEP_BOTH}};
    guard_check_stack();
    if (datum->kind == DATUM_STRING) {
        return set_of_file(lowerer, datum, set);
    }
    if (!datum_is_proper_list(datum) || datum->list.count < 2 ||
        datum->list.items[0]->kind != DATUM_SYMBOL) {
        return set_of_library(lowerer, datum, set);
    }
    const Datum *const *items = datum->list.items;
    for (size_t i = 0; i < LENGTH(selectors); i++) {
        if (name_matches(items[0]->name, selectors[i].keywords)) {
            return read_set(lowerer, items[1], set) &&
                   select_names(lowerer, set, datum_rest(lowerer->arena, datum, 2),
                                selectors[i].selection);
        }
    }
    if (name_matches(items[0]->name, "prefix prefix-in") && datum->list.count == 3) {
        bool prefix_first = datum_is_symbol(items[0], "prefix-in");
        return read_set(lowerer, items[1 + prefix_first], set) &&
               add_prefix(lowerer, set, items[2 - prefix_first]);
    }
    return name_matches(items[0]->name, "quote file library for")
               ? read_set(lowerer, items[1], set)
               : set_of_library(lowerer, datum, set);
}

static void install(Lowerer *lowerer, LexicalScope *environment, ImportSet set) {
    for (size_t i = 0; i < set.named.count; i++) {
        Binding meaning = set.named.items[i];
        meaning.is_import = true;
        add_binding(lowerer, environment, meaning.name, meaning);
    }
    if (set.prefix && *set.prefix) {
        PUSH(lowerer->arena, &environment->prefixes, set.prefix);
    }
    lowerer->allow_free &= set.named.count == 0 && !(set.prefix && *set.prefix);
}

void import_module(Lowerer *lowerer, SchemeModule *module, const Datum *place) {
    install(lowerer, lowerer->environment, set_of_module(lowerer, module, place));
}

// An import of a whole standard library may shadow the program's own version of a built-in. Which
// names each library has is not known here, so that is refused.
static void refuse_hiding(Lowerer *lowerer, const Body *body, const Datum *place) {
    const LexicalScope *environment = lowerer->environment;
    bool is_outermost = body == lowerer->top && environment->is_sequential;
    for (; environment; environment = is_outermost ? NULL : environment->parent) {
        for (size_t i = 0; i < environment->bound.count; i++) {
            const Binding *binding = environment->bound.items[i];
            bool is_builtin = library_has(lowerer, binding->name) || names_syntax(binding->name);
            if (is_builtin && !binding->builtin && (is_outermost || !binding->is_import)) {
                refuse(lowerer, place,
                       "this import may hide the program's own '%s'; import by name",
                       binding->name);
                return;
            }
        }
    }
}

bool add_import(Lowerer *lowerer, Body *body, const Datum *form) {
    ImportSet *sets = NEW_ARRAY(lowerer->arena, ImportSet, form->list.count);
    size_t position = lowerer->position;
    for (size_t i = 1; i < form->list.count; i++) {
        if (!read_set(lowerer, form->list.items[i], &sets[i])) {
            return false;
        }
        if (sets[i].prefix && !*sets[i].prefix) {
            refuse_hiding(lowerer, body, form->list.items[i]);
        }
    }
    lowerer->position = position;
    for (size_t i = 1; i < form->list.count; i++) {
        install(lowerer, lowerer->environment, sets[i]);
    }
    return true;
}

// In Racket and Guile, a module's own definitions hide its imports wherever they stand.
bool add_require(Lowerer *lowerer, Body *body, const Datum *form) {
    (void)body;
    for (size_t i = 1; i < form->list.count; i++) {
        ImportSet set = {0};
        if (!datum_starts_with(form->list.items[i], "for-syntax") &&
            !read_set(lowerer, form->list.items[i], &set)) {
            return false;
        }
        install(lowerer, lowerer->environment->parent, set);
    }
    return true;
}

// (name …) | ((name …) #:select (…) #:hide (…) #:prefix symbol)
bool import_guile_module(Lowerer *lowerer, const Datum *specification) {
    ImportSet set = {0};
    if (!datum_is_proper_list(specification) || specification->list.count == 0) {
        return false;
    }
    const Datum *const *items = specification->list.items;
    size_t count = items[0]->kind == DATUM_LIST ? specification->list.count : 1;
    const Datum *prefix = NULL;
    bool fits =
        count % 2 == 1 &&
        set_of_library(lowerer, items[0]->kind == DATUM_LIST ? items[0] : specification, &set);
    for (size_t i = 1; fits && i < count; i += 2) {
        if (datum_is_option(items[i], "prefix")) {
            prefix = items[i + 1];
        } else {
            bool selects = datum_is_option(items[i], "select");
            fits = (selects || datum_is_option(items[i], "hide")) &&
                   select_names(lowerer, &set, items[i + 1], selects ? KEEP_LISTED : KEEP_OTHERS);
        }
    }
    fits = fits && (!prefix || add_prefix(lowerer, &set, prefix));
    install(lowerer, lowerer->environment->parent, set);
    return fits;
}

bool add_use_modules(Lowerer *lowerer, Body *body, const Datum *form) {
    (void)body;
    for (size_t i = 1; i < form->list.count; i++) {
        if (!import_guile_module(lowerer, form->list.items[i])) {
            return false;
        }
    }
    return true;
}

const Binding *find_in_module(Lowerer *lowerer, const Datum *reference) {
    const char *key = library_key(lowerer->arena, reference->list.items[1]);
    const char *name = reference->list.items[2]->name;
    const SchemeModule *module = key ? map_get_string(&lowerer->modules->libraries, key) : NULL;
    if (module && datum_starts_with(reference, "@")) {
        Exports exports = module_exports(lowerer, module);
        while (exports.count > 0 && strcmp(LAST(&exports).outer, name) != 0) {
            exports.count--;
        }
        return exports.count > 0
                   ? find_name(lowerer, module->environment, LAST(&exports).inner->name)
                   : NULL;
    }
    if (module) {
        return find_name(lowerer, module->environment, name);
    }
    return key && is_standard(key) && !name_matches(key, STREAM_LIBRARIES)
               ? arena_copy(lowerer->arena, &(Binding){.builtin = name}, 1, sizeof(Binding))
               : NULL;
}
