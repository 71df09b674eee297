#include "fuzz/lazy/lazy.h"
#include "support/guard.h"

enum { NEAREST_VARIABLES = 4 };

static LazyNode *with_children(LazyBuilder *builder, const LazyNode *model, LazyNode *left,
                               LazyNode *right) {
    return lazy_node(builder,
                     (LazyNode){model->kind, .left = left, .right = right, .name = model->name});
}

// The node, moved under `count` more binders, which go outside the nearest `inner` ones.
static LazyNode *shift(LazyBuilder *builder, LazyNode *node, size_t inner, size_t count) {
    guard_check_stack();
    if (!node || node->reach <= inner) {
        return node;
    }
    if (node->kind == LAZY_BOUND) {
        return lazy_bound(builder, node->index + count);
    }
    inner += node->kind != LAZY_APPLY;
    return with_children(builder, node, shift(builder, node->left, inner, count),
                         shift(builder, node->right, inner, count));
}

// Takes away the binder of that index, and puts `value` where its variable was.
static LazyNode *substitute(LazyBuilder *builder, LazyNode *node, size_t index, LazyNode *value) {
    guard_check_stack();
    if (!node || node->reach <= index) {
        return node;
    }
    if (node->kind == LAZY_BOUND) {
        return node->index == index ? shift(builder, value, 0, index)
                                    : lazy_bound(builder, node->index - 1);
    }
    index += node->kind != LAZY_APPLY;
    return with_children(builder, node, substitute(builder, node->left, index, value),
                         substitute(builder, node->right, index, value));
}

static void offer(LazyBuilder *builder, LazyNodes *steps, const LazyNode *old, LazyNode *new) {
    bool is_nearer = old->kind == LAZY_BOUND && new->kind == LAZY_BOUND &&new->index < old->index;
    if (new->size < old->size || is_nearer) {
        PUSH(builder->arena, steps, new);
    }
}

static LazyNodes replacements(LazyBuilder *builder, LazyNode *node, size_t binders) {
    LazyNodes steps = {0};
    LazyNode *identity = lazy_lambda(builder, "x", lazy_bound(builder, 0));
    for (size_t i = 0; i < binders && i < NEAREST_VARIABLES; i++) {
        offer(builder, &steps, node, lazy_bound(builder, i));
    }
    offer(builder, &steps, node, identity);
    LazyNode *children[] = {node->left, node->right};
    for (size_t i = 0; i < LENGTH(children) && children[i]; i++) {
        if (node->kind == LAZY_APPLY) {
            offer(builder, &steps, node, children[i]);
            continue;
        }
        offer(builder, &steps, node, substitute(builder, children[i], 0, identity));
        if (binders > 0) {
            offer(builder, &steps, node,
                  substitute(builder, children[i], 0, lazy_bound(builder, 0)));
        }
    }
    if (node->kind == LAZY_APPLY && node->left && node->left->kind == LAZY_LAMBDA) {
        offer(builder, &steps, node, substitute(builder, node->left->left, 0, node->right));
    } else if (node->kind == LAZY_LET || node->kind == LAZY_LETREC) {
        LazyNode *value = substitute(builder, node->left, 0, identity);
        offer(builder, &steps, node, substitute(builder, node->right, 0, value));
    }
    return steps;
}

static LazyNodes shrink_at(LazyBuilder *builder, LazyNode *node, size_t position, size_t binders) {
    guard_check_stack();
    if (position == 0) {
        return replacements(builder, node, binders);
    }
    bool is_left = position <= node->left->size;
    LazyNodes steps = shrink_at(builder, is_left ? node->left : node->right,
                                position - 1 - (is_left ? 0 : node->left->size),
                                binders + (node->kind != LAZY_APPLY));
    for (size_t i = 0; i < steps.count; i++) {
        steps.items[i] = with_children(builder, node, is_left ? steps.items[i] : node->left,
                                       is_left ? node->right : steps.items[i]);
    }
    return steps;
}

LazyNodes shrink_lazy(LazyBuilder *builder, LazyNode *root, size_t position) {
    return shrink_at(builder, root, position, 0);
}
