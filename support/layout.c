#include "support/layout.h"

enum { LINE_WIDTH = 100, DEEPEST_INDENT = 48 };

typedef enum { MARK_OPEN, MARK_CLOSE, MARK_BREAK } MarkKind;

typedef struct LayoutMark {
    size_t offset;   // in the flat text
    size_t position; // the same, but each BREAK_ALWAYS counts as a full line
    uint16_t width;  // of the text that has to fit, up to LINE_WIDTH + 1
    uint8_t kind, break_kind, indent;
} LayoutMark;

static void add_mark(Layout *layout, LayoutMark mark) {
    if (!layout->one_line) {
        mark.offset = layout->flat.length;
        mark.position = mark.offset + layout->forced * LINE_WIDTH;
        PUSH(layout->flat.arena, &layout->marks, mark);
    }
}

void layout_open(Layout *layout, unsigned indent) {
    add_mark(layout, (LayoutMark){.kind = MARK_OPEN, .indent = (uint8_t)indent});
}

void layout_close(Layout *layout) {
    add_mark(layout, (LayoutMark){.kind = MARK_CLOSE});
}

void layout_break(Layout *layout, BreakKind kind) {
    add_mark(layout, (LayoutMark){.kind = MARK_BREAK, .break_kind = kind});
    layout->forced += kind == BREAK_ALWAYS;
    text_add_char(&layout->flat, ' ');
}

// A group or a break reaches to the next break that is not inside it. Going backwards, that is the
// one last seen in the enclosing group.
static void measure(Layout *layout) {
    VECTOR(size_t) next_breaks = {0};
    PUSH(layout->flat.arena, &next_breaks, layout->flat.length + layout->forced * LINE_WIDTH);
    for (size_t i = layout->marks.count; i-- > 0;) {
        LayoutMark *mark = &layout->marks.items[i];
        if (mark->kind == MARK_CLOSE) {
            PUSH(layout->flat.arena, &next_breaks, LAST(&next_breaks));
            continue;
        }
        next_breaks.count -= mark->kind == MARK_OPEN;
        size_t width = LAST(&next_breaks) - mark->position;
        mark->width = (uint16_t)(width > LINE_WIDTH ? LINE_WIDTH + 1 : width);
        if (mark->kind == MARK_BREAK) {
            LAST(&next_breaks) = mark->position;
        }
    }
}

typedef struct {
    size_t indent;
    bool fits;
} Group;

typedef struct {
    Text *text;
    size_t copied; // of the flat text
    size_t column, line_indent;
} Page;

static void copy_until(Page *page, const Layout *layout, size_t offset) {
    text_add_bytes(page->text, text_string(&layout->flat) + page->copied, offset - page->copied);
    page->column += offset - page->copied;
    page->copied = offset;
}

static void start_line(Page *page, size_t indent) {
    page->column = page->line_indent = indent < DEEPEST_INDENT ? indent : DEEPEST_INDENT;
    page->copied++; // the break's space
    text_add_char(page->text, '\n');
    text_repeat(page->text, ' ', page->column);
}

void layout_render(Layout *layout, Text *text) {
    measure(layout);
    Page page = {.text = text};
    VECTOR(Group) groups = {0};
    PUSH(layout->flat.arena, &groups, (Group){0});
    for (size_t i = 0; i < layout->marks.count; i++) {
        const LayoutMark *mark = &layout->marks.items[i];
        copy_until(&page, layout, mark->offset);
        bool fits = page.column + mark->width <= LINE_WIDTH;
        if (mark->kind == MARK_OPEN) {
            PUSH(layout->flat.arena, &groups, (Group){page.line_indent + mark->indent, fits});
        } else if (mark->kind == MARK_CLOSE) {
            groups.count--;
        } else if (!(mark->break_kind == BREAK_IF_NEEDED ? fits : LAST(&groups).fits)) {
            start_line(&page, LAST(&groups).indent);
        }
    }
    copy_until(&page, layout, layout->flat.length);
}
