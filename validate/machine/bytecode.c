#include "validate/machine/bytecode.h"

#include "support/guard.h"

enum { STEPS_PER_CAPTURE = 10 };

typedef struct Group Group;

typedef struct {
    const Group *owner;
    bool sibling;
    uint32_t index; // of the sibling, or else of the register
} Binding;

// One lambda, one thunk, or the functions of one `let rec`.
struct Group {
    Map places;                       // from a captured binding to one more than its index
    VECTOR(const Binding *) captured; // NULL stands for the link
    uint32_t depth;
    bool thunk, undefined;
};

typedef struct {
    BytecodeCompiler *compiler;
    Group *group;
    VECTOR(Instruction) instructions;
    uint32_t register_count;
    bool recursive;
} Body;

static Arena *arena_of(const Body *body) {
    return body->compiler->arena;
}

static bool must_stop(const Body *body) {
    return body->compiler->must_stop(body->compiler->engine);
}

static MachineValue constant_of(const Body *body, Constant constant) {
    return body->compiler->constant(body->compiler->engine, constant);
}

static void emit(Body *body, Instruction instruction) {
    *body->compiler->steps += 1;
    PUSH(arena_of(body), &body->instructions, instruction);
}

static uint32_t define(Body *body, Instruction instruction) {
    instruction.target = body->register_count++;
    emit(body, instruction);
    return instruction.target;
}

static uint32_t define_tuple(Body *body, size_t count, const uint32_t *items) {
    uint32_t tuple = define(body, (Instruction){DO_TUPLE, .number = count});
    for (size_t i = 0; i < count; i++) {
        emit(body, (Instruction){DO_ITEM, .first = items[i]});
    }
    return tuple;
}

static uint32_t fetch(Body *body, const Binding *binding) {
    Group *group = body->group;
    body->recursive |= binding->sibling;
    body->compiler->has_recursion |= binding->sibling;
    if (binding->owner == group) {
        return binding->sibling ? define(body, (Instruction){DO_SIBLING, .number = binding->index})
                                : binding->index;
    }
    if (body->compiler->links_closures) {
        group = body->compiler->open_groups.items[binding->owner->depth + 1];
    }
    uintptr_t place = (uintptr_t)map_get(&group->places, binding);
    if (!place) {
        *body->compiler->steps += STEPS_PER_CAPTURE;
        PUSH(arena_of(body), &group->captured, binding);
        place = group->captured.count;
        map_put(arena_of(body), &group->places, binding, (void *)place);
    }
    return define(body, (Instruction){DO_CAPTURED, .first = body->group->depth - group->depth,
                                      .number = place - 1});
}

// Binds the variables to `first` and the indices after it, and returns what they hide.
static const Binding **enter_scope(Body *body, Variables variables, Binding first) {
    Map *bindings = &body->compiler->bindings;
    const Binding **hidden = NEW_ARRAY(arena_of(body), const Binding *, variables.count);
    for (size_t i = 0; i < variables.count; i++, first.index++) {
        hidden[i] = map_get(bindings, variables.items[i]);
        map_put(arena_of(body), bindings, variables.items[i],
                arena_copy(arena_of(body), &first, 1, sizeof first));
    }
    return hidden;
}

static void leave_scope(Body *body, Variables variables, const Binding **hidden) {
    for (size_t i = variables.count; i-- > 0;) {
        map_put(arena_of(body), &body->compiler->bindings, variables.items[i], hidden[i]);
    }
}

// Gives the register of the result. A term that is `last` returns that result itself.
static uint32_t compile(Body *body, const Term *term, bool last);

static uint32_t compile_in_scope(Body *body, const Term *binder, uint32_t first, bool last) {
    Variables variables = term_binders(binder);
    const Binding **hidden = enter_scope(body, variables, (Binding){body->group, false, first});
    uint32_t result = compile(body, term_child(binder, term_child_count(binder) - 1), last);
    leave_scope(body, variables, hidden);
    return result;
}

static Group *open_group(BytecodeCompiler *compiler, const Body *outer) {
    Group *group = NEW(compiler->arena, Group);
    group->depth = outer ? outer->group->depth + 1 : 0;
    compiler->open_groups.count = group->depth;
    PUSH(compiler->arena, &compiler->open_groups, group);
    if (compiler->links_closures) {
        PUSH(compiler->arena, &group->captured, NULL);
    }
    return group;
}

static Body start_body(BytecodeCompiler *compiler, Group *group) {
    return (Body){.compiler = compiler, .group = group, .register_count = 1};
}

static const Instruction *intern_instructions(const Body *body) {
    const Instruction *items = body->instructions.items;
    size_t bytes = body->instructions.count * sizeof *items;
    const Instruction *known = map_get_bytes(&body->compiler->bodies, items, bytes);
    if (!known) {
        map_put_bytes(arena_of(body), &body->compiler->bodies, items, bytes, items);
    }
    return known ? known : items;
}

static const Bytecode *intern_group(const Body *bodies, size_t count) {
    Arena *arena = arena_of(bodies);
    const Group *group = bodies->group;
    uintptr_t *key = NEW_ARRAY(arena, uintptr_t, count + 1);
    for (size_t i = 0; i < count; i++) {
        key[i] = (uintptr_t)intern_instructions(&bodies[i]);
    }
    key[count] = group->thunk;
    Map *groups = &bodies->compiler->groups;
    Bytecode *codes = map_get_bytes(groups, key, (count + 1) * sizeof *key);
    if (!codes) {
        codes = NEW_ARRAY(arena, Bytecode, count);
        for (size_t i = 0; i < count; i++) {
            codes[i] = (Bytecode){(const Instruction *)key[i],
                                  bodies[i].register_count,
                                  codes,
                                  group->thunk,
                                  group->undefined,
                                  false};
        }
        map_put_bytes(arena, groups, key, (count + 1) * sizeof *key, codes);
    }
    for (size_t i = 0; i < count; i++) {
        codes[i].recursive |= bodies[i].recursive;
    }
    return codes;
}

// Makes the closures of a finished group in consecutive registers, and gives the first.
static uint32_t define_closures(Body *outer, const Body *bodies, size_t count) {
    const Group *group = bodies->group;
    if (must_stop(outer)) {
        return 0;
    }
    uint32_t *items = NEW_ARRAY(arena_of(outer), uint32_t, group->captured.count);
    for (size_t i = 0; i < group->captured.count; i++) {
        const Binding *binding = group->captured.items[i];
        items[i] =
            binding ? fetch(outer, binding) : define(outer, (Instruction){.action = DO_LINK});
    }
    uint32_t captured = define_tuple(outer, group->captured.count, items);
    const Bytecode *codes = intern_group(bodies, count);
    for (size_t i = 0; i < count; i++) {
        define(outer, (Instruction){DO_CLOSURE, .first = captured, .constant = &codes[i]});
    }
    outer->group->undefined |= group->undefined;
    return captured + 1;
}

static uint32_t compile_functions(Body *outer, size_t count, const Term *const *lambdas,
                                  Variables names) {
    Group *group = open_group(outer->compiler, outer);
    Body *bodies = NEW_ARRAY(arena_of(outer), Body, count);
    const Binding **hidden = enter_scope(outer, names, (Binding){group, true, 0});
    for (size_t i = 0; i < count; i++) {
        bodies[i] = start_body(outer->compiler, group);
        compile_in_scope(&bodies[i], lambdas[i], 0, true);
    }
    leave_scope(outer, names, hidden);
    return count ? define_closures(outer, bodies, count) : 0;
}

static Body start_thunk(BytecodeCompiler *compiler, const Body *outer) {
    Group *group = open_group(compiler, outer);
    group->thunk = true;
    return start_body(compiler, group);
}

static uint32_t compile_delay(Body *outer, const Term *term) {
    Body body = start_thunk(outer->compiler, outer);
    compile(&body, term->operand, true);
    return define_closures(outer, &body, 1);
}

static void compile_branches(Body *body, const Term *term, uint32_t condition) {
    size_t branch = body->instructions.count;
    emit(body, (Instruction){DO_BRANCH, .first = condition});
    compile(body, term->branch.then, true);
    body->instructions.items[branch].number = body->instructions.count - branch;
    compile(body, term->branch.otherwise, true);
}

static uint32_t define_test(Body *body, uint32_t subject, Shape shape) {
    Instruction test = {DO_IS, .first = subject, .second = shape.kind};
    if (shape.kind == SHAPE_NAMED_ATOM) {
        test.constant = constant_of(body, (Constant){.atom = shape.atom});
    } else if (shape.kind == SHAPE_TUPLE) {
        test.number = shape.length;
    }
    return define(body, test);
}

static uint32_t compile_if(Body *body, const Term *term, bool last) {
    const Term *test = term->branch.condition;
    bool always_calls = body->compiler->every_if_is_a_call;
    bool tests_inside = always_calls && test->kind == TERM_IS;
    uint32_t operand = compile(body, tests_inside ? test->is.value : test, false);
    if (last && !always_calls) {
        compile_branches(body, term, operand);
        return 0;
    }
    Body inner = start_thunk(body->compiler, body);
    Binding binding = {body->group, false, operand};
    operand = fetch(&inner, &binding);
    compile_branches(&inner, term,
                     tests_inside ? define_test(&inner, operand, test->is.shape) : operand);
    inner.recursive = false; // the calls inside it are the better places to stop
    uint32_t result =
        define(body, (Instruction){DO_FORCE, .first = define_closures(body, &inner, 1)});
    if (last) {
        emit(body, (Instruction){DO_RETURN, .first = result});
    }
    return result;
}

static uint32_t compile_tuple(Body *body, const Term *term) {
    size_t count = term_child_count(term);
    uint32_t *items = NEW_ARRAY(arena_of(body), uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        items[i] = compile(body, term_child(term, i), false);
    }
    return define_tuple(body, count, items);
}

static uint32_t compile_unpack(Body *body, const Term *term, bool last) {
    uint32_t tuple = compile(body, term->unpack.value, false), first = body->register_count;
    emit(body, (Instruction){DO_UNPACK, first, tuple, .number = term->unpack.count});
    body->register_count += term->unpack.count;
    return compile_in_scope(body, term, first, last);
}

static uint32_t compile_operands(Body *body, const Term *term, Instruction instruction) {
    instruction.first = compile(body, term_child(term, 0), false);
    if (term_child_count(term) == 2) {
        instruction.second = compile(body, term_child(term, 1), false);
    }
    return define(body, instruction);
}

static uint32_t compile_constant(Body *body, const Term *term) {
    Constant constant;
    term_as_constant(term, &constant);
    return define(body, (Instruction){DO_CONSTANT, .constant = constant_of(body, constant)});
}

static uint32_t compile_undefined(Body *body, const Term *term) {
    Instruction instruction = {.action = DO_UNDEFINED};
    if (body->compiler->keeps_undefined_apart) {
        instruction.number = body->compiler->undefined_count++;
        instruction.constant = term->message;
    }
    body->group->undefined = true;
    return define(body, instruction);
}

// Only `if` and the forms that bind have a part in last place, and return for themselves.
static uint32_t compile_form(Body *body, const Term *term, bool last) {
    switch (term->kind) {
    case TERM_INTEGER:
    case TERM_ATOM:
        return compile_constant(body, term);
    case TERM_VARIABLE:
        return fetch(body, map_get(&body->compiler->bindings, term->variable));
    case TERM_LAMBDA:
        return compile_functions(body, 1, &term, (Variables){0});
    case TERM_DELAY:
        return compile_delay(body, term);
    case TERM_APPLY:
        return compile_operands(body, term, (Instruction){.action = DO_APPLY});
    case TERM_FORCE:
        return compile_operands(body, term, (Instruction){.action = DO_FORCE});
    case TERM_PRIMITIVE:
        return term_is_operator(term)
                   ? compile_operands(body, term,
                                      (Instruction){DO_BINARY, .number = term_operator(term)})
                   : define(body, (Instruction){DO_PRIMITIVE, .first = compile_tuple(body, term),
                                                .constant = term->primitive.row});
    case TERM_IS:
        return define_test(body, compile(body, term->is.value, false), term->is.shape);
    case TERM_TUPLE:
        return compile_tuple(body, term);
    case TERM_WRONG:
        return define(body, (Instruction){.action = DO_WRONG});
    case TERM_UNDEFINED:
        return compile_undefined(body, term);
    case TERM_IF:
        return compile_if(body, term, last);
    case TERM_LET:
        return compile_in_scope(body, term, compile(body, term->let.value, false), last);
    case TERM_UNPACK:
        return compile_unpack(body, term, last);
    case TERM_LETREC: {
        uint32_t first =
            compile_functions(body, term->letrec.count, term->letrec.lambdas, term_binders(term));
        return compile_in_scope(body, term, first, last);
    }
    }
    UNREACHABLE();
}

static uint32_t compile(Body *body, const Term *term, bool last) {
    guard_check_stack();
    *body->compiler->steps += 1;
    if (must_stop(body)) {
        return 0;
    }
    uint32_t result = compile_form(body, term, last);
    bool has_returned = term->kind == TERM_IF || term->kind == TERM_LET ||
                        term->kind == TERM_UNPACK || term->kind == TERM_LETREC;
    if (last && !has_returned) {
        emit(body, (Instruction){DO_RETURN, .first = result});
    }
    return result;
}

const Bytecode *bytecode_compile(BytecodeCompiler *compiler, const Term *term) {
    Body body = start_thunk(compiler, NULL);
    compile(&body, term, true);
    return must_stop(&body) ? NULL : intern_group(&body, 1);
}
