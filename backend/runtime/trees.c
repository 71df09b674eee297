// Compares trees of pairs. Each part that was costly to compare is remembered by its address, so a
// part that is shared is not walked again.
#include "backend/runtime/arithmetic.h"
#include "backend/runtime/heap.h"
#include "support/guard.h"
#include "support/map.h"

typedef struct {
    Machine *machine;
    Map partners; // from a pair on the left to one that was found to be the same
    size_t steps;
    Word left, right; // the next to remember
} PairWalk;

static void add_partners(void *data) {
    PairWalk *walk = data;
    Machine *machine = walk->machine;
    machine->scratch = machine->scratch ? machine->scratch : arena_new();
    map_put(machine->scratch, &walk->partners, object_of(walk->left), object_of(walk->right));
}

static void remember(PairWalk *walk, Word left, Word right) {
    walk->left = left;
    walk->right = right;
    if (guard_run_shallow(add_partners, walk) != GUARD_FINISHED) {
        heap_exhausted(walk->machine);
    }
}

static bool is_code(Word value) {
    return has_tag(value, TAG_FUNCTION) || (has_tag(value, TAG_BOXED) && !is_integer(value));
}

// Of different words, which are not both pairs.
static TreeComparison compare_leaves(Word left, Word right) {
    if (has_header(left, MARK_INTEGER) && has_header(right, MARK_INTEGER)) {
        IntegerView views[2];
        int order = mpz_cmp(view_integer(left, &views[0]), view_integer(right, &views[1]));
        return order == 0 ? TREES_ARE_SAME : TREES_DIFFER;
    }
    return is_code(left) && is_code(right) ? TREES_HOLD_CODE : TREES_DIFFER;
}

static TreeComparison walk_trees(PairWalk *walk, Word left, Word right) {
    for (; left != right; left = object_of(left)[1], right = object_of(right)[1]) {
        if (!has_tag(left, TAG_PAIR) || !has_tag(right, TAG_PAIR)) {
            return compare_leaves(left, right);
        }
        if (walk->partners.count > 0 &&
            map_get(&walk->partners, object_of(left)) == object_of(right)) {
            break;
        }
        size_t start = ++walk->steps;
        Word first = object_of(left)[0], other = object_of(right)[0];
        if (first == other) {
            continue;
        }
        check_stack(walk->machine);
        TreeComparison found = walk_trees(walk, first, other);
        if (found != TREES_ARE_SAME) {
            return found;
        }
        if (walk->steps - start > TREE_STEPS_FORGOTTEN) {
            remember(walk, first, other);
            walk->steps = start;
        }
    }
    return TREES_ARE_SAME;
}

TreeComparison compare_trees(Machine *machine, Word left, Word right) {
    return walk_trees(&(PairWalk){.machine = machine}, left, right);
}
