#include "cli/repl/lines.h"

#include <string.h>
#include <unistd.h>

#include "cli/system/console.h"
#include "frontend/lam/name.h"

// The input is parsed again after each line. One of more lines waits for a command or the end.
enum { EXAMINED_LINES = 1000 };

typedef enum { PROGRESS_NOTHING, PROGRESS_UNFINISHED, PROGRESS_MAY_END, PROGRESS_ENDED } Progress;

Lines lines_open(Arena *arena) {
    Lines lines = {.is_terminal = isatty(STDIN_FILENO), .line.arena = arena};
    if (lines.is_terminal && isatty(STDOUT_FILENO)) {
        lines.editor = editor_open(arena);
        if (!lines.editor) {
            print_note("there is no line editing, since libedit is not installed");
        }
    }
    return lines;
}

void lines_close(Lines *lines) {
    if (lines->editor) {
        editor_close(lines->editor);
    }
}

static LineStatus read_plain_line(Text *line) {
    for (int byte = 0; byte != '\n' && line->length <= SOURCE_MAX_BYTES;) {
        byte = getchar();
        if (byte == EOF) {
            return line->length > 0 ? LINE_READ : LINE_END;
        }
        // A NUL would hide the rest of the line. This byte is refused in its place.
        text_add_char(line, (char)(byte ? byte : 0xFF));
    }
    return LINE_READ;
}

static LineStatus read_line(Lines *lines, const char *prompt) {
    if (lines->holds_line || lines->ended) {
        bool held = lines->holds_line;
        lines->holds_line = false;
        return held ? LINE_READ : LINE_END;
    }
    lines->line.length = 0;
    if (lines->is_terminal && !lines->editor) {
        print_message("%s", prompt);
    }
    LineStatus status = lines->editor ? editor_read(lines->editor, prompt, &lines->line)
                                      : read_plain_line(&lines->line);
    if (status != LINE_READ && lines->is_terminal) {
        print_message(status == LINE_CANCELLED ? "^C\n" : "\n");
    }
    lines->ended = status == LINE_END;
    return status;
}

static size_t indentation(const char *text) {
    return strspn(text, " \t");
}

static bool starts_with_word(const char *text, const char *word) {
    return word_length(text) == strlen(word) && has_prefix(text, word);
}

static bool is_blank(const char *line) {
    return line[strspn(line, " \t\r\n")] == '\0';
}

// A `-` may begin a negative number, and `/\` begins a type abstraction.
static bool starts_with_operator(const char *text) {
    return strchr("+*/%&|<>=!", *text) && !has_prefix(text, "/\\");
}

static bool continues(const char *line, const char *definition) {
    const char *start = line + indentation(line);
    return !is_blank(line) &&
           (indentation(line) > indentation(definition) || starts_with_operator(start) ||
            starts_with_word(start, "and") || starts_with_word(start, "in"));
}

// A `let rec` that uses an unknown name may define it after an `and`.
static bool may_await_and(Arena *scratch, const Repl *repl, const char *phrase) {
    Definition definition;
    Diagnostic error;
    return repl->language == &LANGUAGE_LAM && strstr(phrase, "let rec ") &&
           !definitions_read(scratch, repl->definitions, repl_source(scratch, phrase, &error),
                             &definition, &error);
}

static Progress examine(Arena *scratch, const Repl *repl, const char *input, bool is_prompt) {
    const char *phrase = repl_last_phrase(repl, input);
    PhraseKind kind = phrase ? repl_phrase_kind(repl, scratch, phrase) : PHRASE_MALFORMED;
    if (kind == PHRASE_UNFINISHED) {
        return PROGRESS_UNFINISHED;
    }
    if (repl_is_command(input)) {
        bool awaits_right_side = kind == PHRASE_EMPTY && strchr(input, ';');
        return kind == PHRASE_DEFINITION || awaits_right_side ? PROGRESS_UNFINISHED
                                                              : PROGRESS_ENDED;
    }
    // A Scheme definition ends with its parenthesis.
    if (phrase && kind == PHRASE_DEFINITION && repl->language != &LANGUAGE_SCHEME &&
        (!is_prompt || may_await_and(scratch, repl, phrase))) {
        return PROGRESS_MAY_END;
    }
    return kind == PHRASE_EMPTY ? PROGRESS_NOTHING : PROGRESS_ENDED;
}

static Progress progress_of(const Lines *lines, const Repl *repl, const Text *input,
                            size_t line_count) {
    if (line_count > EXAMINED_LINES) {
        return input->length > SOURCE_MAX_BYTES ? PROGRESS_ENDED : PROGRESS_UNFINISHED;
    }
    Arena *scratch = arena_new();
    Progress progress =
        examine(scratch, repl, text_string(input), lines->is_terminal && line_count == 1);
    arena_free(scratch);
    return progress;
}

static bool starts_next_input(Progress progress, const char *input, const char *line) {
    return progress != PROGRESS_NOTHING &&
           (repl_is_command(line) || (progress == PROGRESS_MAY_END && !continues(line, input)));
}

bool lines_gather(Lines *lines, const Repl *repl, Text *input) {
    Progress progress = PROGRESS_NOTHING;
    for (size_t count = 0; progress != PROGRESS_ENDED;) {
        if (progress == PROGRESS_NOTHING) {
            count = input->length = 0;
        }
        LineStatus status = read_line(lines, count == 0 ? "elam> " : "  ... ");
        const char *line = text_string(&lines->line);
        if (status == LINE_END) {
            return count > 0;
        }
        if (status == LINE_CANCELLED) {
            progress = PROGRESS_NOTHING;
        } else if (starts_next_input(progress, text_string(input), line)) {
            lines->holds_line = true;
            progress = PROGRESS_ENDED;
        } else {
            text_add(input, line);
            progress = progress_of(lines, repl, input, ++count);
        }
    }
    lines->ended |= input->length > SOURCE_MAX_BYTES; // what follows would start in its middle
    return true;
}
