// What a file means: which of its forms count, and which gives the result.
#include "frontend/scheme/read.h"

#include "frontend/scheme/body/module.h"
#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"
#include "frontend/scheme/value.h"
#include "support/guard.h"

// A level of Scheme's syntax can take several of the core's.
enum { DEEPEST_TERM = 2 * SOURCE_MAX_NESTING };

// What holds of a top-level form, or of any definition that it reaches.
typedef struct {
    bool does_io, has_error;
} Reach;

typedef struct {
    Lowerer lowerer;
    ReadOptions options;
    Nodes eager;
    Reach *reach; // by position, for the eager forms
    bool is_script;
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

static void find_reach(File *file) {
    file->reach = NEW_ARRAY(file->lowerer.arena, Reach, file->lowerer.top->definitions.count);
    Components order = reached_from(file, file->eager);
    for (size_t i = 0; i < order.count; i++) {
        Nodes members = order.items[i].members;
        Reach reach = {0};
        for (size_t j = 0; j < members.count; j++) {
            const SchemeDefinition *member = definition_at(file, members.items[j]);
            reach.does_io |= member->does_io;
            reach.has_error |= member->error.message || member->output.message;
            Nodes references = file->lowerer.top->references.items[member->position];
            for (size_t k = 0; k < references.count; k++) {
                reach.does_io |= file->reach[references.items[k]].does_io;
                reach.has_error |= file->reach[references.items[k]].has_error;
            }
        }
        for (size_t j = 0; j < members.count; j++) {
            file->reach[members.items[j]] = reach;
        }
    }
}

static void report(File *file, Diagnostic error) {
    const Diagnostic *first = file->error;
    if (error.message && (!first->message || (error.span.source == first->span.source &&
                                              error.span.start < first->span.start))) {
        *file->error = error;
    }
}

// A library runs when it is first used, at a moment on which systems differ.
static bool is_in_library(const File *file, const SchemeDefinition *definition) {
    const SchemeModule *module = definition->environment->module;
    return module && module->is_library && module != file->lowerer.modules->last_module;
}

static void check_definition(File *file, const SchemeDefinition *definition) {
    report(file, definition->error);
    if (!file->is_script || is_in_library(file, definition)) {
        report(file, definition->output);
    }
    if (definition->name) {
        report(file, definition->location->assignment);
    }
    if (definition->name && !definition->is_procedure) {
        report(file, file->lowerer.mutation);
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

static bool runs(const File *file, const SchemeDefinition *form) {
    return form->is_used || !is_in_library(file, form) || form->environment->module->is_imported;
}

// Every form is evaluated, and then the result.
static Nodes whole_file(File *file, const SchemeDefinition *result) {
    Nodes roots = {0};
    for (size_t i = 0; i < file->eager.count; i++) {
        const SchemeDefinition *form = definition_at(file, file->eager.items[i]);
        if (form != result && runs(file, form)) {
            PUSH(file->lowerer.arena, &roots, form->position);
        }
    }
    PUSH(file->lowerer.arena, &roots, result->position);
    check_reached(file, roots);
    return roots;
}

// From here on, names mean what they do after the whole file has run.
static void go_to_end(Lowerer *lowerer) {
    lowerer->position = SIZE_MAX;
    lowerer->top->current = NULL;
}

// Adds an expression after all other forms, in the scope of that module.
static SchemeDefinition *add_result(File *file, const SchemeModule *module, const Datum *value) {
    Lowerer *lowerer = &file->lowerer;
    lowerer->environment = module->environment;
    SchemeDefinition *result = body_define(lowerer, lowerer->top, NULL, value);
    body_lower(lowerer, lowerer->top);
    return result;
}

static bool could_define(Lowerer *lowerer, const SchemeDefinition *form) {
    lowerer->environment = form->environment;
    lowerer->position = form->position;
    const char *head = form->name ? NULL : head_name(lowerer, form->value);
    return head && may_define(lowerer, head);
}

// The forms after the last definition that the entry needs only call it for other Schemes, and are
// left out. Earlier forms are evaluated if they lie within the subset.
static Nodes up_to_entry(File *file, const SchemeDefinition *entry) {
    size_t result = add_result(file, entry->environment->module, entry->name)->position;
    size_t driver = check_reached(file, (Nodes){&result, .count = 1});
    Nodes roots = {0};
    for (size_t i = 0; i < file->eager.count; i++) {
        const SchemeDefinition *form = definition_at(file, file->eager.items[i]);
        if (could_define(&file->lowerer, form)) {
            report(file, form->error);
        }
        if (form->position <= driver && runs(file, form) &&
            !file->reach[form->position].has_error) {
            PUSH(file->lowerer.arena, &roots, form->position);
        }
    }
    PUSH(file->lowerer.arena, &roots, result);
    return roots;
}

static Nodes as_script(File *file) {
    Lowerer *lowerer = &file->lowerer;
    file->is_script = true;
    for (size_t i = 0; lowerer->is_racket && i < file->eager.count; i++) {
        SchemeDefinition *form = lowerer->top->current = definition_at(file, file->eager.items[i]);
        if (!form->name) {
            form->term = print_unless_void(lowerer, form->term);
        }
    }
    const Datum *nothing = datum_boolean(lowerer->arena, lowerer->span, false);
    return whole_file(file, add_result(file, lowerer->modules->last_module, nothing));
}

static const Datum *list_of(Lowerer *lowerer, const char *keyword, size_t count,
                            const Datum *const *items) {
    Data all = {0};
    if (keyword) {
        PUSH(lowerer->arena, &all,
             datum_new(lowerer->arena, (Datum){DATUM_PRIMITIVE, lowerer->span, .name = keyword}));
    }
    for (size_t i = 0; i < count; i++) {
        PUSH(lowerer->arena, &all, items[i]);
    }
    return datum_list(lowerer->arena, lowerer->span, all.count, all.items, NULL);
}

// A file of definitions is a procedure from the name of each, or of each export, to its value:
// (lambda (name) (case name ((a) a) … (else (error …))))
static Nodes as_definitions(File *file) {
    Lowerer *lowerer = &file->lowerer;
    Arena *arena = lowerer->arena;
    SchemeModule *module = lowerer->modules->last_module;
    module->exports_all |= module->exports.count == 0 || module->unknown_export;
    lowerer->environment = module->environment;
    go_to_end(lowerer);
    Exports exports = module_exports(lowerer, module);
    const Datum *key = datum_symbol(arena, lowerer->span, "the name");
    Data clauses = {0};
    Map seen = {0};
    PUSH(arena, &clauses, key);
    for (size_t i = 0; i < exports.count; i++) {
        Export export = exports.items[i];
        const Binding *binding = find_binding(lowerer, export.inner);
        if (!(binding && binding->location && binding->location->last->is_macro) &&
            !map_get_string(&seen, export.outer)) {
            map_put_string(arena, &seen, export.outer, export.outer);
            const Datum *clause[] = {datum_symbol(arena, export.inner->span, export.outer),
                                     export.inner};
            clause[0] = list_of(lowerer, NULL, 1, clause);
            PUSH(arena, &clauses, list_of(lowerer, NULL, 2, clause));
        }
    }
    const Datum *missing = datum_new(
        arena, (Datum){DATUM_STRING, lowerer->span, .string = "the file defines no such name"});
    missing = list_of(lowerer, "error", 1, &missing);
    PUSH(arena, &clauses, list_of(lowerer, "else", 1, &missing));
    const Datum *parts[] = {list_of(lowerer, NULL, 1, &key),
                            list_of(lowerer, "case", clauses.count, clauses.items)};
    return whole_file(file, add_result(file, module, list_of(lowerer, "lambda", 2, parts)));
}

// Looks at the file's top level, and then in the module that holds its last form.
static const SchemeDefinition *find_entry(File *file, const char *name) {
    Lowerer *lowerer = &file->lowerer;
    go_to_end(lowerer);
    const Binding *binding = find_name(lowerer, lowerer->environment, name);
    if (binding && binding->location) {
        return binding->location->last;
    }
    const SchemeModule *module = lowerer->modules->last_module;
    binding = module ? find_name(lowerer, module->environment, name) : NULL;
    return binding && binding->location ? binding->location->last : NULL;
}

static bool runs_io(const File *file) {
    bool found = false;
    for (size_t i = 0; i < file->eager.count; i++) {
        found |= file->reach[file->eager.items[i]].does_io &&
                 runs(file, definition_at(file, file->eager.items[i]));
    }
    return found;
}

// The forms to evaluate, of which the last gives the result. There are none after an error.
static Nodes choose_roots(File *file, const SchemeDefinition **entry) {
    Lowerer *lowerer = &file->lowerer;
    const SchemeDefinition *last = lowerer->modules->last_form;
    const char *name = file->options.entry;
    if (name || !last || last->name || file->reach[last->position].does_io) {
        *entry = find_entry(file, name ? name : "main");
    }
    if (*entry) {
        return up_to_entry(file, *entry);
    }
    if (name) {
        report(file,
               (Diagnostic){lowerer->span,
                            format_string(lowerer->arena, "the entry '%s' is not defined", name),
                            .help = suggest_name(lowerer, name)});
    } else if (!last) {
        report(file, (Diagnostic){lowerer->span,
                                  .message = "the file holds no expression or definition"});
    } else if (runs_io(file)) {
        return as_script(file);
    } else if (!last->name) {
        return whole_file(file, last);
    } else if (!file->options.as_command) {
        return as_definitions(file);
    } else {
        report(file,
               (Diagnostic){
                   last->name->span, "the file ends in a definition, and does not define 'main'",
                   .help = "end it with an expression, or pick a definition with --entry NAME"});
    }
    return (Nodes){0};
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

static bool is_string_test(const Term *term) {
    return term->kind == TERM_PRIMITIVE && term->primitive.row == primitive_named("is_string");
}

static bool is_string(const Term *term) {
    return term->kind == TERM_ATOM &&
           constant_has_kind((Constant){.atom = term->atom}, CONSTANT_STRING);
}

static bool holds(const Term *term, bool test(const Term *)) {
    guard_check_stack();
    bool found = test(term);
    for (size_t i = 0; !found && i < term_child_count(term); i++) {
        found = holds(term_child(term, i), test);
    }
    return found;
}

// `eq?` and `symbol?` ask whether an atom is a string. In a run without strings, none is.
static const Term *without_string_tests(Lowerer *lowerer, const Term *term) {
    guard_check_stack();
    if (is_string_test(term)) {
        return make_small(lowerer, 0);
    }
    size_t count = term_child_count(term);
    const Term **children = NEW_ARRAY(lowerer->arena, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        children[i] = without_string_tests(lowerer, term_child(term, i));
    }
    return count > 0 ? term_rebuild(lowerer->arena, term, NULL, children) : term;
}

static const Term *lower_file(File *file) {
    Lowerer *lowerer = &file->lowerer;
    file->eager = body_lower(lowerer, lowerer->top);
    find_reach(file);
    const SchemeDefinition *entry = NULL;
    Nodes roots = choose_roots(file, &entry);
    report(file, lowerer->fatal);
    if (file->is_script) {
        report(file, lowerer->first_free);
    }
    if (file->error->message) {
        return NULL;
    }
    SchemeDefinition *result = definition_at(file, LAST(&roots));
    bool is_called = entry && entry->arity && arity_accepts(entry->arity, 0);
    if (file->options.as_command && !file->is_script && !is_called) {
        result->term = as_command(lowerer, result->term);
    }
    lowerer->top->current = NULL;
    const Term *term = body_assemble(lowerer, lowerer->top, roots);
    report(file, lowerer->fatal);
    if (file->error->message) {
        return NULL;
    }
    if (file->is_script) {
        term = make_script(lowerer, term);
    }
    if (file->is_script && file->options.as_command) {
        term = term_list_function(lowerer->arena, lowerer->span,
                                  "wrong number of arguments: a script takes 0", (Variables){0},
                                  NULL, term);
    }
    bool is_closed = file->is_script || !lowerer->is_compared;
    return is_closed && holds(term, is_string_test) && !holds(term, is_string)
               ? without_string_tests(lowerer, term)
               : term;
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

static void read_and_lower(Arena *arena, const Source *source, ReadOptions options,
                           Program *program, Diagnostic *error) {
    SchemeDialect dialect = source_dialect(arena, source);
    *error = (Diagnostic){0};
    File file = {.lowerer = {.arena = arena,
                             .allow_free = options.allow_free && dialect == DIALECT_PLAIN,
                             .is_racket = dialect == DIALECT_RACKET,
                             .is_run = options.as_command,
                             .will_link = options.will_link,
                             .is_compared = !options.as_command && !options.to_print,
                             .modules = NEW(arena, ModuleTable),
                             .top = NEW(arena, Body),
                             .span = {.source = source}},
                 .options = options,
                 .error = error};
    Lowerer *lowerer = &file.lowerer;
    lowerer->environment = module_new(lowerer, !lowerer->is_racket)->environment;
    add_program(lowerer, source, options.path ? options.path : source->name);
    report(&file, lowerer->fatal);
    const Term *term = error->message ? NULL : lower_file(&file);
    const Term *too_deep = term ? find_too_deep(term, DEEPEST_TERM) : NULL;
    if (too_deep) {
        *error = (Diagnostic){
            too_deep->span,
            .message = format_string(
                arena, "in the core language, this is nested more than %d deep", DEEPEST_TERM),
            .help = "each item of a list and each definition takes a level"};
    }
    *program = (Program){
        .term = too_deep ? NULL : term, .io.is_script = file.is_script, .link = lowerer->link};
}

size_t scheme_keep_builtins(Arena *arena, const char **names, size_t count) {
    Lowerer lowerer = {arena, .environment = NEW(arena, LexicalScope)};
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

bool scheme_read(Arena *arena, const Source *source, ReadOptions options, Program *program,
                 Diagnostic *error) {
    read_and_lower(arena, source, options, program, error);
    if (!program->term) {
        error->message = on_one_line(arena, error->message);
    }
    return program->term;
}
