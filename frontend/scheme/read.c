// What a file means: which of its forms count, and which gives the result.
#include "frontend/scheme/read.h"

#include <string.h>

#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"
#include "frontend/scheme/syntax/token.h"
#include "frontend/scheme/value.h"
#include "support/guard.h"

// A level of Scheme's syntax can take several of the core's.
enum { DEEPEST_TERM = 2 * SOURCE_MAX_NESTING };

// What a top-level form comes to, with everything that it reaches.
typedef struct {
    bool does_io, has_error;
    const SchemeDefinition *redefinition; // the last one that replaces another
} Reach;

typedef struct {
    Lowerer lowerer;
    Nodes eager;
    Reach *reach; // by position, for the eager forms
    Diagnostic *error;
} File;

static SchemeDefinition *definition_at(const File *file, size_t position) {
    return file->lowerer.top->definitions.items[position];
}

static Components reached_from(const File *file, Nodes roots) {
    const Body *top = file->lowerer.top;
    return components_find(file->lowerer.arena, top->definitions.count, top->references.items,
                           roots);
}

static bool is_declaration(Lowerer *lowerer, const Datum *form) {
    static const char *const keywords[] = {"import",      "export",        "require", "provide",
                                           "use-modules", "define-module", "declare"};
    for (size_t i = 0; i < LENGTH(keywords); i++) {
        if (is_form(lowerer, form, keywords[i])) {
            return true;
        }
    }
    return false;
}

// Where the forms start in a library or a module, or 0 in anything else.
static size_t contents_start(Lowerer *lowerer, const Datum *form) {
    if (is_form(lowerer, form, "library") || is_form(lowerer, form, "define-library")) {
        return 2;
    }
    if (!is_form(lowerer, form, "module") || form->list.count < 2) {
        return 0;
    }
    return form->list.items[1]->kind == DATUM_SYMBOL ? 3 : 2; // Chez's need no name
}

static void add_forms(Lowerer *lowerer, const Datum *list, size_t first) {
    guard_check_stack();
    for (size_t i = first; i < list->list.count; i++) {
        const Datum *form = list->list.items[i];
        if (contents_start(lowerer, form) > 0) {
            add_forms(lowerer, form, contents_start(lowerer, form));
        } else if (!is_declaration(lowerer, form)) {
            body_add_form(lowerer, lowerer->top, form);
        }
    }
}

static void add_reach(Reach *reach, Reach more) {
    reach->does_io |= more.does_io;
    reach->has_error |= more.has_error;
    if (more.redefinition &&
        (!reach->redefinition || reach->redefinition->position < more.redefinition->position)) {
        reach->redefinition = more.redefinition;
    }
}

static Reach reach_of_members(const File *file, Nodes members) {
    Reach reach = {0};
    for (size_t i = 0; i < members.count; i++) {
        const SchemeDefinition *member = definition_at(file, members.items[i]);
        add_reach(&reach, (Reach){member->does_io, member->error.message, NULL});
        Nodes references = file->lowerer.top->references.items[member->position];
        for (size_t j = 0; j < references.count; j++) {
            const SchemeDefinition *used = definition_at(file, references.items[j]);
            add_reach(&reach, file->reach[used->position]);
            add_reach(&reach, (Reach){.redefinition = used->replaces ? used : NULL});
        }
    }
    return reach;
}

static void find_reach(File *file) {
    file->reach = NEW_ARRAY(file->lowerer.arena, Reach, file->lowerer.top->definitions.count);
    Components order = reached_from(file, file->eager);
    for (size_t i = 0; i < order.count; i++) {
        Nodes members = order.items[i].members;
        Reach reach = reach_of_members(file, members);
        for (size_t j = 0; j < members.count; j++) {
            file->reach[members.items[j]] = reach;
        }
    }
}

// A procedure sees the last definition of a name. So a form that calls it before that definition
// would need the earlier one.
static const SchemeDefinition *later_redefinition(const File *file, const SchemeDefinition *form) {
    const SchemeDefinition *last =
        form->is_procedure ? NULL : file->reach[form->position].redefinition;
    return last && last->position >= form->position ? last : NULL;
}

static void report(File *file, Diagnostic error) {
    if (error.message && (!file->error->message || error.span.start < file->error->span.start)) {
        *file->error = error;
    }
}

static void check_definition(File *file, const SchemeDefinition *definition) {
    report(file, definition->error);
    report(file, definition->assignment);
    if (definition->name && !definition->is_procedure) {
        report(file, file->lowerer.mutation);
    }
    const SchemeDefinition *again = definition->name ? later_redefinition(file, definition) : NULL;
    if (again) {
        report(file, (Diagnostic){
                         again->name->span,
                         .message = format_string(file->lowerer.arena,
                                                  "'%s' is defined again after '%s' has used it, "
                                                  "and the pure subset of Scheme has no assignment",
                                                  again->name->name, definition->name->name)});
    }
}

// Reports the earliest error in what the roots reach, and returns the last position among that.
static size_t check_reached(File *file, Nodes roots) {
    Components order = reached_from(file, roots);
    size_t last = 0;
    for (size_t i = 0; i < order.count; i++) {
        for (size_t j = 0; j < order.items[i].members.count; j++) {
            const SchemeDefinition *member = definition_at(file, order.items[i].members.items[j]);
            check_definition(file, member);
            last = member->name && member->position > last ? member->position : last;
        }
    }
    return last;
}

// A file that ends in an expression evaluates all its forms, but for those that a later definition
// has made out of date.
static Nodes whole_file(File *file) {
    Nodes roots = {0};
    for (size_t i = 0; i < file->eager.count; i++) {
        if (!later_redefinition(file, definition_at(file, file->eager.items[i]))) {
            PUSH(file->lowerer.arena, &roots, file->eager.items[i]);
        }
    }
    check_reached(file, roots);
    return roots;
}

// Such as define-record-type, which may bind any name.
static bool defines_unknown_names(Lowerer *lowerer, const SchemeDefinition *form) {
    if (form->name || form->value->kind != DATUM_LIST || form->value->list.count == 0) {
        return false;
    }
    const char *head = builtin_name(lowerer, form->value->list.items[0]);
    return head && (strncmp(head, "define", strlen("define")) == 0 || strcmp(head, "struct") == 0);
}

// What follows the last definition that the entry needs is a driver. Before that, forms are
// evaluated if they are pure.
static Nodes up_to_entry(File *file, const SchemeDefinition *entry) {
    Lowerer *lowerer = &file->lowerer;
    size_t result = body_define(lowerer, lowerer->top, NULL, entry->name)->position;
    body_lower(lowerer, lowerer->top);
    size_t driver = check_reached(file, (Nodes){&result, .count = 1});
    report(file, lowerer->library_assignment);
    Nodes roots = {0};
    for (size_t i = 0; i < file->eager.count; i++) {
        const SchemeDefinition *form = definition_at(file, file->eager.items[i]);
        if (defines_unknown_names(lowerer, form)) {
            report(file, form->error);
        } else if (form->position < driver && !file->reach[form->position].has_error &&
                   !later_redefinition(file, form)) {
            PUSH(lowerer->arena, &roots, form->position);
        }
    }
    PUSH(lowerer->arena, &roots, result);
    return roots;
}

static void refuse_without_entry(File *file, const SchemeDefinition *last, const char *entry,
                                 Span start) {
    Arena *arena = file->lowerer.arena;
    if (entry) {
        *file->error =
            (Diagnostic){start, format_string(arena, "the entry '%s' is not defined", entry),
                         .help = suggest_name(&file->lowerer, entry)};
    } else if (!last) {
        *file->error = (Diagnostic){start, .message = "the file holds no expression or definition"};
    } else if (last->name) {
        *file->error = (Diagnostic){
            last->name->span, "the file ends in a definition, and does not define 'main'",
            .help = "end it with an expression, or pick a definition with --entry NAME"};
    } else {
        whole_file(file);
    }
}

// Whether a definition is written as a procedure that can be called with no arguments.
static bool accepts_nothing(Lowerer *lowerer, const SchemeDefinition *entry) {
    return entry && entry->is_procedure &&
           procedure_clause(lowerer->arena, entry->value, 0) != NULL;
}

// let program = … in \arguments. if arguments is () then program else program arguments
static const Term *as_command(Lowerer *lowerer, const Term *result) {
    Steps steps = {0};
    const Term *program = steps_name(lowerer, &steps, "program", result);
    const Variable *arguments = variable_new(lowerer->arena, "arguments");
    const Term *use = make_use(lowerer, arguments);
    const Term *body = make_if(lowerer, make_is(lowerer, use, EMPTY_SHAPE), program,
                               term_apply(lowerer->arena, result->span, program, use));
    return steps_wrap(lowerer, steps, term_lambda(lowerer->arena, result->span, arguments, body));
}

static const Term *lower_file(File *file, ReadOptions options) {
    Lowerer *lowerer = &file->lowerer;
    const Body *top = lowerer->top;
    const SchemeDefinition *last = top->definitions.count > 0 ? LAST(&top->definitions) : NULL;
    file->eager = body_lower(lowerer, lowerer->top);
    find_reach(file);
    bool is_named = options.entry || !last || last->name || file->reach[last->position].does_io;
    const SchemeDefinition *entry =
        is_named ? last_definition(lowerer, options.entry ? options.entry : "main") : NULL;
    if (is_named && !entry) {
        refuse_without_entry(file, last, options.entry, lowerer->span);
        return NULL;
    }
    Nodes roots = entry ? up_to_entry(file, entry) : whole_file(file);
    if (file->error->message) {
        return NULL;
    }
    SchemeDefinition *result = definition_at(file, LAST(&roots));
    if (options.as_command && !accepts_nothing(lowerer, entry)) {
        result->term = as_command(lowerer, result->term);
    }
    return call_makers(lowerer, body_assemble(lowerer, top, roots));
}

// A subterm that lies deeper than `room`, or NULL. A long list makes one, as deep syntax does.
static const Term *find_too_deep(const Term *term, size_t room) {
    guard_check_stack();
    const Term *found = room == 0 ? term : NULL;
    for (size_t i = 0; !found && term->size > room && i < term_child_count(term); i++) {
        found = find_too_deep(term_child(term, i), room - 1);
    }
    return found;
}

static const Term *read_and_lower(Arena *arena, const Source *source, ReadOptions options,
                                  Diagnostic *error) {
    const Datum *forms = datum_read(arena, source, error);
    if (!forms) {
        return NULL;
    }
    *error = (Diagnostic){0};
    File file = {{arena, options.allow_free, .environment = NEW(arena, Environment),
                  .top = NEW(arena, Body), .span = {.source = source},
                  .is_racket = source_is_racket(arena, source)},
                 .error = error};
    add_forms(&file.lowerer, forms, 0);
    const Term *term = lower_file(&file, options);
    const Term *too_deep = term ? find_too_deep(term, DEEPEST_TERM) : NULL;
    if (too_deep) {
        *error = (Diagnostic){
            too_deep->span,
            .message = format_string(
                arena, "in the core language, this is nested more than %d deep", DEEPEST_TERM),
            .help = "each item of a list and each definition takes a level"};
    }
    return too_deep ? NULL : term;
}

size_t scheme_keep_builtins(Arena *arena, const char **names, size_t count) {
    Lowerer lowerer = {arena, .environment = NEW(arena, Environment)};
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (names_syntax(names[i]) || library_has(&lowerer, names[i])) {
            names[kept++] = names[i];
        }
    }
    return kept;
}

// A message may name a symbol, and a symbol may hold any character.
static const char *on_one_line(Arena *arena, const char *message) {
    Text text = {.arena = arena};
    for (; *message; message++) {
        if ((unsigned char)*message < ' ') {
            text_format(&text, "\\x%X;", (unsigned)*message);
        } else {
            text_add_char(&text, *message);
        }
    }
    return text_string(&text);
}

const Term *scheme_read(Arena *arena, const Source *source, ReadOptions options,
                        Diagnostic *error) {
    const Term *term = read_and_lower(arena, source, options, error);
    if (!term) {
        error->message = on_one_line(arena, error->message);
    }
    return term;
}
