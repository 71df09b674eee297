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

static void print_forall(TypePrinter *printer, const Type *type) {
    guard_check_stack();
    Spelling *stem = spelling_of(printer, type->forall.name);
    Spelling before = *stem;
    const char *name = claim(printer, type->forall.name, printer->names.count, type->reach);
    PUSH(printer->text.arena, &printer->names, name);
    text_format(&printer->text, " %s", name);
    if (type->forall.body->kind == TYPE_FORALL) {
        print_forall(printer, type->forall.body);
    } else {
        text_add(&printer->text, ". ");
        print(printer, type->forall.body);
    }
    printer->names.count--;
    spelling_of(printer, name)->taken = false;
    *stem = before;
}

static void print_function(TypePrinter *printer, const Type *type) {
    const Type *input = type->function.input;
    bool reaches_right = input->kind == TYPE_FUNCTION || input->kind == TYPE_FORALL;
    text_add(&printer->text, reaches_right ? "(" : "");
    print(printer, input);
    text_add(&printer->text, reaches_right ? ") -> " : " -> ");
    print(printer, type->function.output);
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
        print_forall(printer, type);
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
