#include "cli/system/output.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/system/console.h"

enum { MOST_LINKS = 40 };

static bool refuse(const char *path, int error) {
    print_error("cannot write '%s': %s", path, strerror(error));
    return false;
}

static bool is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool output_spares(const char *path, const char *input) {
    struct stat written, read;
    bool is_input =
        path && input && strcmp(path, "-") != 0 && stat(path, &written) == 0 &&
        S_ISREG(written.st_mode) &&
        (strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &read) : stat(input, &read)) == 0 &&
        is_same_file(&written, &read);
    if (is_input) {
        print_error("cannot write '%s': it is an input of this command", path);
    }
    return !is_input;
}

static const char *folder_of(Arena *arena, const char *path) {
    return dirname(arena_string(arena, path, strlen(path)));
}

// The number of the descriptor that a name such as /dev/fd/3 stands for, or else -1.
static int descriptor_named(Arena *arena, const char *path) {
    struct stat folder, own;
    const char *name = basename(arena_string(arena, path, strlen(path)));
    bool is_own = stat(folder_of(arena, path), &folder) == 0 && stat("/proc/self/fd", &own) == 0 &&
                  is_same_file(&folder, &own);
    return is_own && !name[strspn(name, "0123456789")] ? (int)strtol(name, NULL, 10) : -1;
}

// Follows links, also one that dangles, as far as a file's own name or a descriptor's.
static const char *follow_links(Arena *arena, const char *path) {
    char target[PATH_MAX];
    for (size_t i = 0; i < MOST_LINKS && descriptor_named(arena, path) < 0; i++) {
        ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0) {
            break;
        }
        path = target[0] == '/'
                   ? arena_string(arena, target, (size_t)length)
                   : format_string(arena, "%s/%.*s", folder_of(arena, path), (int)length, target);
    }
    return path;
}

// A file that is already open, as a redirected log is, must be written where it stands.
static int open_descriptor(Arena *arena, const char *path) {
    struct stat file, stream;
    int named = strcmp(path, "-") == 0 ? STDOUT_FILENO : descriptor_named(arena, path);
    for (int i = STDOUT_FILENO; named < 0 && i <= STDERR_FILENO; i++) {
        named = stat(path, &file) == 0 && fstat(i, &stream) == 0 && is_same_file(&file, &stream)
                    ? i
                    : -1;
    }
    return named;
}

// A rename is atomic only within one file system, so the draft lies beside its target.
static const char *place_for_draft(Arena *arena, const char *target) {
    if (target) {
        return folder_of(arena, target);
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
    const char *place = strcmp(path, "-") == 0 ? path : follow_links(arena, path);
    *output = (Output){.path = path, .descriptor = open_descriptor(arena, place)};
    if (output->descriptor < 0) {
        bool exists = stat(place, &file) == 0;
        if (!exists ? errno == ELOOP : S_ISDIR(file.st_mode) || access(place, W_OK) != 0) {
            return refuse(path, exists && S_ISDIR(file.st_mode) ? EISDIR : errno);
        }
        // Renaming would destroy a device or a pipe, instead of writing through it.
        output->target = !exists || S_ISREG(file.st_mode) ? place : NULL;
    }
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

static FILE *open_copy(int descriptor) {
    flush_results();
    int copy = dup(descriptor);
    return copy < 0 ? NULL : fdopen(copy, "wb");
}

static bool copy_file(FILE *from, const Output *output) {
    FILE *to = output->descriptor >= 0 ? open_copy(output->descriptor) : fopen(output->path, "wbe");
    if (!to) {
        return false;
    }
    char block[BUFSIZ];
    while (!feof(from) && !ferror(from) && !ferror(to)) {
        fwrite(block, 1, fread(block, 1, sizeof block, from), to);
    }
    return finish_file(to) && !ferror(from);
}

// The draft takes the old file's owner, if it may, and its permissions. An executable also gets to
// be run by whoever may read it.
static bool inherit_mode(const char *draft, const char *target) {
    struct stat old, fresh;
    if (stat(target, &old) != 0 || stat(draft, &fresh) != 0) {
        return true;
    }
    mode_t mode = old.st_mode & ACCESSPERMS;
    if ((fresh.st_mode & S_IXUSR) && !(mode & S_IXUSR)) {
        mode |= (mode & (S_IRUSR | S_IRGRP | S_IROTH)) >> 2;
    }
    bool is_owned = chown(draft, old.st_uid, old.st_gid) == 0 || errno == EPERM || errno == EINVAL;
    return is_owned && (chmod(draft, mode) == 0 || errno == EPERM);
}

static bool deliver(const Output *output) {
    if (output->target) {
        return inherit_mode(output->draft, output->target) &&
               rename(output->draft, output->target) == 0;
    }
    FILE *draft = fopen(output->draft, "rbe");
    if (!draft) {
        return false;
    }
    bool copied = copy_file(draft, output);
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

bool output_write_beside(const Output *output, const char *path, const Text *content) {
    return write_file(path, content) || refuse(output->path, errno);
}

bool output_commit_text(Output *output, const Text *content) {
    return conclude(output, write_file(output->draft, content) && deliver(output));
}

bool output_write(Arena *arena, const char *path, const Text *content) {
    Output output;
    return output_begin(arena, path, &output) && output_commit_text(&output, content);
}
