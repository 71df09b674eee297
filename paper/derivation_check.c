// The typing rules of Figure 6 (which takes most of them from Figure 3), on elements: A <: B is
// eltof(B) ⊑ eltof(A).
#include <string.h>

#include "paper/derivation.h"
#include "semantics/code.h"
#include "support/guard.h"

// Γ. A binder gives the types of all its variables at once; those of `let rec` have none.
typedef struct Context {
    const Term *binder;
    const Element *const *types;
    const struct Context *outer;
} Context;

static bool holds(const Derivation *node, const Term *term, const Context *context);

static bool concludes(const Derivation *node, const Term *term, const Element *type,
                      const Context *context) {
    return element_equal(node->type, type) && holds(node, term, context);
}

// ⊤-, →- and ∧-introduction together: Γ ⊢ λx. e : ⋀ Aᵢ → Bᵢ, if Γ, x : Aᵢ ⊢ e : Bᵢ for each i.
static bool lambda_rule(const Derivation *node, const Term *lambda, const Context *context) {
    bool valid = node->type->kind == ELEMENT_TABLE && node->count == node->type->count;
    for (size_t i = 0; valid && i < node->count; i++) {
        const Entry *entry = &node->type->entries[i];
        valid = concludes(node->premises[i], lambda->lambda.body, entry->output,
                          &(Context){lambda, &entry->input, context});
    }
    return valid;
}

static bool delay_rule(const Derivation *node, const Context *context) {
    bool valid = node->type->kind == ELEMENT_THUNK && node->count == node->type->count;
    for (size_t i = 0; valid && i < node->count; i++) {
        valid = concludes(node->premises[i], node->term->operand, node->type->items[i], context);
    }
    return valid;
}

// Γ ⊢ x : B, if Γ(x) <: B.
static bool variable_rule(const Derivation *node, const Context *context) {
    for (; context; context = context->outer) {
        Variables variables = term_binders(context->binder);
        for (size_t i = 0; i < variables.count; i++) {
            if (variables.items[i] == node->term->variable) {
                return context->types
                           ? node->count == 0 && element_below(node->type, context->types[i])
                           : lambda_rule(node, context->binder->letrec.lambdas[i], context);
            }
        }
    }
    return false;
}

static const Element *operand(const Derivation *node, size_t index) {
    return node->premises[index]->type;
}

// Figure 10: what has no other rule is `wrong`.
static bool goes_wrong(const Derivation *node, size_t operands) {
    return node->count == operands && node->type->kind == ELEMENT_WRONG;
}

static bool gives_integer(const Derivation *node, Integer integer) {
    return node->count == operand_count(node->term) && node->type->kind == ELEMENT_INTEGER &&
           integer_equal(node->type->integer, integer);
}

// Γ ⊢ e₁ ⊕ e₂ : n₁ ⊕ n₂, if Γ ⊢ e₁ : n₁ and Γ ⊢ e₂ : n₂.
static bool primitive_rule(const Derivation *node) {
    const Primitive *row = node->term->primitive.row;
    Constant operands[PRIMITIVE_MAX_ARITY], result;
    for (size_t i = 0; i < row->arity; i++) {
        const Element *type = operand(node, i);
        if (type->kind != ELEMENT_INTEGER && type->kind != ELEMENT_ATOM) {
            return goes_wrong(node, row->arity);
        }
        operands[i] = type->kind == ELEMENT_ATOM ? (Constant){.atom = type->atom}
                                                 : (Constant){.integer = type->integer};
    }
    Arena *scratch = arena_new();
    bool valid = primitive_apply(scratch, row, operands, SIZE_MAX, &result) == PRIMITIVE_DONE
                     ? node->count == row->arity &&
                           element_equal(node->type, element_constant(scratch, result))
                     : goes_wrong(node, row->arity);
    arena_free(scratch);
    return valid;
}

// Γ ⊢ e₁ e₂ : C, if Γ ⊢ e₁ : A → B and Γ ⊢ e₂ : A and B <: C.
static bool application_rule(const Derivation *node, const Element *function,
                             const Element *argument) {
    if (function->kind != ELEMENT_TABLE) {
        return goes_wrong(node, 2);
    }
    return node->count == 2 && function->count == 1 &&
           element_equal(function->entries[0].input, argument) &&
           element_below(node->type, function->entries[0].output);
}

static bool force_rule(const Derivation *node, const Element *thunk) {
    if (thunk->kind != ELEMENT_THUNK) {
        return goes_wrong(node, 1);
    }
    return node->count == 1 && thunk->count == 1 && element_below(node->type, thunk->items[0]);
}

// The last premise gives the node's own type to one child: a branch, or a body.
static bool continues_with(const Derivation *node, size_t child, const Context *context) {
    size_t operands = operand_count(node->term);
    return node->count == operands + 1 &&
           concludes(node->premises[operands], term_child(node->term, child), node->type, context);
}

static bool has_shape(const Element *element, Shape shape) {
    switch (element->kind) {
    case ELEMENT_ATOM:
        return shape.kind == SHAPE_ATOM ||
               (shape.kind == SHAPE_NAMED_ATOM && strcmp(shape.atom, element->atom) == 0);
    case ELEMENT_TUPLE:
        return shape.kind == SHAPE_TUPLE && shape.length == element->count;
    case ELEMENT_TABLE:
        return shape.kind == SHAPE_FUNCTION;
    case ELEMENT_THUNK:
        return shape.kind == SHAPE_THUNK;
    case ELEMENT_INTEGER:
        return shape.kind == SHAPE_INTEGER;
    case ELEMENT_WRONG:
        return false;
    }
    UNREACHABLE();
}

static bool tuple_rule(const Derivation *node) {
    size_t count = node->term->tuple.count;
    bool valid =
        node->count == count && has_shape(node->type, (Shape){SHAPE_TUPLE, .length = count});
    for (size_t i = 0; valid && i < count; i++) {
        valid = element_equal(node->type->items[i], operand(node, i));
    }
    return valid;
}

// For a term whose first child is an operand, once all its operands have types.
static bool elimination_rule(const Derivation *node, const Context *context) {
    const Term *term = node->term;
    const Element *first = operand(node, 0);
    switch (term->kind) {
    case TERM_APPLY:
        return application_rule(node, first, operand(node, 1));
    case TERM_PRIMITIVE:
        return primitive_rule(node);
    case TERM_IF:
        return first->kind == ELEMENT_INTEGER
                   ? continues_with(node, integer_sign(first->integer) ? 1 : 2, context)
                   : goes_wrong(node, 1);
    case TERM_IS:
        return gives_integer(node, integer_small(has_shape(first, term->is.shape)));
    case TERM_LET:
        return continues_with(node, 1, &(Context){term, &first, context});
    case TERM_UNPACK:
        return has_shape(first, (Shape){SHAPE_TUPLE, .length = term->unpack.count})
                   ? continues_with(node, 1, &(Context){term, first->items, context})
                   : goes_wrong(node, 1);
    case TERM_FORCE:
        return force_rule(node, first);
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_TUPLE:
    case TERM_LETREC:
    case TERM_DELAY:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    }
    UNREACHABLE();
}

static bool own_rule(const Derivation *node, const Context *context) {
    const Term *term = node->term;
    switch (term->kind) {
    case TERM_INTEGER:
        return gives_integer(node, term->integer);
    case TERM_ATOM:
        return node->count == 0 &&
               has_shape(node->type, (Shape){SHAPE_NAMED_ATOM, .atom = term->atom});
    case TERM_VARIABLE:
        return variable_rule(node, context);
    case TERM_LAMBDA:
        return lambda_rule(node, term, context);
    case TERM_DELAY:
        return delay_rule(node, context);
    case TERM_TUPLE:
        return tuple_rule(node);
    case TERM_LETREC:
        return continues_with(node, term->letrec.count, &(Context){term, NULL, context});
    case TERM_WRONG:
        return goes_wrong(node, 0);
    case TERM_UNDEFINED:
        return false;
    case TERM_APPLY:
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_FORCE:
        return elimination_rule(node, context);
    }
    UNREACHABLE();
}

static bool holds(const Derivation *node, const Term *term, const Context *context) {
    guard_check_stack();
    if (node->term != term) {
        return false;
    }
    for (size_t i = 0; i < operand_count(term); i++) {
        if (i == node->count || !holds(node->premises[i], term_child(term, i), context)) {
            return false;
        }
        if (operand(node, i)->kind == ELEMENT_WRONG) {
            return goes_wrong(node, i + 1);
        }
    }
    return own_rule(node, context);
}

bool derivation_check(const Derivation *derivation, const Term *term, const Element *type) {
    return concludes(derivation, term, type, NULL);
}
