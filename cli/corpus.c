#include "cli/corpus.h"

#include <fts.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/system/console.h"
#include "cli/usage/arguments.h"
#include "frontend/read.h"
#include "support/guard.h"

const Option SHARD_OPTION = {
    .name = "--shard",
    .kind = OPTION_TEXT,
    .value = "I/N",
    .help = "deal the programs into N shares, and take the Ith, counting from 1",
};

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
    for (size_t i = 0; i < corpus->count; i++) {
        if (i % shard.count == shard.index - 1) {
            corpus->items[kept++] = corpus->items[i];
        }
    }
    corpus->count = kept;
}

static int by_name(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static bool belongs(const FTSENT *entry) {
    switch (entry->fts_info) {
    case FTS_DNR:
    case FTS_ERR:
        return true;
    case FTS_F:
    case FTS_NS:
    case FTS_SLNONE:
        return language_of_path(entry->fts_name);
    default:
        return false;
    }
}

static void add_folder(Arena *arena, Corpus *corpus, const char *path) {
    FTS *walk = fts_open((char *[]){(char *)path, NULL}, FTS_LOGICAL, by_name);
    if (!walk) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    for (FTSENT *entry; (entry = fts_read(walk));) {
        if (entry->fts_level > FTS_ROOTLEVEL && entry->fts_name[0] == '.') {
            fts_set(walk, entry, FTS_SKIP);
        } else if (belongs(entry)) {
            PUSH(arena, corpus, arena_string(arena, entry->fts_path, entry->fts_pathlen));
        }
    }
    fts_close(walk);
}

static bool is_folder(const char *path) {
    struct stat file;
    return strcmp(path, "-") != 0 && stat(path, &file) == 0 && S_ISDIR(file.st_mode);
}

bool corpus_gather(const Invocation *invocation, Corpus *corpus) {
    Shard shard = {1, 1};
    const char *share = option_text(invocation, &SHARD_OPTION);
    if (share && !read_shard(share, &shard)) {
        usage_error(invocation, "--shard takes I/N with I from 1 to N, such as 2/4, not '%s'",
                    share);
        return false;
    }

    *corpus = (Corpus){0};
    for (size_t i = 0; i < invocation->operands.count; i++) {
        const char *path = invocation->operands.items[i];
        if (is_folder(path)) {
            add_folder(invocation->arena, corpus, path);
        } else {
            PUSH(invocation->arena, corpus, path);
        }
    }
    if (corpus->count == 0) { // a CI job that checks nothing must not pass
        print_error("found no .lam or Scheme programs to validate");
        return false;
    }
    keep_shard(corpus, shard);
    return true;
}
