// The forms that a body may hold besides expressions.
#include <string.h>

#include "frontend/scheme/body/module.h"
#include "support/guard.h"

static SchemeDefinition *add_item(Lowerer *lowerer, Body *body, const Datum *name,
                                  const Datum *value) {
    SchemeDefinition *item = body_define(lowerer, body, name, value);
    if (body == lowerer->top && lowerer->modules->import_depth == 0) {
        lowerer->modules->last_form = item;
        lowerer->modules->last_module = lowerer->environment->module;
    }
    return item;
}

static bool add_definition(Lowerer *lowerer, Body *body, const Datum *form) {
    const Datum *name = NULL;
    const Datum *value = definition_parts(lowerer->arena, form, &name);
    return value && add_item(lowerer, body, name, value);
}

static bool add_public(Lowerer *lowerer, Body *body, const Datum *form) {
    if (!add_definition(lowerer, body, form)) {
        return false;
    }
    const Datum *name = LAST(&body->definitions)->name;
    PUSH(lowerer->arena, &lowerer->environment->module->exports, (Export){name, name->name});
    return true;
}

static bool add_inlined(Lowerer *lowerer, Body *body, const Datum *form) {
    if (!add_definition(lowerer, body, form)) {
        return false;
    }
    const SchemeDefinition *added = LAST(&body->definitions);
    added->location->is_inlined = true;
    if (added->earlier) {
        refuse(lowerer, added->name, "'%s' is defined twice here", added->name->name);
    }
    return true;
}

static bool is_list_of(const Datum *datum, size_t count) {
    return datum_is_proper_list(datum) && datum->list.count == count;
}

// The template of (define-syntax name (syntax-rules () ((_ a b) (cons a (delay b))))), which is how
// most systems are given streams. NULL for any other macro.
static const Datum *stream_template(Lowerer *lowerer, const Datum *form) {
    const Datum *rules = form->list.items[form->list.count - 1];
    if (form->list.count != 3 || !is_form(lowerer, rules, "syntax-rules") ||
        !is_list_of(rules, 3) || !is_list_of(rules->list.items[1], 0) ||
        !is_list_of(rules->list.items[2], 2)) {
        return NULL;
    }
    const Datum *pattern = rules->list.items[2]->list.items[0];
    const Datum *template = rules->list.items[2]->list.items[1];
    if (!is_list_of(pattern, 3) || !is_list_of(template, 3) ||
        !is_list_of(template->list.items[2], 2)) {
        return NULL;
    }
    const Datum *head = pattern->list.items[1], *tail = pattern->list.items[2];
    const Datum *promise = template->list.items[2];
    bool fits = head->kind == DATUM_SYMBOL && tail->kind == DATUM_SYMBOL &&
                strcmp(head->name, tail->name) != 0 &&
                !name_matches(head->name, "_ ... cons delay") &&
                !name_matches(tail->name, "_ ... cons delay") &&
                datum_is_symbol(template->list.items[1], head->name) &&
                datum_is_symbol(promise->list.items[1], tail->name);
    return fits && is_form(lowerer, template, "cons") && is_form(lowerer, promise, "delay")
               ? template
               : NULL;
}

// A macro's name is bound, so that a use of it is refused as a macro and not as an unknown name.
static bool add_macro(Lowerer *lowerer, Body *body, const Datum *form) {
    const Datum *name = form->list.count > 2 ? form->list.items[1] : form;
    const Datum *template = name->kind == DATUM_SYMBOL ? stream_template(lowerer, form) : NULL;
    if (template && body == lowerer->top) {
        add_binding(lowerer, lowerer->environment, name->name,
                    (Binding){.builtin = "cons-stream", .is_import = true});
        PUSH(lowerer->arena, &lowerer->modules->stream_macros,
             (StreamMacro){lowerer->environment, template->list.items[0]});
        return true;
    }
    name = name != form && name->kind == DATUM_LIST && name->list.count > 0 ? name->list.items[0]
                                                                            : name;
    if (name->kind != DATUM_SYMBOL) {
        return false;
    }
    SchemeDefinition *macro = add_item(lowerer, body, name, form);
    macro->is_macro = macro->is_procedure = true;
    return true;
}

static bool add_begin(Lowerer *lowerer, Body *body, const Datum *form) {
    body_add_forms(lowerer, body, form, 1);
    return true;
}

static bool imports_nothing_new(Lowerer *lowerer, Body *body, const Datum *form, const char *head) {
    const LexicalScope *own = lowerer->environment, *outer = own->parent;
    size_t before =
        own->bound.count + own->prefixes.count + outer->bound.count + outer->prefixes.count;
    if (!name_matches(head, "import use-modules require require-extension")) {
        return false;
    }
    body_add_forms(lowerer, body, &(Datum){DATUM_LIST, form->span, .list = {1, &form, NULL}}, 0);
    return before ==
           own->bound.count + own->prefixes.count + outer->bound.count + outer->prefixes.count;
}

// Adds forms that only some systems evaluate. Each is replaced by (keyword value), which is refused
// if the program needs it. `defined` has the names that earlier clauses have added.
static void add_conditional(Lowerer *lowerer, Body *body, const Datum *keyword, const Datum *forms,
                            Map *defined) {
    guard_check_stack();
    Arena *arena = lowerer->arena;
    for (size_t i = 0; i < forms->list.count; i++) {
        const Datum *form = forms->list.items[i], *name = NULL;
        const char *head = head_name(lowerer, form);
        const Datum *value =
            is_form(lowerer, form, "define") ? definition_parts(arena, form, &name) : NULL;
        if (value || !head || !(names_declaration(head) || may_define(lowerer, head))) {
            const Datum *parts[] = {keyword, value ? value : form};
            name = name && !map_get_string(defined, name->name) ? name : NULL;
            add_item(
                lowerer, body, name,
                datum_list(arena, form->span, 2, arena_copy(arena, parts, 2, sizeof *parts), NULL));
            map_put_string(arena, defined, name ? name->name : "", keyword);
        } else if (is_form(lowerer, form, "begin") && !form->list.tail) {
            add_conditional(lowerer, body, keyword, datum_rest(arena, form, 1), defined);
        } else if (!imports_nothing_new(lowerer, body, form, head)) {
            refuse_builtin(lowerer, keyword, NULL);
        }
    }
}

static bool add_cond_expand(Lowerer *lowerer, Body *body, const Datum *form) {
    Map defined = {0};
    for (size_t i = 1; i < form->list.count; i++) {
        const Datum *clause = form->list.items[i];
        if (!datum_is_proper_list(clause) || clause->list.count == 0) {
            return false;
        }
        if (i == 1 && datum_starts_with(clause, "else")) {
            return add_begin(lowerer, body, clause);
        }
        add_conditional(lowerer, body, form->list.items[0], datum_rest(lowerer->arena, clause, 1),
                        &defined);
    }
    return true;
}

// Its forms count only if they run whether the file is compiled or not.
static bool add_eval_when(Lowerer *lowerer, Body *body, const Datum *form) {
    if (form->list.count < 2 || !datum_is_proper_list(form->list.items[1])) {
        return false;
    }
    const Datum *situations = form->list.items[1];
    bool when_compiled = false, when_interpreted = false;
    for (size_t i = 0; i < situations->list.count; i++) {
        when_compiled |= datum_is_symbol(situations->list.items[i], "load");
        when_interpreted |= datum_is_symbol(situations->list.items[i], "eval");
    }
    if (when_compiled && when_interpreted) {
        body_add_forms(lowerer, body, form, 2);
    } else {
        add_conditional(lowerer, body, form->list.items[0], datum_rest(lowerer->arena, form, 2),
                        &(Map){0});
    }
    return true;
}

// Only harmless declarations are accepted. (fixnum) or (not safe) would change results.
static bool add_declare(Lowerer *lowerer, Body *body, const Datum *form) {
    (void)lowerer, (void)body;
    for (size_t i = 1; i < form->list.count; i++) {
        const Datum *item = form->list.items[i];
        if (!is_list_of(item, 1) || item->list.items[0]->kind != DATUM_SYMBOL ||
            !name_matches(item->list.items[0]->name,
                          "standard-bindings extended-bindings usual-integrations block")) {
            return false;
        }
    }
    return true;
}

static const struct DeclarationRow {
    const char *name;
    Declaration *add;
    bool is_top_only;
    const char *expected;
} DECLARATIONS[] = {
    {"define", add_definition, false, "(define name value) or (define (name ...) body ...)"},
    {"define-public", add_public, true, "(define-public (name ...) body ...)"},
    {"define-inlinable", add_inlined, false, "(define-inlinable (name ...) body ...)"},
    {"define-integrable", add_inlined, false, "(define-integrable (name ...) body ...)"},
    {"define-syntax", add_macro, false, "(define-syntax name transformer)"},
    {"define-syntax-rule", add_macro, false, "(define-syntax-rule (name ...) template)"},
    {"define-macro", add_macro, false, "(define-macro (name ...) body ...)"},
    {"begin", add_begin, false, "(begin form ...)"},
    {"cond-expand", add_cond_expand, true, "(cond-expand (feature form ...) ...)"},
    {"eval-when", add_eval_when, true, "(eval-when (situation ...) form ...)"},
    {"include", add_include, false, "(include \"file\" ...)"},
    {"load", add_load, true, "(load \"file\"), outside any module"},
    {"module", add_module, false, "(module (export ...) form ...), with or without a name"},
    {"module+", add_submodule, true, "(module+ name form ...)"},
    {"module*", add_submodule, true, "(module* name language form ...)"},
    {"library", add_library, true, "(library (name ...) (export ...) (import ...) form ...)"},
    {"define-library", add_library, true, "(define-library (name ...) declaration ...)"},
    {"define-module", add_define_module, true,
     "(define-module (name ...) #:use-module ... #:export ...)"},
    {"import", add_import, false, "libraries, alone or within only, except, prefix and rename"},
    {"import-only", add_import, false,
     "libraries, alone or within only, except, prefix and rename"},
    {"use-modules", add_use_modules, true, "modules, alone or with #:select, #:hide and #:prefix"},
    {"require", add_require, true,
     "modules, alone or within only-in, except-in, prefix-in and rename-in"},
    {"require-extension", add_require, true, "(require-extension library ...)"},
    {"export", add_export, true, "(export name ...)"},
    {"re-export", add_export, true, "(re-export name ...)"},
    {"provide", add_export, true, "(provide name ...)"},
    {"declare", add_declare, true, "only declarations that change no result, such as (block)"},
};

static const struct DeclarationRow *find_declaration(const char *name) {
    for (size_t i = 0; name && i < LENGTH(DECLARATIONS); i++) {
        if (strcmp(name, DECLARATIONS[i].name) == 0) {
            return &DECLARATIONS[i];
        }
    }
    return NULL;
}

bool names_declaration(const char *name) {
    return find_declaration(name);
}

bool declaration_is_top_only(const char *name) {
    return find_declaration(name)->is_top_only;
}

// Chicken and Gauche spell it `use`, which is too common a word to reserve.
static const char *declared_name(Lowerer *lowerer, const Datum *form) {
    bool is_use = is_form(lowerer, form, "use") && form->list.count > 1 &&
                  form->list.items[1]->kind == DATUM_SYMBOL &&
                  name_matches(form->list.items[1]->name, "srfi-* extras data-structures");
    return is_use ? "require-extension" : head_name(lowerer, form);
}

void body_add_forms(Lowerer *lowerer, Body *body, const Datum *list, size_t first) {
    guard_check_stack();
    for (size_t i = first; i < list->list.count; i++) {
        const Datum *form = list->list.items[i];
        if (body == lowerer->top) {
            lowerer->position = body->definitions.count;
        }
        const struct DeclarationRow *row = find_declaration(declared_name(lowerer, form));
        if (!row || (row->is_top_only && body != lowerer->top)) {
            add_item(lowerer, body, NULL, form);
        } else if (form->list.tail || !row->add(lowerer, body, form)) {
            refuse(lowerer, form, "bad '%s': expected %s", row->name, row->expected);
        }
    }
}
