// Closure conversion for lazy programs.
//
// Calling a thunk evaluates it first. So `delay` of a function or of a variable is that value
// itself, and a `force` before a call needs no code. A closure that captures no variable is static
// data, and other closures refer to it by address without capturing it.
#include "backend/lazy/code.h"

#include "backend/lower/thunks.h"
#include "support/guard.h"

// A thunk of a value that makes more closures than this stays a thunk, since it may not be needed.
enum { MOST_EAGER_CLOSURES = 3 };

typedef struct Closure Closure;

typedef struct Binding {
    LazyOperand operand; // in its owner
    Closure *owner;      // NULL if it is static
    LazyCode *code;      // if it is known to be a function

    // The innermost open closure that has captured it, and where.
    Closure *capturer;
    uint32_t capture_index;

    struct Binding *thunk; // for `let rec t _ = delay! …` (core/term.h): the thunk that `t` returns
} Binding;

typedef VECTOR(Binding *) Bindings;

typedef struct {
    Binding *binding;
    Closure *earlier_capturer;
    uint32_t earlier_index;
} Capture;

// A closure whose body is being converted.
struct Closure {
    LazyCode code;
    Binding *self; // in a `let rec`
    VECTOR(Capture) captures;
};

typedef struct {
    const Variable *variable;
    Binding *shadowed;
} Shadow;

typedef struct {
    LazyUnit *lazy;
    Arena *arena;
    Map bindings; // of variables
    VECTOR(Shadow) trail;
    Bindings arguments; // of the calls that are being converted; each call's first is on top
    Closure *closure;
} Converter;

// Variables

static Binding *look_up(const Converter *converter, const Term *term) {
    return map_get(&converter->bindings, term->variable);
}

static void bind(Converter *converter, const Variable *variable, Binding *binding) {
    PUSH(converter->arena, &converter->trail,
         (Shadow){variable, map_get(&converter->bindings, variable)});
    map_put(converter->arena, &converter->bindings, variable, binding);
}

static void unbind(Converter *converter, size_t trail_count) {
    while (converter->trail.count > trail_count) {
        Shadow shadow = POP(&converter->trail);
        map_put(converter->arena, &converter->bindings, shadow.variable, shadow.shadowed);
    }
}

static Binding *binding_new(Converter *converter, LazyOperand operand, LazyCode *code) {
    Binding *binding = NEW(converter->arena, Binding);
    binding->operand = operand;
    binding->owner = operand.kind == OPERAND_STATIC ? NULL : converter->closure;
    binding->code = code && code->arity > 0 ? code : NULL;
    return binding;
}

static Binding *static_binding(Converter *converter, LazyOperand operand) {
    return binding_new(converter, operand, converter->lazy->statics.items[operand.index].code);
}

static LazyOperand operand_of(Converter *converter, Binding *binding) {
    Closure *closure = converter->closure;
    if (!binding->owner || binding->owner == closure) {
        return binding->operand;
    }
    if (binding == closure->self) {
        return lazy_operand(OPERAND_SELF, 0);
    }
    if (binding->capturer != closure) {
        PUSH(converter->arena, &closure->captures,
             (Capture){binding, binding->capturer, binding->capture_index});
        binding->capturer = closure;
        binding->capture_index = closure->code.capture_count++;
    }
    return lazy_operand(OPERAND_CAPTURED, binding->capture_index);
}

// Statements

static LazyOperand next_local(const Converter *converter, size_t ahead) {
    const LazyCode *code = &converter->closure->code;
    return lazy_operand(OPERAND_LOCAL, code->arity + code->body.count + ahead);
}

static Binding *add_statement(Converter *converter, LazyStatement statement) {
    Binding *result = binding_new(converter, next_local(converter, 0),
                                  statement.kind == STATEMENT_CALL ? NULL : statement.code);
    PUSH(converter->lazy->arena, &converter->closure->code.body, statement);
    return result;
}

// Pops the arguments above `base`.
static LazyStatement call_of(Converter *converter, Binding *callee, size_t base) {
    size_t count = 1 + converter->arguments.count - base;
    LazyOperands operands = {NEW_ARRAY(converter->lazy->arena, LazyOperand, count), count, count};
    for (size_t i = 0; i < count; i++) {
        operands.items[i] = operand_of(converter, i == 0 ? callee : POP(&converter->arguments));
    }
    return (LazyStatement){STATEMENT_CALL, callee->code, operands};
}

static bool are_static(LazyOperands operands) {
    for (size_t i = 0; i < operands.count; i++) {
        if (operands.items[i].kind != OPERAND_STATIC) {
            return false;
        }
    }
    return true;
}

// Adds a call that is not in tail position. If all its operands are static, it becomes a static
// thunk, so that the closures that mention its result can be static too.
static Binding *add_call(Converter *converter, LazyStatement call) {
    LazyUnit *lazy = converter->lazy;
    size_t count = call.operands.count - 1;
    if (call.code && count < call.code->arity) {
        call = (LazyStatement){STATEMENT_MAKE, lazy_partial_code(lazy, count), call.operands};
    }
    if (!are_static(call.operands)) {
        return add_statement(converter, call);
    }
    if (call.kind == STATEMENT_MAKE) {
        return static_binding(converter, lazy_share_static(lazy, call.code, call.operands));
    }
    LazyCode thunk = {.name = "static"};
    PUSH(lazy->arena, &thunk.body, call);
    return static_binding(converter, lazy_share_closed(lazy, thunk));
}

// Closures

static Binding *convert_value(Converter *converter, const Term *term, const char *name);
static Binding *convert_callee(Converter *converter, const Term *term, size_t base,
                               const char *name, bool *is_forced);

// The term is a lambda or a `delay`.
static uint32_t arity_of(const Term *term) {
    uint32_t arity = 0;
    for (; term->kind == TERM_LAMBDA && arity < LAZY_MOST_ARGUMENTS; term = term->lambda.body) {
        arity++;
    }
    return arity;
}

// Returns what the closure captures, as operands of the code around it.
static LazyOperands convert_body(Converter *converter, Closure *closure, const Term *term) {
    Closure *outer = converter->closure;
    size_t trail_count = converter->trail.count;
    converter->closure = closure;
    closure->code.name = closure->code.name ? closure->code.name : outer->code.name;
    closure->code.arity = arity_of(term);
    for (size_t i = 0; i < closure->code.arity; i++, term = term->lambda.body) {
        bind(converter, term->lambda.parameter,
             binding_new(converter, lazy_operand(OPERAND_LOCAL, i), NULL));
    }
    size_t base = converter->arguments.count;
    bool is_forced = closure->code.arity == 0;
    Binding *callee = convert_callee(converter, term, base, NULL, &is_forced);
    LazyStatement call = call_of(converter, callee, base);
    PUSH(converter->lazy->arena, &closure->code.body, call);
    unbind(converter, trail_count);
    converter->closure = outer;

    LazyOperands captured = {0};
    for (size_t i = 0; i < closure->captures.count; i++) {
        Capture capture = closure->captures.items[i];
        capture.binding->capturer = capture.earlier_capturer;
        capture.binding->capture_index = capture.earlier_index;
        PUSH(converter->lazy->arena, &captured, operand_of(converter, capture.binding));
    }
    return captured;
}

static Binding *convert_closure(Converter *converter, const Term *term, const char *name) {
    Closure closure = {.code.name = name};
    LazyOperands captured = convert_body(converter, &closure, term);
    if (captured.count == 0) {
        return static_binding(converter, lazy_share_closed(converter->lazy, closure.code));
    }
    LazyCode *code = lazy_share_code(converter->lazy, closure.code);
    return add_statement(converter, (LazyStatement){STATEMENT_MAKE, code, captured});
}

static bool is_partial_call(const Converter *converter, const Term *term) {
    size_t count = 0;
    for (; term->kind == TERM_APPLY && term_is_inert(term->apply.argument);
         term = term->apply.function) {
        count++;
    }
    term = term->kind == TERM_FORCE ? term->operand : term;
    const Binding *callee = term->kind == TERM_VARIABLE ? look_up(converter, term) : NULL;
    return callee && (count == 0 || (callee->code && count < callee->code->arity) ||
                      (callee->thunk && count == 1));
}

// Whether the term only makes a few closures, so that a thunk for it would save nothing.
static bool needs_no_thunk(const Converter *converter, const Term *term) {
    for (size_t i = 0; i < MOST_EAGER_CLOSURES && term->kind == TERM_LET; i++) {
        if (!term_is_inert(term->let.value) || map_get(&converter->bindings, term->let.variable)) {
            return false;
        }
        term = term->let.body;
    }
    term = term->kind == TERM_FORCE ? term->operand : term;
    return term->kind == TERM_LAMBDA || is_partial_call(converter, term);
}

static Binding *convert_delay(Converter *converter, const Term *term, const char *name) {
    if (!needs_no_thunk(converter, term->operand)) {
        return convert_closure(converter, term, name);
    }
    size_t base = converter->arguments.count;
    Binding *value = convert_callee(converter, term->operand, base, name, &(bool){false});
    return converter->arguments.count > base ? add_call(converter, call_of(converter, value, base))
                                             : value;
}

// Recursion

// Whether the term mentions an outer variable that is not static. Its own have no binding yet.
static bool would_capture(const Converter *converter, const Term *term) {
    guard_check_stack();
    const Binding *binding = term->kind == TERM_VARIABLE ? look_up(converter, term) : NULL;
    bool captures = binding && binding->owner;
    for (size_t i = 0; !captures && i < term_child_count(term); i++) {
        captures = would_capture(converter, term_child(term, i));
    }
    return captures;
}

static void bind_group(Converter *converter, const Term *term) {
    LazyUnit *lazy = converter->lazy;
    size_t count = term->letrec.count;
    bool is_static = true;
    for (size_t i = 0; i < count; i++) {
        is_static = is_static && !would_capture(converter, term->letrec.lambdas[i]);
    }
    struct {
        const Term *term;
        LazyCode *code;
        Binding *binding;
    } *members = arena_allocate(converter->arena, count, sizeof *members);
    for (size_t i = 0; i < count; i++) {
        const Term *lambda = term->letrec.lambdas[i];
        members[i].term = is_recursive_thunk(lambda) ? lambda->lambda.body : lambda;
        members[i].code = lazy_new_code(lazy, (LazyCode){.arity = arity_of(members[i].term)});
        LazyOperand operand = is_static ? lazy_new_static(lazy, members[i].code, (LazyOperands){0})
                                        : next_local(converter, i);
        members[i].binding = binding_new(converter, operand, members[i].code);
        Binding *named = members[i].binding;
        if (members[i].term != lambda) {
            named = binding_new(converter, operand, NULL);
            named->thunk = members[i].binding;
        }
        bind(converter, term->letrec.variables[i], named);
    }
    for (size_t i = 0; i < count; i++) {
        Closure closure = {.code = *members[i].code, .self = members[i].binding};
        closure.code.name = term->letrec.variables[i]->name;
        LazyOperands captured = convert_body(converter, &closure, members[i].term);
        *members[i].code = closure.code;
        if (!is_static) {
            LazyStatementKind kind = i + 1 < count ? STATEMENT_MAKE_WITH : STATEMENT_MAKE;
            add_statement(converter, (LazyStatement){kind, members[i].code, captured});
        }
    }
}

// Terms

static Binding *convert_variable(Converter *converter, const Term *term, size_t base) {
    Binding *binding = look_up(converter, term);
    if (!binding->thunk) {
        return binding;
    }
    if (converter->arguments.count > base) {
        converter->arguments.count--;
        return binding->thunk;
    }
    PUSH(converter->arena, &converter->arguments, binding->thunk); // (\a b. a) thunk
    return static_binding(converter, converter->lazy->bits[0]);
}

// Pushes the arguments of the call that the term ends with, and returns its callee. `is_forced`
// says whether that is to be evaluated even if it has no arguments.
static Binding *convert_callee(Converter *converter, const Term *term, size_t base,
                               const char *name, bool *is_forced) {
    guard_check_stack();
    size_t trail_count = converter->trail.count;
    Binding *callee = NULL;
    while (!callee) {
        bool is_called = converter->arguments.count > base;
        if (term->kind == TERM_APPLY) {
            PUSH(converter->arena, &converter->arguments,
                 convert_value(converter, term->apply.argument, NULL));
            term = term->apply.function;
        } else if (term->kind == TERM_LAMBDA && is_called) {
            bind(converter, term->lambda.parameter, POP(&converter->arguments));
            term = term->lambda.body;
        } else if (term->kind == TERM_LAMBDA) {
            callee = convert_closure(converter, term, name);
        } else if (term->kind == TERM_LET) {
            const Variable *variable = term->let.variable;
            bind(converter, variable, convert_value(converter, term->let.value, variable->name));
            term = term->let.body;
        } else if (term->kind == TERM_LETREC) {
            bind_group(converter, term);
            term = term->letrec.body;
        } else if (term->kind == TERM_FORCE ||
                   (term->kind == TERM_DELAY && (is_called || *is_forced))) {
            *is_forced |= !is_called;
            term = term->operand;
        } else if (term->kind == TERM_DELAY) {
            callee = convert_delay(converter, term, name);
        } else if (term->kind == TERM_VARIABLE) {
            callee = convert_variable(converter, term, base);
        } else { // the () that is passed to a recursive thunk
            callee = static_binding(converter, converter->lazy->bits[1]);
        }
    }
    unbind(converter, trail_count);
    return callee;
}

static Binding *convert_value(Converter *converter, const Term *term, const char *name) {
    size_t base = converter->arguments.count;
    bool is_forced = false;
    Binding *value = convert_callee(converter, term, base, name, &is_forced);
    bool is_ready =
        converter->arguments.count == base && (!is_forced || value->code || !value->owner);
    return is_ready ? value : add_call(converter, call_of(converter, value, base));
}

LazyOperand lazy_convert(LazyUnit *lazy, const Term *term) {
    Closure outermost = {.code.name = "start"};
    Converter converter = {.lazy = lazy, .arena = arena_new(), .closure = &outermost};
    const Term *thunk = term_thunk(converter.arena, NO_SPAN, term, true);
    LazyOperand operand = convert_delay(&converter, thunk, NULL)->operand;
    arena_free(converter.arena);
    return operand;
}
