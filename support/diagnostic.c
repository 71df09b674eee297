#include "support/diagnostic.h"

#include <utf8proc.h>

#include "support/source.h"

// A long line is cut to this many characters before the place, and columns in all.
enum { SHOWN_BEFORE = 50, SHOWN_COLUMNS = 110, TAB_COLUMNS = 4 };

#define BOLD "\033[1m"
#define RED "\033[1;31m"
#define GREEN "\033[1;32m"
#define CYAN "\033[1;36m"
#define MARGIN "    "
#define ELLIPSIS "..."

static void style(Text *text, bool colour, const char *code) {
    text_add(text, colour ? code : "");
}

static void unstyle(Text *text, bool colour) {
    style(text, colour, "\033[0m");
}

void span_print_location(Text *text, Span span) {
    Position position = span_position(span);
    text_format(text, "%s:%zu:%zu", span.source->name, position.line, position.column);
}

// One source line on its way to a terminal.
typedef struct {
    Text *text;
    const Source *source;
    size_t offset, column;
} Excerpt;

static bool at_line_end(const Excerpt *excerpt) {
    char byte = excerpt->source->text[excerpt->offset];
    return byte == '\n' || byte == '\0';
}

// Tabs become spaces and control characters are replaced, so that the columns are known.
static void show_character(Excerpt *excerpt) {
    size_t size = 0;
    int32_t character = (int32_t)source_character(excerpt->source, excerpt->offset, &size);
    utf8proc_category_t category = utf8proc_category(character);
    size_t width = 1;
    if (character == '\t') {
        width = TAB_COLUMNS - excerpt->column % TAB_COLUMNS;
        text_repeat(excerpt->text, ' ', width);
    } else if (category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CF) {
        text_add(excerpt->text, "\uFFFD");
    } else {
        width = (size_t)utf8proc_charwidth(character);
        text_add_bytes(excerpt->text, excerpt->source->text + excerpt->offset, size);
    }
    excerpt->offset += size;
    excerpt->column += width;
}

// Stops early at the end of the line, or of the room. Returns the column reached.
static size_t show_until(Excerpt *excerpt, size_t end, size_t last_column) {
    size_t most_bytes = excerpt->offset + 4 * SHOWN_COLUMNS; // some characters take no column
    while (excerpt->offset < end && excerpt->offset < most_bytes && excerpt->column < last_column &&
           !at_line_end(excerpt)) {
        show_character(excerpt);
    }
    return excerpt->column;
}

static Excerpt start_excerpt(Text *text, Span span) {
    const char *bytes = span.source->text;
    Excerpt excerpt = {text, span.source, span.start, 0};
    size_t before = span_position(span).column - 1;
    size_t shown = before > SHOWN_COLUMNS - 10 ? SHOWN_BEFORE : before;
    for (size_t count = 0; count < shown;) {
        count += !source_continues_character(bytes[--excerpt.offset]);
    }
    text_add(text, MARGIN);
    if (shown < before) {
        text_add(text, ELLIPSIS);
        excerpt.column = sizeof ELLIPSIS - 1;
    }
    return excerpt;
}

void span_print_excerpt(Text *text, Span span, bool colour) {
    Excerpt excerpt = start_excerpt(text, span);
    size_t first = show_until(&excerpt, span.start, SIZE_MAX);
    size_t room = first + 10 > SHOWN_COLUMNS ? first + 10 : SHOWN_COLUMNS;
    size_t end = show_until(&excerpt, span.start + span.length, room);
    show_until(&excerpt, SIZE_MAX, room);
    text_add(text, at_line_end(&excerpt) ? "\n" MARGIN : ELLIPSIS "\n" MARGIN);
    text_repeat(text, ' ', first);
    style(text, colour, GREEN);
    text_add_char(text, '^');
    text_repeat(text, '~', end > first ? end - first - 1 : 0);
    unstyle(text, colour);
    text_add_char(text, '\n');
}

static void print_labelled(Text *text, bool colour, const char *code, const char *label,
                           const char *message) {
    style(text, colour, code);
    text_format(text, "%s:", label);
    unstyle(text, colour);
    text_format(text, " %s\n", message);
}

void diagnostic_print(Text *text, const Diagnostic *diagnostic, bool colour) {
    Span span = diagnostic->span;
    if (span.source) {
        style(text, colour, BOLD);
        span_print_location(text, span);
        text_add(text, ": ");
    }
    static const char *const labels[] = {
        [SEVERITY_ERROR] = "error", [SEVERITY_WARNING] = "warning", [SEVERITY_NOTE] = "note"};
    bool is_error = diagnostic->severity == SEVERITY_ERROR;
    print_labelled(text, colour, is_error ? RED : CYAN, labels[diagnostic->severity],
                   diagnostic->message);
    if (span.source) {
        span_print_excerpt(text, span, colour);
    }
    if (diagnostic->help) {
        print_labelled(text, colour, CYAN, "help", diagnostic->help);
    }
}

const char *diagnostic_shorten(Arena *arena, const char *bytes, size_t length, size_t limit) {
    if (length <= limit) {
        return arena_string(arena, bytes, length);
    }
    while (limit > 0 && source_continues_character(bytes[limit])) {
        limit--;
    }
    return format_string(arena, "%.*s" ELLIPSIS, (int)limit, bytes);
}
