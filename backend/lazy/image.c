// Lays out the static data of a lazy program: descriptors, static closures, and its LazyProgram.
#include "backend/lazy/code.h"

#include "backend/lower/constants.h"

size_t lazy_closure_words(const LazyCode *code) {
    return 1 + (code->capture_count > 0 ? code->capture_count : 1);
}

// A descriptor begins with its own address, so it serves as a closure that captures nothing.
static bool is_own_descriptor(const LazyStatic *closure) {
    return closure->code->arity > 0 && closure->captured.count == 0;
}

static IrValue *address_of(const LazyUnit *lazy, LazyOperand operand) {
    return lazy->statics.items[operand.index].address;
}

// Counts the descriptors and static closures that the code mentions, and adds them if `is_added`.
static size_t list_references(LazyUnit *lazy, const LazyCode *code, bool is_added) {
    size_t count = 0;
    for (size_t i = 0; i < code->body.count; i++) {
        LazyStatement statement = code->body.items[i];
        count += statement.code != NULL;
        if (statement.code && is_added) {
            add_static(lazy->unit, statement.code->descriptor);
        }
        for (size_t j = 0; j < statement.operands.count; j++) {
            bool is_static = statement.operands.items[j].kind == OPERAND_STATIC;
            count += is_static;
            if (is_static && is_added) {
                add_static(lazy->unit, address_of(lazy, statement.operands.items[j]));
            }
        }
    }
    return count;
}

static void assign_addresses(LazyUnit *lazy) {
    size_t next = 0;
    for (size_t i = 0; i < lazy->codes.count; i++) {
        LazyCode *code = lazy->codes.items[i];
        code->descriptor = static_address(lazy->unit, next, 0);
        code->descriptor->is_address = true;
        next += LAZY_REFERENCES + 1 + list_references(lazy, code, false);
    }
    for (size_t i = 0; i < lazy->statics.count; i++) {
        LazyStatic *closure = &lazy->statics.items[i];
        size_t descriptor = closure->code->descriptor->word / sizeof(Word);
        closure->address = static_address(
            lazy->unit, is_own_descriptor(closure) ? descriptor : next, TAG_FUNCTION);
        next += is_own_descriptor(closure) ? 0 : lazy_closure_words(closure->code);
    }
}

static void add_descriptor(LazyUnit *lazy, const LazyCode *code, IrValue **code_values) {
    add_static(lazy->unit, code->descriptor);
    add_static_word(lazy->unit, lazy_closure_words(code));
    if (code->run) {
        add_static(lazy->unit, code_values[code->run->index]);
    } else {
        add_static_word(lazy->unit, code == lazy->indirection ? LAZY_HAS_RUN : 0);
    }
    for (size_t i = 0; i < LENGTH(code->entries); i++) {
        add_static(lazy->unit, code_values[code->entries[i]->index]);
    }
    add_static_word(lazy->unit, list_references(lazy, code, false));
    list_references(lazy, code, true);
}

static void add_closure(LazyUnit *lazy, const LazyStatic *closure) {
    add_static(lazy->unit, closure->code->descriptor);
    for (size_t i = 0; i < closure->captured.count; i++) {
        add_static(lazy->unit, address_of(lazy, closure->captured.items[i]));
    }
    if (closure->captured.count == 0) {
        add_static_word(lazy->unit, 0);
    }
}

static void add_statics(LazyUnit *lazy) {
    Functions functions = lazy->unit->functions;
    IrValue **code_values = NEW_ARRAY(lazy->arena, IrValue *, functions.count);
    for (size_t i = 0; i < functions.count; i++) {
        code_values[i] = code_value(lazy->unit, functions.items[i]);
    }
    for (size_t i = 0; i < lazy->codes.count; i++) {
        add_descriptor(lazy, lazy->codes.items[i], code_values);
    }
    for (size_t i = 0; i < lazy->statics.count; i++) {
        if (!is_own_descriptor(&lazy->statics.items[i])) {
            add_closure(lazy, &lazy->statics.items[i]);
        }
    }
}

// In the order of the fields of LazyProgram.
static void add_program(LazyUnit *lazy) {
    Unit *unit = lazy->unit;
    unit->lazy = next_static(unit, 0);
    IrValue *fields[] = {
        word_value(unit, unit->io.mode),
        word_value(unit, unit->texts.length),
        word_value(unit, unit->io.input_length),
        static_address(unit, 0, 0),
        lazy->indirection->descriptor,
        lazy->black_hole->descriptor,
        lazy->cell->descriptor,
        lazy->unread->descriptor,
        lazy->variable->descriptor,
        lazy->application->descriptor,
        address_of(lazy, lazy->bits[0]),
        address_of(lazy, lazy->bits[1]),
        address_of(lazy, lazy->twice),
        address_of(lazy, lazy->twice_and_one),
    };
    _Static_assert(LENGTH(fields) * sizeof(Word) == offsetof(LazyProgram, items),
                   "a word for each");
    values_append(unit, &unit->statics, LENGTH(fields), fields);
    lazy_write_input(lazy, next_static(unit, 0));
    for (size_t i = 0; i < LENGTH(lazy->items); i++) {
        add_static(unit, address_of(lazy, lazy->items[i]));
    }
    text_add_bytes(&unit->texts, unit->io.input_length ? unit->io.input : "",
                   unit->io.input_length);
}

void lower_lazy_program(Unit *unit, const Term *term) {
    LazyUnit lazy = {.unit = unit, .arena = arena_new()};
    lazy_add_builtins(&lazy);
    LazyOperand start = lazy_convert(&lazy, term);
    assign_addresses(&lazy);
    lazy_write_codes(&lazy);
    lazy_write_black_hole(&lazy);
    add_statics(&lazy);
    add_program(&lazy);
    unit->functions.items[0]->closure = address_of(&lazy, start);
    // LLVM finds little to improve in such code, and would take most of the time of a compile.
    for (size_t i = 0; i < unit->functions.count; i++) {
        unit->functions.items[i]->tier = TIER_LAZY;
    }
    arena_free(lazy.arena);
}
