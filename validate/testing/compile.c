// From terms to the testing engine's code, and from a context's code back to a term.
#include "support/guard.h"
#include "support/map.h"
#include "validate/testing/code.h"

// Where a variable lives.
typedef struct {
    uint32_t frame, slot;
    const TestCode *binder;
} Location;

typedef struct {
    Arena *arena;
    bool is_input;
    uint32_t *sites;
    Map locations;
    uint32_t frame, slots; // how many frames are around this one, and how many slots it has
} Translator;

static TestCode *compile(Translator *translator, const Term *term, const Domain *domain);

static bool is_function(const Term *term) {
    return term->kind == TERM_LAMBDA || term->kind == TERM_DELAY;
}

static bool may_be_in(const Domain *domain, const Term *term) {
    Constant constant;
    if (term_as_constant(term, &constant)) {
        return domain_has_constant(domain, constant);
    }
    return term->kind != TERM_TUPLE || domain_admits_tuple(domain, term->tuple.count);
}

// By the first alternative that the items of a sample's tuple fit.
static const Domain *domain_of_item(const Domain *domain, const Term *tuple, size_t index) {
    for (size_t i = 0; i < domain->count; i++) {
        const Alternative *alternative = &domain->alternatives[i];
        bool fits = alternative_has_length(alternative, tuple->tuple.count);
        for (size_t j = 0; fits && !alternative->any_tuple && j < tuple->tuple.count; j++) {
            fits = may_be_in(alternative_item(alternative, j), tuple->tuple.items[j]);
        }
        if (fits) {
            return alternative_item(alternative, index);
        }
    }
    return domain_any();
}

// What a part of a sample must stay in when it is mutated. The parts before it are compiled.
static const Domain *domain_of_child(const TestCode *code, const Term *term, size_t index) {
    if (term->kind == TERM_TUPLE) {
        return domain_of_item(code->domain, term, index);
    }
    if (is_function(term)) {
        return term->kind == TERM_LAMBDA ? domain_output(code->domain)
                                         : domain_member(code->domain);
    }
    if (term->kind == TERM_APPLY && index == 1) {
        return domain_input(code->parts[0]->domain);
    }
    bool is_result =
        term->kind == TERM_IF ? index > 0 : term_binds_in(term, index) && index + 1 == code->count;
    return is_result ? code->domain : domain_any();
}

static void compile_child(Translator *translator, TestCode *code, const Term *term, size_t index) {
    const Domain *domain = translator->is_input ? domain_of_child(code, term, index) : NULL;
    code->parts[index] = compile(translator, term_child(term, index), domain);
    if (translator->is_input && term->kind == TERM_TUPLE) {
        code->parts[index]->tuple = code;
    }
}

static void compile_binder(Translator *translator, TestCode *code, const Term *term) {
    size_t child = 0;
    for (; !is_function(term) && !term_binds_in(term, child) && child + 1 < code->count; child++) {
        compile_child(translator, code, term, child);
    }
    bool has_frame = is_function(term) || translator->is_input;
    uint32_t outer_slots = translator->slots;
    translator->frame += has_frame;
    translator->slots = has_frame ? 0 : outer_slots;

    Variables binders = term_binders(term);
    const Location **hidden = NEW_ARRAY(translator->arena, const Location *, binders.count);
    code->slot = translator->slots;
    for (size_t i = 0; i < binders.count; i++) {
        Location location = {translator->frame, translator->slots++, code};
        hidden[i] = map_get(&translator->locations, binders.items[i]);
        map_put(translator->arena, &translator->locations, binders.items[i],
                arena_copy(translator->arena, &location, 1, sizeof location));
    }
    code->binds = (uint32_t)binders.count;
    for (; child < code->count; child++) {
        compile_child(translator, code, term, child);
    }
    for (size_t i = binders.count; i-- > 0;) {
        map_put(translator->arena, &translator->locations, binders.items[i], hidden[i]);
    }
    code->binds = is_function(term) ? translator->slots : code->binds;
    translator->frame -= has_frame;
    translator->slots = has_frame ? outer_slots : translator->slots;
}

// Only one branch runs, so the two share their slots.
static void compile_branches(Translator *translator, TestCode *code, const Term *term) {
    compile_child(translator, code, term, 0);
    uint32_t before = translator->slots;
    compile_child(translator, code, term, 1);
    uint32_t after = translator->slots;
    translator->slots = before;
    compile_child(translator, code, term, 2);
    translator->slots = after > translator->slots ? after : translator->slots;
}

static void compile_leaf(Translator *translator, TestCode *code, const Term *term) {
    Constant constant;
    if (term_as_constant(term, &constant)) {
        test_code_make_constant(translator->arena, code, constant);
    } else if (term->kind == TERM_VARIABLE) {
        const Location *location = map_get(&translator->locations, term->variable);
        code->hops = translator->frame - location->frame;
        code->slot = location->slot;
        code->domain = code->domain ? test_code_slot_domain(location->binder, code->slot) : NULL;
    }
}

// Of a sample, only what is written out as a value is mutated.
static void classify(TestCode *code) {
    if (code->kind == TERM_APPLY || code->kind == TERM_FORCE) {
        const Domain *callee = code->parts[0]->domain;
        code->domain = code->kind == TERM_APPLY ? domain_output(callee) : domain_member(callee);
    }
    bool is_value = test_code_is_constant(code) || code->kind == TERM_TUPLE;
    code->role = is_value ? ROLE_VALUE : ROLE_FIXED;
}

static TestCode *compile(Translator *translator, const Term *term, const Domain *domain) {
    guard_check_stack();
    Arena *arena = translator->arena;
    if (term->kind == TERM_APPLY && term->apply.function->kind == TERM_LAMBDA) {
        const Term *lambda = term->apply.function;
        term = term_let(arena, term->span, lambda->lambda.parameter, term->apply.argument,
                        lambda->lambda.body);
    }
    TestCode *code = NEW(arena, TestCode);
    *code = (TestCode){.kind = term->kind, .is_input = translator->is_input, .domain = domain};
    code->site = translator->sites ? (uint32_t)hash_combine(0, ++*translator->sites) : 0;
    code->count = (uint32_t)term_child_count(term);
    code->parts = NEW_ARRAY(arena, TestCode *, code->count);
    if (is_function(term) || term->kind == TERM_UNPACK || term_binders(term).count > 0) {
        compile_binder(translator, code, term);
    } else if (term->kind == TERM_IF) {
        compile_branches(translator, code, term);
    } else if (code->count == 0) {
        compile_leaf(translator, code, term);
    } else {
        for (size_t i = 0; i < code->count; i++) {
            compile_child(translator, code, term, i);
        }
    }
    if (term->kind == TERM_PRIMITIVE) {
        code->row = term->primitive.row;
    } else if (term->kind == TERM_IS) {
        code->shape = term->is.shape;
    }
    if (translator->is_input) {
        classify(code);
    }
    return code;
}

TestCode *test_code_of_program(Arena *arena, const Term *program, uint32_t *sites) {
    return compile(&(Translator){.arena = arena, .sites = sites},
                   term_delay(arena, NO_SPAN, program), NULL);
}

TestCode *test_code_of_context(Arena *arena, const Term *context, const Domain *programs) {
    Alternative *functions = NEW(arena, Alternative);
    *functions = (Alternative)ALTERNATIVE_OF_FUNCTIONS(programs, NULL);
    const Domain *domain = arena_copy(arena, &(Domain){1, functions}, 1, sizeof *domain);
    if (context) {
        return compile(&(Translator){.arena = arena, .is_input = true}, context, domain);
    }
    TestCode *code = test_code_new_hole(arena, ROLE_FIXED, domain);
    test_code_make(arena, code, TERM_LAMBDA, 1);
    code->binds = 1;
    code->parts[0]->role = ROLE_OBSERVER;
    return code;
}

typedef struct Names {
    const Variable *const *variables;
    const struct Names *outer;
} Names;

typedef struct {
    Arena *arena;
    size_t named;
} Writer;

static const Variable *const *new_variables(Writer *writer, size_t count) {
    static const char LETTERS[] = "xyzuvw";
    const Variable **variables = NEW_ARRAY(writer->arena, const Variable *, count);
    for (size_t i = 0; i < count; i++, writer->named++) {
        const char *letter = writer->named ? &LETTERS[(writer->named - 1) % 6] : "p";
        variables[i] = variable_new(writer->arena, arena_string(writer->arena, letter, 1));
    }
    return variables;
}

static const Term *variable_term(Arena *arena, const TestCode *code, const Names *names) {
    for (uint32_t i = 0; names && i < code->hops; i++) {
        names = names->outer;
    }
    assert(names);
    return term_variable(arena, NO_SPAN, names->variables[code->slot]);
}

static const Term *to_term(Writer *writer, const TestCode *code, const Names *names) {
    guard_check_stack();
    Arena *arena = writer->arena;
    bool binds_last = code->kind == TERM_LET || code->kind == TERM_UNPACK;
    bool binds_all =
        code->kind == TERM_LAMBDA || code->kind == TERM_DELAY || code->kind == TERM_LETREC;
    Names inner = {new_variables(writer, binds_last || binds_all ? code->binds : 0), names};
    const Term **parts = NEW_ARRAY(arena, const Term *, code->count);
    for (size_t i = 0; i < code->count; i++) {
        parts[i] =
            to_term(writer, code->parts[i], binds_all || (binds_last && i == 1) ? &inner : names);
    }
    switch (code->kind) {
    case TERM_INTEGER:
    case TERM_ATOM:
        return term_constant(arena, NO_SPAN, test_value_constant(&code->constant));
    case TERM_VARIABLE:
        return variable_term(arena, code, names);
    case TERM_LAMBDA:
        return term_lambda(arena, NO_SPAN, inner.variables[0], parts[0]);
    case TERM_APPLY:
        return term_apply(arena, NO_SPAN, parts[0], parts[1]);
    case TERM_PRIMITIVE:
        return term_primitive(arena, NO_SPAN, code->row, parts);
    case TERM_IF:
        return term_if(arena, NO_SPAN, parts[0], parts[1], parts[2]);
    case TERM_IS:
        return term_is(arena, NO_SPAN, parts[0], code->shape);
    case TERM_TUPLE:
        return term_tuple(arena, NO_SPAN, code->count, parts);
    case TERM_LET:
        return term_let(arena, NO_SPAN, inner.variables[0], parts[0], parts[1]);
    case TERM_UNPACK:
        return term_unpack(arena, NO_SPAN, code->binds, inner.variables, parts[0], parts[1]);
    case TERM_LETREC:
        return term_letrec(arena, NO_SPAN, code->binds, inner.variables, parts, parts[code->binds]);
    case TERM_DELAY:
        return term_delay(arena, NO_SPAN, parts[0]);
    case TERM_FORCE:
        return term_force(arena, NO_SPAN, parts[0]);
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return term_wrong(arena, NO_SPAN, NULL);
    }
    UNREACHABLE();
}

const Term *test_code_to_term(Arena *arena, const TestCode *context) {
    return to_term(&(Writer){.arena = arena}, context, NULL);
}
