// Many short-lived binary trees while one stays alive. They come from an arena, which is cut back
// after each.
#include <stdlib.h>

typedef struct Tree {
    long label;
    const struct Tree *left, *right;
} Tree;

static Tree *next;

static const Tree *make(long label, long depth) {
    if (depth == 0) {
        return NULL;
    }
    const Tree *left = make(2 * label, depth - 1);
    const Tree *right = make(2 * label + 1, depth - 1);
    *next = (Tree){label, left, right};
    return next++;
}

static long total(const Tree *tree) {
    return tree ? tree->label + total(tree->left) + total(tree->right) : 1;
}

static long mix(long hash, long x) {
    return (hash * 31 + x) % 1000000007;
}

long benchmark(long n) {
    Tree *arena = next = malloc(sizeof(Tree) << (n + 3));
    const Tree *old = make(1, n + 2);
    Tree *mark = next;
    long hash = 0;
    for (long depth = 4; depth <= n; depth += 2) {
        for (long count = 1L << (n - depth + 4); count > 0; count--) {
            hash = mix(hash, total(make(count, depth)));
            next = mark;
        }
    }
    hash = mix(hash, total(old));
    free(arena);
    return hash;
}
