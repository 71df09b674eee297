#include <assert.h>

#include "core/type.h"
#include "support/diagnostic.h"
#include "support/guard.h"
#include "support/map.h"
#include "support/vector.h"

enum { DESCRIBED_BYTES = 300, WRITTEN_BYTES = 16 << 20 };

typedef struct {
    size_t index;  // in TypePrinter.names, of the variable that has this name
    size_t suffix; // the last number tried after it
    bool taken;
} Spelling;

typedef struct {
    Text text;
    size_t limit;
    VECTOR(const char *) names; // outermost first
    Map spellings;
} TypePrinter;

static void print(TypePrinter *printer, const Type *type);

static Spelling *spelling_of(TypePrinter *printer, const char *name) {
    Spelling *spelling = map_get_string(&printer->spellings, name);
    if (!spelling) {
        spelling = NEW(printer->text.arena, Spelling);
        map_put_string(printer->text.arena, &printer->spellings, name, spelling);
    }
    return spelling;
}

// Takes the name, or a numbered form of it if it belongs to one of the `needed` nearest variables.
static const char *claim(TypePrinter *printer, const char *name, size_t index, size_t needed) {
    Spelling *stem = spelling_of(printer, name), *spelling = stem;
    const char *chosen = name;
    while (spelling->taken && spelling->index + needed >= printer->names.count) {
        chosen = format_string(printer->text.arena, "%s%zu", name, ++stem->suffix);
        spelling = spelling_of(printer, chosen);
    }
    spelling->taken = true;
    spelling->index = index;
    return chosen;
}

// After its `forall` or `rec`.
static void print_binder(TypePrinter *printer, const Type *type) {
    guard_check_stack();
    const char *given = type->kind == TYPE_FORALL ? type->forall.name : type->data.name;
    const Type *body = type_part(type, 0);
    Spelling *stem = spelling_of(printer, given);
    Spelling before = *stem;
    const char *name = claim(printer, given, printer->names.count, type->reach);
    PUSH(printer->text.arena, &printer->names, name);
    text_format(&printer->text, " %s", name);
    if (type->kind == TYPE_FORALL && body->kind == TYPE_FORALL) {
        print_binder(printer, body);
    } else {
        text_add(&printer->text, ". ");
        print(printer, body);
    }
    printer->names.count--;
    spelling_of(printer, name)->taken = false;
    *stem = before;
}

static bool is_data(const Type *type, DataForm form) {
    return type->kind == TYPE_DATA && type->data.form == form;
}

// In parentheses if it reaches to the right, or if it is a union where none may stand.
static void print_operand(TypePrinter *printer, const Type *type, bool takes_union) {
    bool is_loose = type->kind == TYPE_FUNCTION || type->kind == TYPE_FORALL ||
                    is_data(type, DATA_RECURSIVE) || (is_data(type, DATA_UNION) && !takes_union);
    text_add(&printer->text, is_loose ? "(" : "");
    print(printer, type);
    text_add(&printer->text, is_loose ? ")" : "");
}

static void print_function(TypePrinter *printer, const Type *type) {
    print_operand(printer, type->function.input, true);
    text_add(&printer->text, " -> ");
    print(printer, type->function.output);
}

static void print_data(TypePrinter *printer, const Type *type) {
    const char *word = data_form_word(type->data.form);
    if (is_data(type, DATA_RECURSIVE)) {
        text_add(&printer->text, "rec");
        print_binder(printer, type);
    } else if (is_data(type, DATA_ONE_ATOM)) {
        text_format(&printer->text, "'%s", type->data.name);
    } else {
        text_add(&printer->text, word ? word : "");
        for (size_t i = 0; i < type->data.count; i++) {
            text_add(&printer->text, word ? " " : i > 0 ? " | " : "");
            print_operand(printer, type->data.parts[i], false);
        }
    }
}

static void print_tuple(TypePrinter *printer, const Type *type) {
    text_add(&printer->text, "(");
    for (size_t i = 0; i < type->tuple.count; i++) {
        text_add(&printer->text, i > 0 ? ", " : "");
        print(printer, type->tuple.items[i]);
    }
    text_add(&printer->text, type->tuple.count == 1 ? ",)" : ")");
}

static void print(TypePrinter *printer, const Type *type) {
    guard_check_stack();
    if (printer->text.length > printer->limit) {
        return;
    }
    switch (type->kind) {
    case TYPE_INTEGER:
        text_add(&printer->text, "int");
        break;
    case TYPE_VARIABLE:
        assert(type->index < printer->names.count);
        text_add(&printer->text, printer->names.items[printer->names.count - 1 - type->index]);
        break;
    case TYPE_FUNCTION:
        print_function(printer, type);
        break;
    case TYPE_FORALL:
        text_add(&printer->text, "forall");
        print_binder(printer, type);
        break;
    case TYPE_DATA:
        print_data(printer, type);
        break;
    case TYPE_TUPLE:
        print_tuple(printer, type);
        break;
    }
}

static const char *show(Arena *arena, const Type *type, const char *const *names, size_t count,
                        size_t limit) {
    Arena *scratch = arena_new();
    TypePrinter printer = {.text.arena = scratch, .limit = limit};
    for (size_t i = 0; i < count; i++) {
        PUSH(scratch, &printer.names, names[i]);
    }
    for (size_t i = count; i-- > 0;) {
        printer.names.items[i] = claim(&printer, names[i], i, count);
    }
    print(&printer, type);
    const char *result =
        diagnostic_shorten(arena, text_string(&printer.text), printer.text.length, limit);
    arena_free(scratch);
    return result;
}

const char *type_string(Arena *arena, const Type *type) {
    return show(arena, type, NULL, 0, WRITTEN_BYTES);
}

const char *type_describe(Arena *arena, const Type *type, const char *const *names, size_t count) {
    return show(arena, type, names, count, DESCRIBED_BYTES);
}
