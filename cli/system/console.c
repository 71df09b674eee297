#include "cli/system/console.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/status.h"
#include "cli/system/signals.h"
#include "support/clock.h"

#define ERASE_LINE "\r\033[K"

enum { MOST_COLUMNS = 200, USUAL_COLUMNS = 80 };
static const double PROGRESS_SECONDS = 0.1;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool progress_visible, guards_log;
static double progress_due;

static bool is_terminal(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

bool console_has_colour(FILE *stream) {
    const char *refusal = getenv("NO_COLOR");
    return is_terminal(stream) && !(refusal && *refusal);
}

static void begin_output(void) {
    pthread_mutex_lock(&lock);
    if (progress_visible) {
        fputs(ERASE_LINE, stderr);
        progress_visible = false;
        progress_due = 0;
    }
}

// A closed pipe comes here only if SIGPIPE is ignored. Its reader has what it wanted.
static _Noreturn void give_up(int error) {
    if (error != EPIPE) {
        fprintf(stderr, "error: cannot write to standard output: %s\n", strerror(error));
    }
    remove_temporaries_and_exit(STATUS_BAD_INPUT);
}

bool console_is_github(void) {
    const char *value = getenv("GITHUB_ACTIONS");
    return value && strcmp(value, "true") == 0;
}

void console_guard_log(void) {
    guards_log = true;
}

// GitHub's runner takes `##[` anywhere for a command, and `::` after white space of any script. A
// space inside either makes it mere text.
static bool write_guarded(FILE *stream, const char *text) {
    static bool line_has_begun[2];
    bool *has_begun = &line_has_begun[stream == stderr];
    for (const char *at = text; *at; at++) {
        fputc(*at, stream);
        if ((!*has_begun && has_prefix(at, "::")) || has_prefix(at, "##[")) {
            fputc(' ', stream);
        }
        *has_begun = *at != '\n' && *at != '\r' && (*has_begun || (*at > ' ' && *at <= '~'));
    }
    return !ferror(stream);
}

static bool write_formatted(FILE *stream, const char *format, va_list arguments) {
    if (!guards_log && !console_is_github()) {
        return vfprintf(stream, format, arguments) >= 0;
    }
    char *text = NULL;
    if (vasprintf(&text, format, arguments) < 0) {
        return false;
    }
    bool written = write_guarded(stream, text);
    free(text);
    return written;
}

static void end_output(void) {
    pthread_mutex_unlock(&lock);
}

static void end_result(bool written) {
    if (!written) {
        give_up(errno);
    }
    end_output();
}

void print_result(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    begin_output();
    end_result(write_formatted(stdout, format, arguments));
    va_end(arguments);
}

void print_result_text(const Text *text) {
    begin_output();
    end_result(fwrite(text_string(text), 1, text->length, stdout) == text->length);
}

void flush_results(void) {
    begin_output();
    end_result(fflush(stdout) == 0);
}

void print_message(const char *format, ...) {
    flush_results(); // keeps the two streams in order when they share a file
    va_list arguments;
    va_start(arguments, format);
    begin_output();
    write_formatted(stderr, format, arguments);
    end_output();
    va_end(arguments);
}

void print_annotation(FILE *stream, const char *line) {
    flush_results();
    begin_output();
    end_result(fputs(line, stream) >= 0 || stream == stderr);
}

void print_diagnostic(const Diagnostic *diagnostic) {
    Text text = {.arena = arena_new()};
    diagnostic_print(&text, diagnostic, console_has_colour(stderr));
    print_message("%s", text_string(&text));
    arena_free(text.arena);
}

void print_remark(Severity severity, const char *format, ...) {
    Text text = {.arena = arena_new()};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&text, format, arguments);
    va_end(arguments);
    print_diagnostic(&(Diagnostic){.message = text_string(&text), .severity = severity});
    arena_free(text.arena);
}

static size_t terminal_columns(void) {
    struct winsize size;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) {
        return USUAL_COLUMNS;
    }
    return size.ws_col < MOST_COLUMNS ? size.ws_col : MOST_COLUMNS;
}

void progress_show(const char *format, ...) {
    pthread_mutex_lock(&lock);
    double now = clock_seconds();
    if (now >= progress_due && is_terminal(stderr)) {
        // A line that wrapped could not be erased.
        char line[MOST_COLUMNS];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(line, terminal_columns(), format, arguments);
        va_end(arguments);
        fprintf(stderr, ERASE_LINE "%s", line);
        progress_visible = true;
        progress_due = now + PROGRESS_SECONDS;
    }
    pthread_mutex_unlock(&lock);
}

void progress_clear(void) {
    begin_output();
    end_output();
}
