// Finds each file's partner, by a mark in its name or by its place in a second folder.
#include <string.h>
#include <sys/stat.h>

#include "cli/checking/corpus.h"
#include "support/map.h"

static const char *const MARKS[][2] = {{"left", "right"}, {"before", "after"}};
static const char *const INPUT_AND_OUTPUT[] = {"input", "output"};

// NAME.left.lam has the stem "NAME" and the extension ".lam".
typedef struct {
    const char *stem, *extension;
    const char *const *marks; // NULL if the name has none
    size_t side;
} MarkedName;

static bool has_mark(const char *path, const char *mark, size_t *stem_length) {
    const char *dot = strrchr(path, '.');
    size_t end = dot && !strchr(dot, '/') ? (size_t)(dot - path) : 0, length = strlen(mark);
    *stem_length = end - length - 1;
    return end > length && path[*stem_length] == '.' && !strncmp(path + end - length, mark, length);
}

static MarkedName read_name(Arena *arena, const char *path) {
    for (size_t i = 0, length; i < 2 * LENGTH(MARKS); i++) {
        if (has_mark(path, MARKS[i / 2][i % 2], &length)) {
            return (MarkedName){arena_string(arena, path, length), strrchr(path, '.'), MARKS[i / 2],
                                i % 2};
        }
    }
    return (MarkedName){0};
}

static const char *spell(Arena *arena, MarkedName name, size_t side, const char *extension) {
    return format_string(arena, "%s.%s%s", name.stem, name.marks[side], extension);
}

// A dangling link exists, so that reading it says what is wrong.
static bool exists(const char *path) {
    struct stat file;
    return lstat(path, &file) == 0;
}

// The partner has the same extension if there is such a file. Otherwise any will do, since an
// optimizer may write another format than it reads.
static const char *find_partner(Arena *arena, MarkedName name, const Map *by_side) {
    const char *alike = spell(arena, name, !name.side, name.extension);
    const char *other = map_get_string(by_side, spell(arena, name, !name.side, ""));
    bool is_free = other && !exists(spell(arena, name, name.side, strrchr(other, '.')));
    return is_free && !exists(alike) ? other : alike;
}

Paths pair_by_marks(Arena *arena, Paths files, Corpus *corpus) {
    Map by_side = {0}, listed = {0};
    Paths unmarked = {0};
    for (size_t i = 0, length; i < files.count; i++) {
        MarkedName name = read_name(arena, files.items[i]);
        if (name.marks) {
            map_put_string(arena, &by_side, spell(arena, name, name.side, ""), files.items[i]);
        } else if (!has_mark(files.items[i], "context", &length)) { // as the fuzzer leaves them
            PUSH(arena, &unmarked, files.items[i]);
        }
    }
    for (size_t i = 0; i < files.count; i++) {
        MarkedName name = read_name(arena, files.items[i]);
        if (!name.marks || map_get_string(&listed, files.items[i])) {
            continue;
        }
        const char *sides[2], *partner = find_partner(arena, name, &by_side);
        sides[name.side] = files.items[i];
        sides[!name.side] = partner;
        PUSH(arena, &corpus->items,
             (CorpusItem){sides[0], sides[1], exists(partner) ? NULL : partner,
                          name.marks == MARKS[0] ? MARKS[0] : INPUT_AND_OUTPUT});
        map_put_string(arena, &listed, sides[0], sides[0]);
        map_put_string(arena, &listed, sides[1], sides[1]);
    }
    return unmarked;
}

static const char *counterpart(Arena *arena, const char *path, const char *from, const char *to) {
    const char *relative = path + strlen(from);
    relative += strspn(relative, "/");
    bool needs_slash = *relative && *to && to[strlen(to) - 1] != '/';
    return format_string(arena, "%s%s%s", to, needs_slash ? "/" : "", relative);
}

void pair_by_folders(Arena *arena, const char *const roots[2], const Paths files[2],
                     Corpus *corpus) {
    for (size_t i = 0; i < files[0].count; i++) {
        const char *after = counterpart(arena, files[0].items[i], roots[0], roots[1]);
        PUSH(
            arena, &corpus->items,
            (CorpusItem){files[0].items[i], after, exists(after) ? NULL : after, INPUT_AND_OUTPUT});
    }
    for (size_t i = 0; i < files[1].count; i++) {
        const char *before = counterpart(arena, files[1].items[i], roots[1], roots[0]);
        if (!exists(before)) {
            PUSH(arena, &corpus->items,
                 (CorpusItem){before, files[1].items[i], before, INPUT_AND_OUTPUT});
        }
    }
}
