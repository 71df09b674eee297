// Writes codes as functions of the IR.
//
// λ programs often give a function more arguments than it has parameters. A list `xs` is tested by
// `xs (\h t _. …) empty`, where `xs` is `\z. z h t`. So a small code is specialized: it gets a
// copy for each number of arguments, whose last call passes the extra ones along, and no partial
// application is made.
#include "backend/lazy/code.h"

// A code's size is the number of its statements and operands.
enum {
    LARGEST_INLINED = 16,
    DEEPEST_INLINING = 4,
    LARGEST_SPECIALIZED = 8,
    MOST_SPECIALIZED_CODES = 4000,
};

// A value of the IR, with its code if it is a known function, and its contents if it is static.
typedef struct Tracked {
    IrValue *word;
    const LazyCode *code;
    const LazyStatic *closure;
} Tracked;

typedef struct {
    Tracked *items;
    size_t count;
} Call; // a callee and its arguments

typedef struct {
    LazyUnit *lazy;
    Arena *scratch;
    const LazyCode *code;
    Function *function;
    IrValue *kept;         // a root from which the collector finds the code's descriptor
    bool needs_black_hole; // it is a thunk, and has made no call yet
} Writer;

// What the operands of a code stand for, in one copy of its body.
typedef struct {
    Tracked self;
    Tracked *captured, *locals;
} Activation;

static size_t size_of(const LazyCode *code) {
    size_t size = code->body.count;
    for (size_t i = 0; i < code->body.count; i++) {
        size += code->body.items[i].operands.count;
    }
    return size;
}

static const LazyCode *if_function(const LazyCode *code) {
    return code && code->arity > 0 ? code : NULL;
}

static Tracked track_static(const LazyUnit *lazy, LazyOperand operand) {
    const LazyStatic *closure = &lazy->statics.items[operand.index];
    return (Tracked){closure->address, if_function(closure->code), closure};
}

static Tracked read_operand(const Writer *writer, const Activation *activation,
                            LazyOperand operand) {
    switch (operand.kind) {
    case OPERAND_SELF:
        return activation->self;
    case OPERAND_CAPTURED:
        return activation->captured[operand.index];
    case OPERAND_LOCAL:
        return activation->locals[operand.index];
    case OPERAND_STATIC:
        break;
    }
    return track_static(writer->lazy, operand);
}

// Closures

// Makes the closures of the statements from `first` on that form one group, and returns how many.
static size_t add_closures(Writer *writer, Activation *activation, const LazyStatement *first,
                           Tracked *results) {
    Unit *unit = writer->lazy->unit;
    writer->kept = writer->kept ? writer->kept : writer->function->parameters.items[0];
    IrInstruction *allocate = body_add(unit, &writer->function->body, OP_ALLOCATE, 0, NULL);
    size_t count = 0;
    do {
        results[count] = (Tracked){result_of(unit, allocate), if_function(first[count].code), NULL};
    } while (first[count++].kind == STATEMENT_MAKE_WITH);
    for (size_t i = 0; i < count; i++) {
        LazyOperands captured = first[i].operands;
        results[i].word->word = allocate->operands.count * sizeof(Word) + TAG_FUNCTION;
        PUSH(unit->arena, &allocate->operands, first[i].code->descriptor);
        for (size_t j = 0; j + 1 < lazy_closure_words(first[i].code); j++) {
            PUSH(unit->arena, &allocate->operands,
                 j < captured.count ? read_operand(writer, activation, captured.items[j]).word
                                    : word_value(unit, 0));
        }
    }
    return count;
}

// Calls

// While a code runs, its descriptor must be reachable, or the collector would drop the values of
// the static thunks that it mentions. The running closure serves for that until the first call.
// After that it would keep its captured values too long, so the descriptor itself is the root.
static void prepare_for_call(Writer *writer, bool is_tail) {
    Unit *unit = writer->lazy->unit;
    IrBody *body = &writer->function->body;
    if (writer->needs_black_hole) {
        lazy_add_black_hole(writer->lazy, body, writer->function);
        writer->needs_black_hole = false;
    }
    bool keeps_closure = writer->kept == writer->function->parameters.items[0];
    if (keeps_closure || (is_tail && writer->kept)) {
        ADD(unit, body, OP_KEEP, writer->kept);
    }
    if (!is_tail && (keeps_closure || !writer->kept)) {
        writer->kept = result_of(unit, ADD(unit, body, OP_MOVE, writer->code->descriptor));
    }
}

static Tracked add_one_call(Writer *writer, Call call, bool is_tail) {
    Unit *unit = writer->lazy->unit;
    IrBody *body = &writer->function->body;
    IrValue *words[1 + LAZY_MOST_ARGUMENTS];
    for (size_t i = 0; i < call.count; i++) {
        words[i] = call.items[i].word;
    }
    prepare_for_call(writer, is_tail);
    if (call.count == 1 && is_tail) {
        ADD(unit, body, OP_RETURN, words[0]);
        return (Tracked){0};
    }
    Opcode opcode = is_tail ? OP_TAIL_CALL : OP_CALL;
    const LazyCode *code = call.items[0].code;
    IrValue *entry = code ? code_value(unit, code->entries[call.count - 1])
                          : lazy_add_entry_load(unit, body, words[0], call.count - 1);
    IrInstruction *instruction =
        add_call_of(unit, body, opcode, entry, (IrValues){.items = words, .count = call.count});
    return (Tracked){.word = is_tail ? NULL : result_of(unit, instruction)};
}

static Tracked add_body(Writer *writer, const LazyCode *code, Call call, bool is_tail,
                        size_t depth);

static bool is_inlined(const Writer *writer, Call call, size_t depth) {
    const LazyCode *code = call.items[0].code;
    return code && code->arity < call.count && code != writer->code && depth < DEEPEST_INLINING &&
           code->body.count <= LARGEST_INLINED && size_of(code) <= LARGEST_INLINED;
}

static Tracked add_call(Writer *writer, Call call, bool is_tail, size_t depth) {
    for (;;) {
        const LazyCode *code = call.items[0].code;
        if (is_inlined(writer, call, depth)) {
            return add_body(writer, code, call, is_tail, depth + 1);
        }
        size_t most = code && !code->is_specialized ? code->arity : LAZY_MOST_ARGUMENTS;
        if (call.count - 1 <= most) {
            return add_one_call(writer, call, is_tail);
        }
        call.items[most] = add_one_call(writer, (Call){call.items, 1 + most}, false);
        call = (Call){call.items + most, call.count - most};
    }
}

// Bodies

static Activation activate(Writer *writer, const LazyCode *code, Call call) {
    Activation activation = {call.items[0],
                             NEW_ARRAY(writer->scratch, Tracked, code->capture_count),
                             NEW_ARRAY(writer->scratch, Tracked, code->arity + code->body.count)};
    for (size_t i = 0; i < code->capture_count; i++) {
        const LazyStatic *closure = activation.self.closure;
        activation.captured[i] =
            closure ? track_static(writer->lazy, closure->captured.items[i])
                    : (Tracked){.word = lazy_add_load(writer->lazy->unit, &writer->function->body,
                                                      activation.self.word, 1 + i)};
    }
    for (size_t i = 0; i < code->arity; i++) {
        activation.locals[i] = call.items[1 + i];
    }
    return activation;
}

static Call read_call(Writer *writer, const Activation *activation, LazyStatement statement,
                      Call extra) {
    size_t own = statement.operands.count;
    Call call = {NEW_ARRAY(writer->scratch, Tracked, own + extra.count), own + extra.count};
    for (size_t i = 0; i < call.count; i++) {
        call.items[i] = i < own ? read_operand(writer, activation, statement.operands.items[i])
                                : extra.items[i - own];
    }
    call.items[0].code = statement.code ? statement.code : call.items[0].code;
    return call;
}

static Tracked add_body(Writer *writer, const LazyCode *code, Call call, bool is_tail,
                        size_t depth) {
    Activation activation = activate(writer, code, call);
    for (size_t i = 0; i + 1 < code->body.count;) {
        const LazyStatement *statement = &code->body.items[i];
        Tracked *result = &activation.locals[code->arity + i];
        if (statement->kind == STATEMENT_CALL) {
            *result = add_call(writer, read_call(writer, &activation, *statement, (Call){0}), false,
                               depth);
            i++;
        } else {
            i += add_closures(writer, &activation, statement, result);
        }
    }
    Call extra = {call.items + 1 + code->arity, call.count - 1 - code->arity};
    Call last = read_call(writer, &activation, LAST(&code->body), extra);
    return last.count == 1 && !is_tail ? last.items[0] : add_call(writer, last, is_tail, depth);
}

static void write_function(Writer writer, Function *function, size_t argument_count) {
    Tracked parameters[1 + LAZY_MOST_ARGUMENTS] = {0};
    for (size_t i = 0; i <= argument_count; i++) {
        parameters[i].word = function->parameters.items[i];
    }
    parameters[0].code = if_function(writer.code);
    writer.function = function;
    writer.needs_black_hole = writer.code->arity == 0;
    add_body(&writer, writer.code, (Call){parameters, 1 + argument_count}, true, 0);
}

// Entries

static bool has_body_for(const LazyCode *code, size_t count) {
    return code->arity > 0 &&
           (count == code->arity || (count > code->arity && code->is_specialized));
}

// The copies multiply a code's size by up to eight. So a huge program gets them only for its
// smallest codes, which are its constructors and selectors.
static void choose_specialized(LazyUnit *lazy) {
    size_t budget = MOST_SPECIALIZED_CODES;
    for (size_t size = 1; size <= LARGEST_SPECIALIZED; size++) {
        for (size_t i = 0; budget > 0 && i < lazy->codes.count; i++) {
            LazyCode *code = lazy->codes.items[i];
            if (code->arity > 0 && size_of(code) == size) {
                code->is_specialized = true;
                budget--;
            }
        }
    }
}

static void declare_entries(LazyUnit *lazy, LazyCode *code) {
    if (code->arity == 0 && code != lazy->indirection) {
        code->run = function_of_words(lazy->unit, code->name, 2);
    }
    for (size_t i = 0; i <= LAZY_MOST_ARGUMENTS; i++) {
        code->entries[i] = has_body_for(code, i) ? function_of_words(lazy->unit, code->name, 1 + i)
                                                 : lazy_stub(lazy, code, i);
    }
}

void lazy_write_codes(LazyUnit *lazy) {
    choose_specialized(lazy);
    for (size_t i = 0; i < lazy->codes.count; i++) {
        declare_entries(lazy, lazy->codes.items[i]);
    }
    Arena *scratch = arena_new();
    for (size_t i = 0; i < lazy->codes.count; i++) {
        const LazyCode *code = lazy->codes.items[i];
        Writer writer = {.lazy = lazy, .scratch = scratch, .code = code};
        if (code->run && code->body.count > 0) {
            write_function(writer, code->run, 0);
        }
        for (size_t count = 1; count <= LAZY_MOST_ARGUMENTS; count++) {
            if (has_body_for(code, count)) {
                write_function(writer, code->entries[count], count);
            }
        }
    }
    arena_free(scratch);
}
