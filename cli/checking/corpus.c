#include "cli/checking/corpus.h"

#include <errno.h>
#include <fts.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/system/console.h"
#include "cli/usage/arguments.h"
#include "frontend/read.h"
#include "frontend/uplc/uplc.h"
#include "support/guard.h"

const Option SHARD_OPTION = {
    "--shard", OPTION_TEXT, "I/N",
    .help = "deal the programs into N shares, and take the Ith, counting from 1"};

const Option PAIRS_OPTION = {
    "--pairs", .help = "compare each NAME.left.EXT with NAME.right.EXT, or .before. with .after."};

const Option AGAINST_OPTION = {
    "--against", OPTION_PATH, "AFTER",
    .help = "compare each file of the folder PATH with the one of the same name in AFTER"};

typedef struct {
    uint64_t index, count;
} Shard;

static bool read_shard(const char *text, Shard *shard) {
    return parse_number(text, &text, &shard->index) && *text == '/' &&
           parse_number(text + 1, &text, &shard->count) && !*text && shard->index >= 1 &&
           shard->index <= shard->count;
}

static void keep_shard(Corpus *corpus, Shard shard) {
    size_t kept = 0;
    for (size_t i = 0; i < corpus->items.count; i++) {
        if (i % shard.count == shard.index - 1) {
            corpus->items.items[kept++] = corpus->items.items[i];
        }
    }
    corpus->items.count = kept;
}

static int by_name(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static bool belongs(const FTSENT *entry, bool only_programs) {
    switch (entry->fts_info) {
    case FTS_DNR:
    case FTS_ERR:
        return true;
    case FTS_F:
    case FTS_NS:
    case FTS_SLNONE:
        return !only_programs ||
               (language_of_path(entry->fts_name) && !uplc_is_other_json(entry->fts_accpath));
    default:
        return false;
    }
}

static void add_folder(Arena *arena, Paths *files, const char *path, bool only_programs) {
    FTS *walk = fts_open((char *[]){(char *)path, NULL}, FTS_LOGICAL, by_name);
    if (!walk) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    for (FTSENT *entry; (entry = fts_read(walk));) {
        if (entry->fts_level > FTS_ROOTLEVEL && entry->fts_name[0] == '.') {
            fts_set(walk, entry, FTS_SKIP);
        } else if (belongs(entry, only_programs)) {
            PUSH(arena, files, arena_string(arena, entry->fts_path, entry->fts_pathlen));
        }
    }
    fts_close(walk);
}

static bool is_folder(const char *path) {
    struct stat file;
    return strcmp(path, "-") != 0 && stat(path, &file) == 0 && S_ISDIR(file.st_mode);
}

static void add_path(Arena *arena, Paths *files, const char *path, bool only_programs) {
    if (is_folder(path)) {
        add_folder(arena, files, path, only_programs);
    } else {
        PUSH(arena, files, path);
    }
}

Paths files_below(Arena *arena, const char *path) {
    Paths files = {0};
    add_path(arena, &files, path, false);
    return files;
}

static bool gather_against(const Invocation *invocation, Paths before, Corpus *corpus) {
    const char *roots[] = {invocation->operands.items[0], option_text(invocation, &AGAINST_OPTION)};
    if (invocation->operands.count > 1) {
        usage_error(invocation, "--against takes one folder to compare with, as in 'elam validate "
                                "before --against after'");
        return false;
    }
    struct stat found[2];
    for (size_t i = 0; i < 2; i++) {
        if (stat(roots[i], &found[i]) != 0) {
            print_error("cannot read %s: %s", roots[i], strerror(errno));
            return false;
        }
    }
    if (is_folder(roots[0]) != is_folder(roots[1])) {
        usage_error(invocation, "--against compares two folders, or two files");
        return false;
    }
    if (found[0].st_dev == found[1].st_dev && found[0].st_ino == found[1].st_ino) {
        print_warning("%s is compared with itself", roots[0]);
    }
    Paths files[2] = {before};
    add_path(invocation->arena, &files[1], roots[1], true);
    pair_by_folders(invocation->arena, roots, files, corpus);
    return true;
}

static bool gather_pairs(const Invocation *invocation, Paths files, Corpus *corpus) {
    Paths unmarked = pair_by_marks(invocation->arena, files, corpus);
    for (size_t i = 0; i < unmarked.count; i++) {
        for (size_t j = 0; j < invocation->operands.count; j++) {
            if (unmarked.items[i] == invocation->operands.items[j]) {
                print_error("%s is not half of a pair: that needs .left., .right., .before. or "
                            ".after. in its name",
                            unmarked.items[i]);
                return false;
            }
        }
    }
    if (unmarked.count > 0) {
        print_warning("%s%s was not compared, since its name marks no side of a pair",
                      unmarked.items[0],
                      unmarked.count == 1 ? ""
                                          : format_string(invocation->arena, ", like %zu more,",
                                                          unmarked.count - 1));
    }
    return true;
}

static void gather_programs(Arena *arena, Paths files, Corpus *corpus) {
    static const char *const side_names[] = {"input", "output"};
    Corpus pairs = {0};
    pair_by_marks(arena, files, &pairs);
    for (size_t i = 0; i < pairs.items.count; i++) {
        corpus->looks_like_pairs |= !pairs.items.items[i].missing;
    }
    for (size_t i = 0; i < files.count; i++) {
        PUSH(arena, &corpus->items, (CorpusItem){files.items[i], .side_names = side_names});
    }
}

bool corpus_gather(const Invocation *invocation, Corpus *corpus) {
    Shard shard = {1, 1};
    const char *share = option_text(invocation, &SHARD_OPTION);
    if (share && !read_shard(share, &shard)) {
        usage_error(invocation, "--shard takes I/N with I from 1 to N, such as 2/4, not '%s'",
                    share);
        return false;
    }
    Paths files = {0};
    for (size_t i = 0; i < invocation->operands.count; i++) {
        add_path(invocation->arena, &files, invocation->operands.items[i], true);
    }
    *corpus = (Corpus){0};
    bool wants_pairs = option_given(invocation, &PAIRS_OPTION);
    if (!wants_pairs && !option_given(invocation, &AGAINST_OPTION)) {
        gather_programs(invocation->arena, files, corpus);
    } else if (!(wants_pairs ? gather_pairs : gather_against)(invocation, files, corpus)) {
        return false;
    }
    if (corpus->items.count == 0) { // a CI job that checks nothing must not pass
        print_error(wants_pairs ? "found no pairs, such as a.before.lam and a.after.lam"
                                : "found no programs to validate");
        return false;
    }
    keep_shard(corpus, shard);
    return true;
}
