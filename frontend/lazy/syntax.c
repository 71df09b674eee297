#include "frontend/lazy/syntax.h"

#include "support/guard.h"

// Hash-consing starts after this many nodes, so that a smaller program keeps its own names and
// positions.
enum { SHARE_AFTER_NODES = 4000 };

static uint32_t reach_of(const LazyNode *node) {
    if (node->kind == LAZY_BOUND) {
        return node->index + 1;
    }
    uint32_t left = node->left ? node->left->reach : 0;
    uint32_t right = node->right ? node->right->reach : 0;
    uint32_t reach = left > right ? left : right;
    return reach > 0 && node->kind != LAZY_APPLY ? reach - 1 : reach;
}

LazyNode *lazy_node(LazyBuilder *builder, LazyNode fields) {
    bool shares = ++builder->count > SHARE_AFTER_NODES && fields.kind != LAZY_FREE;
    uintptr_t key[] = {(uintptr_t)fields.index << 8 | fields.kind, (uintptr_t)fields.left,
                       (uintptr_t)fields.right};
    LazyNode *node = shares ? map_get_bytes(&builder->nodes, key, sizeof key) : NULL;
    if (!node) {
        fields.reach = reach_of(&fields);
        fields.size =
            1 + (fields.left ? fields.left->size : 0) + (fields.right ? fields.right->size : 0);
        node = arena_copy(builder->arena, &fields, 1, sizeof fields);
        if (shares) {
            map_put_bytes(builder->arena, &builder->nodes, key, sizeof key, node);
        }
    }
    return node;
}

LazyNode *lazy_bound(LazyBuilder *builder, size_t index) {
    return lazy_node(builder, (LazyNode){.kind = LAZY_BOUND, .index = (uint32_t)index});
}

LazyNode *lazy_lambda(LazyBuilder *builder, const char *name, LazyNode *body) {
    return lazy_node(builder, (LazyNode){.kind = LAZY_LAMBDA, .left = body, .name = name});
}

LazyNode *lazy_apply(LazyBuilder *builder, LazyNode *function, LazyNode *argument) {
    return lazy_node(builder, (LazyNode){.kind = LAZY_APPLY, .left = function, .right = argument});
}

bool lazy_reads(const LazyNode *node, size_t index) {
    guard_check_stack();
    if (!node || node->reach <= index + 1) {
        return node && node->reach == index + 1;
    }
    index += node->kind != LAZY_APPLY;
    return lazy_reads(node->left, index) || lazy_reads(node->right, index);
}
