#include "validate/testing/schedule.h"

enum { DRAWS_FOR_A_MATCH = 16 };

static size_t below(Tester *tester, size_t bound) {
    return random_below(&tester->grower.drawer.random, bound);
}

TestCode *mutate_draw_node(Tester *tester, TestCodes nodes) {
    TestCode *best = nodes.items[below(tester, nodes.count)];
    for (size_t draws = below(tester, 3) ? 1 : 8; draws > 0; draws--) {
        TestCode *other = nodes.items[below(tester, nodes.count)];
        bool is_better = draws > 1 ? other->filled_at > best->filled_at : best->filled_at == 0;
        best = is_better ? other : best;
    }
    // A tag changes only with its tuple.
    bool is_tag = best->tuple && best->tuple->role != ROLE_FIXED && best->domain->count == 1 &&
                  best->domain->alternatives[0].atom;
    return is_tag ? best->tuple : best;
}

static bool can_replace(const TestCode *node, const TestCode *by) {
    return node != by && node->role == ROLE_VALUE && by->role == ROLE_VALUE &&
           node->domain == by->domain && test_code_is_data(by);
}

// Without a type, parts that one site looked at are likely to be alike.
static bool is_alike(const TestCode *a, const TestCode *b) {
    return a->domain != domain_any() || a->filled_by == b->filled_by;
}

static void copy_part(Tester *tester, TestCode *node, TestCodes sources) {
    for (int i = 0; i < DRAWS_FOR_A_MATCH && sources.count > 0; i++) {
        TestCode *source = sources.items[below(tester, sources.count)];
        if (!source->is_hole && (is_alike(node, source) || (i > 8 && node->kind == source->kind)) &&
            can_replace(node, source)) {
            test_code_replace(node, tester_copy(tester, source));
            return;
        }
    }
    test_code_make_hole(node);
}

// For a list: drops its first item, repeats that, or puts a new one before it.
static void resize(Tester *tester, TestCode *node) {
    size_t last = node->count - 1;
    if (node->kind != TERM_TUPLE || node->count == 0 || !can_replace(node, node->parts[last]) ||
        !test_code_is_data(node)) {
        test_code_make_hole(node);
    } else if (below(tester, 3) == 0) {
        test_code_replace(node, node->parts[last]);
    } else {
        test_code_replace(node->parts[last], tester_copy(tester, node));
        if (last > 0 && below(tester, 2)) {
            test_code_make_hole(node->parts[last - 1]);
        }
    }
}

// With `everywhere`, constants that were equal stay so.
static void change_constant(Tester *tester, TestCode *node, TestCodes nodes, bool everywhere) {
    Drawer *drawer = &tester->grower.drawer;
    Constant old = test_value_constant(&node->constant), new = draw_neighbour(drawer, old);
    for (size_t i = 0; i < (everywhere ? nodes.count : 1); i++) {
        TestCode *other = everywhere ? nodes.items[i] : node;
        if (test_code_is_constant(other) &&
            constants_equal(test_value_constant(&other->constant), old) &&
            domain_has_constant(other->domain, new)) {
            test_code_make_constant(drawer->arena, other, new);
        }
    }
}

// Keeps what was looked at before the node, so that the run starts as it did and then goes its own
// way.
static void forget_from(const TestCode *first, TestCodes nodes) {
    uint64_t time = first->filled_at;
    for (size_t i = 0; i < nodes.count; i++) {
        if (nodes.items[i]->filled_at >= time && nodes.items[i]->domain == domain_any()) {
            test_code_make_hole(nodes.items[i]);
        }
    }
}

void mutate_input(Tester *tester, TestCode *context, TestCode *donor) {
    for (bool goes_on = true; goes_on; goes_on = below(tester, 3) == 0) {
        TestCodes nodes = tester_list(tester, context);
        if (nodes.count == 0) {
            return;
        }
        TestCode *node = mutate_draw_node(tester, nodes);
        size_t roll = below(tester, 100);
        if (roll < 45 && test_code_is_constant(node)) {
            change_constant(tester, node, nodes, roll < 10);
        } else if (roll < 35) {
            resize(tester, node);
        } else if (roll < 65) {
            copy_part(tester, node, roll < 57 ? nodes : tester_list(tester, donor));
        } else if (roll < 80 && node->filled_at && node->domain == domain_any()) {
            forget_from(node, nodes);
        } else {
            test_code_make_hole(node);
        }
    }
}
