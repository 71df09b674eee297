#include "cli/system/output.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/system/console.h"

static bool refuse(const char *path, int error) {
    print_error("cannot write '%s': %s", path, strerror(error));
    return false;
}

static bool is_standard_output(const char *path) {
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

// Renaming would destroy a device, a pipe or a symbolic link, instead of writing through it.
static const char *file_to_replace(Arena *arena, const char *path) {
    struct stat file;
    if (is_standard_output(path) || (stat(path, &file) == 0 && !S_ISREG(file.st_mode))) {
        return NULL;
    }
    char resolved[PATH_MAX];
    return realpath(path, resolved) ? format_string(arena, "%s", resolved) : path;
}

// A rename is atomic only within one file system, so the draft lies beside its target.
static const char *place_for_draft(Arena *arena, const char *target) {
    if (target) {
        return dirname(arena_string(arena, target, strlen(target)));
    }
    const char *temporary = getenv("TMPDIR");
    return temporary && *temporary ? temporary : "/tmp";
}

static bool make_folder(Temporary *temporary, void *pattern) {
    temporary->folder = mkdtemp(pattern);
    return temporary->folder != NULL;
}

static void remove_folder(void *temporary) {
    temporary_remove(temporary);
}

bool output_begin(Arena *arena, const char *path, Output *output) {
    struct stat file;
    if (!is_standard_output(path) && stat(path, &file) == 0 && S_ISDIR(file.st_mode)) {
        return refuse(path, EISDIR);
    }
    *output = (Output){.path = path, .target = file_to_replace(arena, path)};
    Text pattern = {.arena = arena};
    text_format(&pattern, "%s/.elam-XXXXXX", place_for_draft(arena, output->target));
    if (!temporary_make(&output->temporary, make_folder, pattern.bytes)) {
        return refuse(path, errno);
    }
    guard_protect(&output->cleanup, remove_folder, &output->temporary);
    output->folder = pattern.bytes;
    output->draft = format_string(arena, "%s/draft", output->folder);
    return true;
}

void output_abandon(Output *output) {
    guard_withdraw(&output->cleanup);
    temporary_remove(&output->temporary);
}

// Closing is a write too, and may be the one that finds the disk full.
static bool finish_file(FILE *file) {
    bool written = !ferror(file);
    return fclose(file) == 0 && written;
}

static FILE *open_standard_output(void) {
    flush_results();
    int copy = dup(STDOUT_FILENO);
    return copy < 0 ? NULL : fdopen(copy, "wb");
}

static bool copy_file(FILE *from, const char *path) {
    FILE *to = is_standard_output(path) ? open_standard_output() : fopen(path, "wbe");
    if (!to) {
        return false;
    }
    char block[BUFSIZ];
    while (!feof(from) && !ferror(from) && !ferror(to)) {
        fwrite(block, 1, fread(block, 1, sizeof block, from), to);
    }
    return finish_file(to) && !ferror(from);
}

static bool deliver(const Output *output) {
    if (output->target) {
        return rename(output->draft, output->target) == 0;
    }
    FILE *draft = fopen(output->draft, "rbe");
    if (!draft) {
        return false;
    }
    bool copied = copy_file(draft, output->path);
    fclose(draft);
    return copied;
}

static bool conclude(Output *output, bool succeeded) {
    int error = errno;
    output_abandon(output);
    return succeeded || refuse(output->path, error);
}

bool output_commit(Output *output) {
    return conclude(output, deliver(output));
}

static bool write_file(const char *path, const Text *content) {
    FILE *file = fopen(path, "wbe");
    if (!file) {
        return false;
    }
    fwrite(text_string(content), 1, content->length, file);
    return finish_file(file);
}

bool output_commit_text(Output *output, const Text *content) {
    return conclude(output, write_file(output->draft, content) && deliver(output));
}

bool output_write(Arena *arena, const char *path, const Text *content) {
    Output output;
    return output_begin(arena, path, &output) && output_commit_text(&output, content);
}
