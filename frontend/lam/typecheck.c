#include "frontend/lam/passes.h"

#include "frontend/lam/near_miss.h"
#include "support/guard.h"
#include "support/map.h"
#include "support/vector.h"

// Γ is the types in the binders, and these type variables.
typedef struct {
    Reader *reader;
    Arena *arena;
    const char *reason;
    VECTOR(const char *) type_names; // outermost first
    Map equal_types; // pairs of them, so that many uses of a large type cost no more than one
} Checker;

static const Type *infer(Checker *checker, const Syntax *syntax);

static const char *show(const Checker *checker, const Type *type) {
    return type_describe(checker->arena, type, checker->type_names.items,
                         checker->type_names.count);
}

static _Noreturn void mismatch(Checker *checker, Span span, const char *expected, const Type *found,
                               const char *help) {
    reader_fail(checker->reader, span, help, "type mismatch: expected %s, found %s", expected,
                show(checker, found));
}

static _Noreturn void refuse_untyped(Checker *checker, const char *what, Span name) {
    reader_fail(checker->reader, name, checker->reason, "%s %s needs a type", what,
                reader_quote(checker->reader, name));
}

// A chain of bindings is blamed at its end.
static Span result_span(const Syntax *syntax) {
    while (syntax->kind == SYNTAX_LET || syntax->kind == SYNTAX_LETREC) {
        syntax = syntax->kind == SYNTAX_LET ? syntax->let.body : syntax->letrec.body;
    }
    return syntax->span;
}

// Returns `expected`.
static const Type *check(Checker *checker, const Syntax *syntax, const Type *expected,
                         const char *help) {
    const Type *found = infer(checker, syntax);
    const Type *pair[] = {found, expected};
    if (found == expected || map_get_bytes(&checker->equal_types, pair, sizeof pair)) {
        return expected;
    }
    if (!type_equal(found, expected)) {
        mismatch(checker, result_span(syntax), show(checker, expected), found, help);
    }
    map_put_bytes(checker->reader->scratch, &checker->equal_types, pair, sizeof pair, found);
    return expected;
}

// extend(Γ, x, A)
static void extend(const Checker *checker, Binder *binder, const Type *type) {
    binder->type = type;
    binder->type_depth = checker->type_names.count;
}

// lookup(Γ, x)
static const Type *lookup(Checker *checker, const Syntax *use) {
    const Binder *binder = use->variable;
    if (!binder->type) {
        reader_fail(checker->reader, use->span, checker->reason, "%s has no type",
                    reader_quote(checker->reader, use->span));
    }
    return type_shift(checker->arena, binder->type, checker->type_names.count - binder->type_depth,
                      0);
}

static void extend_pattern(Checker *checker, const Pattern *pattern, const Type *type) {
    guard_check_stack();
    if (pattern->kind == PATTERN_NAME) {
        extend(checker, pattern->binder, type);
    } else if (pattern->kind == PATTERN_TYPED) {
        if (!type_equal(pattern->typed.type, type)) {
            mismatch(checker, pattern->span, show(checker, pattern->typed.type), type, NULL);
        }
        extend_pattern(checker, pattern->typed.pattern, type);
    } else if (pattern->kind == PATTERN_TUPLE) {
        size_t count = pattern->tuple.count;
        if (type->kind != TYPE_TUPLE || type->tuple.count != count) {
            mismatch(checker, pattern->span, format_string(checker->arena, "a tuple of %zu", count),
                     type, NULL);
        }
        for (size_t i = 0; i < count; i++) {
            extend_pattern(checker, pattern->tuple.items[i], type->tuple.items[i]);
        }
    }
}

static const Type *parameter_type(Checker *checker, const Pattern *pattern) {
    guard_check_stack();
    if (pattern->kind == PATTERN_TYPED) {
        return pattern->typed.type;
    }
    if (pattern->kind != PATTERN_TUPLE) {
        refuse_untyped(checker, "the parameter", pattern->span);
    }
    const Type **items = NEW_ARRAY(checker->arena, const Type *, pattern->tuple.count);
    for (size_t i = 0; i < pattern->tuple.count; i++) {
        items[i] = parameter_type(checker, pattern->tuple.items[i]);
    }
    return type_tuple(checker->arena, pattern->tuple.count, items);
}

//  extend(Γ, x, A) ⊢ e : B
// ─────────────────────────
//   Γ ⊢ λx:A. e : A → B
static const Type *infer_lambda(Checker *checker, const Syntax *syntax) {
    const Type *input = parameter_type(checker, syntax->lambda.parameter);
    extend_pattern(checker, syntax->lambda.parameter, input);
    return type_function(checker->arena, input, infer(checker, syntax->lambda.body));
}

static bool is_projection(const Syntax *syntax) {
    return syntax->kind == SYNTAX_PREDEFINED &&
           (syntax->predefined == PREDEFINED_FST || syntax->predefined == PREDEFINED_SND);
}

static const Type *infer_projection(Checker *checker, Predefined which, const Syntax *pair) {
    const Type *type = infer(checker, pair);
    if (type->kind != TYPE_TUPLE || type->tuple.count != 2) {
        mismatch(checker, result_span(pair), "a pair", type, NULL);
    }
    return type->tuple.items[which == PREDEFINED_SND];
}

//  Γ ⊢ e : A → B    Γ ⊢ e' : A
// ─────────────────────────────
//         Γ ⊢ e e' : B
static const Type *infer_apply(Checker *checker, const Syntax *function, const Syntax *argument) {
    if (is_projection(function)) {
        return infer_projection(checker, function->predefined, argument);
    }
    const Type *type = infer(checker, function);
    if (type->kind != TYPE_FUNCTION) {
        mismatch(checker, result_span(function), "a function", type,
                 type->kind == TYPE_FORALL ? "give it a type first, as in 'f [int] x'" : NULL);
    }
    check(checker, argument, type->function.input, NULL);
    return type->function.output;
}

//  extend(Γ, x, A → B) ⊢ e : A → B
// ─────────────────────────────────
//    Γ ⊢ fix x:A → B. e : A → B
static const Type *infer_fix(Checker *checker, const Syntax *syntax) {
    Binder *binder = syntax->fix.binder;
    const Type *type = syntax->fix.type;
    if (!type) {
        refuse_untyped(checker, "the recursive function", binder->span);
    }
    if (type->kind != TYPE_FUNCTION) {
        mismatch(checker, binder->span, "a function", type, "'fix' needs a function type");
    }
    extend(checker, binder, type);
    return check(checker, syntax->fix.body, type, NULL);
}

//  tyExtend(Γ) ⊢ e : A
// ─────────────────────
//     Γ ⊢ Λe : ∀A
static const Type *infer_type_lambda(Checker *checker, const Syntax *syntax) {
    PUSH(checker->reader->scratch, &checker->type_names, syntax->unary.name);
    const Type *body = infer(checker, syntax->unary.operand);
    return type_forall(checker->arena, POP(&checker->type_names), body);
}

//       Γ ⊢ e : ∀A
// ──────────────────────
//  Γ ⊢ e[B] : [0 ↦ B]A
//
// A run of type arguments goes in by one substitution, so that it takes linear time.
static const Type *infer_type_apply(Checker *checker, const Syntax *syntax) {
    VECTOR(const Syntax *) pending = {0};
    for (; syntax->kind == SYNTAX_TYPE_APPLY; syntax = syntax->unary.operand) {
        PUSH(checker->reader->scratch, &pending, syntax);
    }
    const Type **arguments = NEW_ARRAY(checker->reader->scratch, const Type *, pending.count);
    const Type *type = infer(checker, syntax);
    while (pending.count > 0) {
        if (type->kind != TYPE_FORALL) {
            mismatch(checker, result_span(LAST(&pending)->unary.operand), "a 'forall' type", type,
                     NULL);
        }
        size_t count = 0;
        for (; pending.count > 0 && type->kind == TYPE_FORALL; type = type->forall.body) {
            arguments[count++] = POP(&pending)->unary.type;
        }
        type = type_substitute_all(checker->arena, type, arguments, count);
    }
    return type;
}

// The type that a `let rec` binding declares.
static const Type *declared_type(Checker *checker, const Binder *name, const Syntax *value) {
    guard_check_stack();
    if (value->kind == SYNTAX_TYPED) {
        return value->unary.type;
    }
    if (value->kind != SYNTAX_LAMBDA) {
        refuse_untyped(checker, "the result of", name->span);
    }
    const Type *input = parameter_type(checker, value->lambda.parameter);
    return type_function(checker->arena, input, declared_type(checker, name, value->lambda.body));
}

static const Type *infer_letrec(Checker *checker, const Syntax *syntax) {
    const Recursive *group = syntax->letrec.items;
    for (size_t i = 0; i < syntax->letrec.count; i++) {
        extend(checker, group[i].binder, declared_type(checker, group[i].binder, group[i].value));
    }
    for (size_t i = 0; i < syntax->letrec.count; i++) {
        check(checker, group[i].value, group[i].binder->type, NULL);
    }
    return infer(checker, syntax->letrec.body);
}

static const Type *infer_if(Checker *checker, const Syntax *syntax) {
    check(checker, syntax->branch.condition, type_integer(), NULL);
    return check(checker, syntax->branch.otherwise, infer(checker, syntax->branch.then),
                 "both branches of an 'if' must have the same type");
}

static const Type *infer_tuple(Checker *checker, const Syntax *syntax) {
    const Type **items = NEW_ARRAY(checker->arena, const Type *, syntax->tuple.count);
    for (size_t i = 0; i < syntax->tuple.count; i++) {
        items[i] = infer(checker, syntax->tuple.items[i]);
    }
    return type_tuple(checker->arena, syntax->tuple.count, items);
}

static const Type *infer_predefined(Checker *checker, const Syntax *syntax) {
    if (is_projection(syntax)) {
        reader_fail(checker->reader, syntax->span, checker->reason,
                    "in a typed program, %s must be applied to a pair",
                    reader_quote(checker->reader, syntax->span));
    }
    const Type *integer = type_integer();
    return syntax->predefined == PREDEFINED_NOT ? type_function(checker->arena, integer, integer)
                                                : integer;
}

static _Noreturn void refuse_form(Checker *checker, const Syntax *syntax) {
    static const char *const names[] = {
        [SYNTAX_ATOM] = "atoms",    [SYNTAX_PRIMITIVE] = "a primitive on atoms",
        [SYNTAX_WRONG] = "'wrong'", [SYNTAX_IS] = "'is'",
        [SYNTAX_DELAY] = "'delay'", [SYNTAX_FORCE] = "'force'"};
    reader_fail(checker->reader, syntax->span, checker->reason, "a typed program cannot use %s",
                names[syntax->kind]);
}

static const Type *infer_primitive(Checker *checker, const Syntax *syntax) {
    const Primitive *row = syntax->tuple.row;
    for (size_t i = 0; i < row->arity; i++) {
        if (row->operands[i] != CONSTANT_INTEGER || row->result != CONSTANT_INTEGER) {
            refuse_form(checker, syntax);
        }
        check(checker, syntax->tuple.items[i], type_integer(), NULL);
    }
    return type_integer();
}

static const Type *infer(Checker *checker, const Syntax *syntax) {
    guard_check_stack();
    switch (syntax->kind) {
    case SYNTAX_INTEGER:
        return type_integer();
    case SYNTAX_VARIABLE:
        return lookup(checker, syntax);
    case SYNTAX_PREDEFINED:
        return infer_predefined(checker, syntax);
    case SYNTAX_LAMBDA:
        return infer_lambda(checker, syntax);
    case SYNTAX_APPLY:
        return infer_apply(checker, syntax->pair.left, syntax->pair.right);
    case SYNTAX_BINARY:
    case SYNTAX_BOTH:
    case SYNTAX_EITHER:
        check(checker, syntax->pair.left, type_integer(),
              near_miss_explain_operation(syntax->span));
        return check(checker, syntax->pair.right, type_integer(), NULL);
    case SYNTAX_PRIMITIVE:
        return infer_primitive(checker, syntax);
    case SYNTAX_IF:
        return infer_if(checker, syntax);
    case SYNTAX_TUPLE:
        return infer_tuple(checker, syntax);
    case SYNTAX_LET:
        extend_pattern(checker, syntax->let.pattern, infer(checker, syntax->let.value));
        return infer(checker, syntax->let.body);
    case SYNTAX_LETREC:
        return infer_letrec(checker, syntax);
    case SYNTAX_FIX:
        return infer_fix(checker, syntax);
    case SYNTAX_TYPE_LAMBDA:
        return infer_type_lambda(checker, syntax);
    case SYNTAX_TYPE_APPLY:
        return infer_type_apply(checker, syntax);
    case SYNTAX_TYPED:
        return check(checker, syntax->unary.operand, syntax->unary.type, NULL);
    case SYNTAX_ATOM:
    case SYNTAX_WRONG:
    case SYNTAX_IS:
    case SYNTAX_DELAY:
    case SYNTAX_FORCE:
        refuse_form(checker, syntax);
    case SYNTAX_NAME:
        break;
    }
    UNREACHABLE();
}

const Type *typecheck(Reader *reader, const Syntax *program, const char *reason) {
    return infer(&(Checker){.reader = reader, .arena = reader->arena, .reason = reason}, program);
}

const char *typecheck_reason(Reader *reader, Span first_type) {
    Position place = span_position(first_type);
    return format_string(reader->arena,
                         "the %s at line %zu, column %zu makes this a System F program",
                         reader_quote(reader, first_type), place.line, place.column);
}
