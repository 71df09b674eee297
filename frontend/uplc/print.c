// Scripts, terms and constants in the text syntax.
#include <inttypes.h>
#include <string.h>
#include <utf8proc.h>

#include "frontend/uplc/uplc.h"
#include "frontend/uplc/value.h"
#include "support/guard.h"
#include "support/layout.h"

enum { INDENT = 2 };

static void print_type(Text *text, const Element *type) {
    guard_check_stack();
    if (type->kind == ELEMENT_ATOM) {
        text_add(text, type->atom);
        return;
    }
    for (size_t i = 0; i < type->count; i++) {
        text_add_char(text, i == 0 ? '(' : ' ');
        print_type(text, type->items[i]);
    }
    text_add_char(text, ')');
}

static bool is_visible(int32_t character) {
    utf8proc_category_t category = utf8proc_category(character);
    return category != UTF8PROC_CATEGORY_CC && category != UTF8PROC_CATEGORY_CF &&
           category != UTF8PROC_CATEGORY_ZL && category != UTF8PROC_CATEGORY_ZP &&
           category != UTF8PROC_CATEGORY_CN;
}

static void print_string(Text *text, const char *atom) {
    static const char special[] = "\"\\\n\t\r", letters[] = "\"\\ntr";
    Bytes contents = atom_decode(text->arena, atom);
    text_add_char(text, '"');
    bool after_number = false;
    for (size_t at = 0; at < contents.length;) {
        int32_t character = 0;
        ptrdiff_t size =
            utf8proc_iterate(contents.items + at, (ptrdiff_t)(contents.length - at), &character);
        if (size < 0) {
            size = 1;
            character = SOURCE_BAD_CHARACTER;
        }
        const char *escape = character > 0 && character < 0x80 ? strchr(special, character) : NULL;
        // A digit would continue the number of the escape before it.
        after_number = !escape && (!is_visible(character) || character == SOURCE_BAD_CHARACTER ||
                                   (after_number && character >= '0' && character <= '9'));
        if (escape) {
            text_format(text, "\\%c", letters[escape - special]);
        } else if (after_number) {
            text_format(text, "\\%d", character);
        } else {
            text_add_bytes(text, (const char *)contents.items + at, (size_t)size);
        }
        at += (size_t)size;
    }
    text_add_char(text, '"');
}

static void print_constant(Layout *layout, const Element *constant);

static void print_items(Layout *layout, const Element *items) {
    layout_open(layout, INDENT);
    text_add_char(&layout->flat, '[');
    for (; items->count > 0; items = items->items[1]) {
        print_constant(layout, items->items[0]);
        if (items->items[1]->count > 0) {
            text_add_char(&layout->flat, ',');
            layout_break(layout, BREAK_IF_NEEDED);
        }
    }
    text_add_char(&layout->flat, ']');
    layout_close(layout);
}

static void print_data(Layout *layout, const Element *data) {
    const Element *payload = data->items[1];
    text_format(&layout->flat, "%s ", uplc_tag(data));
    if (uplc_is(data, "Constr")) {
        print_constant(layout, payload->items[0]);
        text_add_char(&layout->flat, ' ');
        payload = payload->items[1];
    }
    (payload->kind == ELEMENT_TUPLE ? print_items : print_constant)(layout, payload);
}

static void print_constant(Layout *layout, const Element *constant) {
    guard_check_stack();
    Text *text = &layout->flat;
    switch (uplc_kind_of(constant)) {
    case UPLC_TYPE_INTEGER:
        integer_print(text, constant->integer);
        break;
    case UPLC_TYPE_BYTES:
    case UPLC_TYPE_BOOL:
        text_add(text, constant->atom);
        break;
    case UPLC_TYPE_STRING:
        print_string(text, constant->atom);
        break;
    case UPLC_TYPE_UNIT:
        text_add(text, "()");
        break;
    case UPLC_TYPE_LIST:
    case UPLC_TYPE_ARRAY:
    case UPLC_TYPE_VALUE:
        print_items(layout, constant->items[2]);
        break;
    case UPLC_TYPE_PAIR:
        text_add_char(text, '(');
        print_constant(layout, constant->items[1]);
        text_add(text, ", ");
        print_constant(layout, constant->items[2]);
        text_add_char(text, ')');
        break;
    case UPLC_TYPE_DATA:
        print_data(layout, constant);
        break;
    case UPLC_TYPE_G1:
    case UPLC_TYPE_G2:
    case UPLC_TYPE_MILLER_LOOP:
        text_format(text, "0x%s", constant->items[2]->atom + 1);
        break;
    case UPLC_TYPE_NONE:
        UNREACHABLE();
    }
}

static void print_term(Layout *layout, const UplcTerm *term);

// What follows the keyword, before any children.
static void print_attribute(Layout *layout, const UplcTerm *term) {
    Text *text = &layout->flat;
    if (term->kind == UPLC_LAMBDA) {
        text_format(text, " %s", term->variable->name);
    } else if (term->kind == UPLC_BUILTIN) {
        text_format(text, " %s", term->builtin->name);
    } else if (term->kind == UPLC_CONSTR) {
        text_format(text, " %" PRIu64, term->tag);
    } else if (term->kind == UPLC_CONSTANT) {
        bool is_data = uplc_kind_of(term->constant) == UPLC_TYPE_DATA;
        text_add_char(text, ' ');
        print_type(text, uplc_type_of(text->arena, term->constant));
        text_add(text, is_data ? " (" : " ");
        print_constant(layout, term->constant);
        text_add(text, is_data ? ")" : "");
    }
}

static void print_term(Layout *layout, const UplcTerm *term) {
    guard_check_stack();
    Text *text = &layout->flat;
    if (term->kind == UPLC_VARIABLE) {
        text_add(text, term->variable->name);
        return;
    }
    layout_open(layout, INDENT);
    UplcTerms rest = {(const UplcTerm **)term->children, term->count, 0};
    if (term->kind == UPLC_APPLY) {
        text_add_char(text, '[');
        print_term(layout, uplc_split_call(text->arena, term, &rest));
    } else {
        text_format(text, "(%s", uplc_keyword(term->kind));
        print_attribute(layout, term);
    }
    for (size_t i = 0; i < rest.count; i++) {
        layout_break(layout, BREAK_WITH_GROUP);
        print_term(layout, rest.items[i]);
    }
    text_add_char(text, term->kind == UPLC_APPLY ? ']' : ')');
    layout_close(layout);
}

static const char *render(Layout *layout) {
    Text text = {.arena = layout->flat.arena};
    layout_render(layout, &text);
    return text_string(&text);
}

const char *uplc_script_text(Arena *arena, const UplcScript *script) {
    Layout layout = {.flat.arena = arena};
    UplcVersion version = script->version;
    layout_open(&layout, INDENT);
    text_format(&layout.flat, "(program %" PRIu64 ".%" PRIu64 ".%" PRIu64, version.major,
                version.minor, version.patch);
    layout_break(&layout, BREAK_WITH_GROUP);
    print_term(&layout, script->term);
    text_add_char(&layout.flat, ')');
    layout_close(&layout);
    return render(&layout);
}

const char *uplc_term_text(Arena *arena, const UplcTerm *term) {
    Layout layout = {.flat.arena = arena, .one_line = true};
    print_term(&layout, term);
    return render(&layout);
}

const char *uplc_constant_text(Arena *arena, const Element *constant) {
    Layout layout = {.flat.arena = arena, .one_line = true};
    print_constant(&layout, constant);
    return render(&layout);
}
