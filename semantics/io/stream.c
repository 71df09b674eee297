// The input and output of lazy programs (core/io.h).
//
// A function is looked into by calling it on probes: neutral values, which only collect their
// arguments. A list that is called on probes c and n gives n if it is empty, and else `c head tail
// n`.
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "semantics/interpreter.h"
#include "support/guard.h"

enum { BUFFER_BYTES = 1 << 14, LETTERS = 26, BYTE_BITS = 8, BYTE_VALUES = 1 << BYTE_BITS };

// The parts of a VALUE_NEUTRAL that is not a bare probe, and of a link of `held`.
enum { NEUTRAL_FUNCTION, NEUTRAL_ARGUMENT };
enum { HELD_VALUE, HELD_REST };

typedef struct Stream {
    const Code *bits[2], *cell;
    const char *input; // what has been read and not used
    size_t input_length;
    char buffer[BUFFER_BYTES];
    uint64_t probes;
} Stream;

// \a\b. a or \a\b. b
static const Code *resolve_bit(Arena *arena, int bit) {
    const Variable *a = variable_new(arena, "a"), *b = variable_new(arena, "b");
    const Term *body = term_force(arena, NO_SPAN, term_variable(arena, NO_SPAN, bit ? b : a));
    return code_resolve(arena,
                        term_lambda(arena, NO_SPAN, a, term_lambda(arena, NO_SPAN, b, body)));
}

// The innermost lambda of \head\tail\z. z head tail
static const Code *resolve_cell(Arena *arena) {
    const Variable *head = variable_new(arena, "head"), *tail = variable_new(arena, "tail");
    const Variable *z = variable_new(arena, "z");
    const Term *term = term_force(arena, NO_SPAN, term_variable(arena, NO_SPAN, z));
    term = term_apply(arena, NO_SPAN, term, term_variable(arena, NO_SPAN, head));
    term = term_apply(arena, NO_SPAN, term, term_variable(arena, NO_SPAN, tail));
    term = term_lambda(arena, NO_SPAN, tail, term_lambda(arena, NO_SPAN, z, term));
    return code_resolve(arena, term_lambda(arena, NO_SPAN, head, term))->children[0]->children[0];
}

static const Value *make_thunk(Interpreter *machine, ThunkState state, const Value *part) {
    Value *thunk = interpreter_allocate(machine, VALUE_DELAYED, 1);
    thunk->filled = state;
    thunk->parts[0] = part;
    return thunk;
}

static const Value *make_bit(Interpreter *machine, int bit) {
    return value_immediate(&machine->heap, machine->stream->bits[bit], NULL);
}

static const Value *make_cell(Interpreter *machine, const Value *head, const Value *tail_thunk) {
    const Value *environment =
        environment_bind(&machine->heap, NULL, 0, make_thunk(machine, THUNK_DONE, head));
    return value_immediate(&machine->heap, machine->stream->cell,
                           environment_bind(&machine->heap, environment, 1, tail_thunk));
}

static const Value *make_byte(Interpreter *machine, unsigned char byte) {
    const Value **list = &((Value *)machine->bytes)->parts[byte];
    if (!*list) {
        *list = make_bit(machine, 1);
        for (int i = 0; i < BYTE_BITS; i++) {
            *list = make_cell(machine, make_bit(machine, byte >> i & 1),
                              make_thunk(machine, THUNK_DONE, *list));
        }
    }
    return *list;
}

static void fail_on_file(Interpreter *machine, const char *action) {
    interpreter_stop(machine, EVAL_FILE_ERROR, NO_SPAN,
                     format_string(machine->arena, "cannot %s: %s", action, strerror(errno)));
}

void stream_flush(Interpreter *machine) {
    if (fflush(machine->options.output) != 0 && !machine->stopped) {
        fail_on_file(machine, "write the output");
    }
}

static void fill_buffer(Interpreter *machine) {
    Stream *stream = machine->stream;
    const EvalOptions *options = &machine->options;
    stream_flush(machine);
    ssize_t count = 0;
    do {
        count = read(STDIN_FILENO, stream->buffer, sizeof stream->buffer);
    } while (count < 0 && errno == EINTR && !(options->interrupt && *options->interrupt));
    if (count < 0 && errno != EINTR) {
        fail_on_file(machine, "read the input");
    }
    stream->input = stream->buffer;
    stream->input_length = count > 0 ? (size_t)count : 0;
}

const Value *stream_read(Interpreter *machine) {
    Stream *stream = machine->stream;
    if (stream->input_length == 0 && machine->options.reads_stdin) {
        fill_buffer(machine);
    }
    if (stream->input_length == 0) {
        return make_bit(machine, 1);
    }
    unsigned char byte = (unsigned char)*stream->input++;
    stream->input_length--;
    const Value *item = machine->options.io.mode == IO_BITS ? make_bit(machine, byte & 1)
                                                            : make_byte(machine, byte);
    return make_cell(machine, item, make_thunk(machine, THUNK_INPUT, NULL));
}

static void put(Interpreter *machine, const char *bytes, size_t length) {
    if (!machine->stopped && fwrite(bytes, 1, length, machine->options.output) != length) {
        fail_on_file(machine, "write the output");
    }
}

static void put_text(Interpreter *machine, const char *text) {
    put(machine, text, strlen(text));
}

static Value *hold(Interpreter *machine, const Value *value) {
    Value *link = interpreter_allocate(machine, VALUE_TUPLE, 2);
    link->parts[HELD_VALUE] = value;
    link->parts[HELD_REST] = machine->held;
    machine->held = link;
    return link;
}

static const Value *release(Interpreter *machine) {
    const Value *link = machine->held;
    machine->held = link->parts[HELD_REST];
    return link->parts[HELD_VALUE];
}

// These two give NULL for NULL, and for a value of another kind, which only a program that is not
// purely lazy can make.
static const Value *force(Interpreter *machine, const Value *thunk) {
    return thunk && thunk->kind == VALUE_DELAYED ? interpreter_force(machine, thunk) : NULL;
}

static const Value *call(Interpreter *machine, const Value *function, const Value *thunk) {
    bool is_function =
        function && (function->kind == VALUE_CLOSURE || function->kind == VALUE_NEUTRAL);
    return is_function ? interpreter_call(machine, function, thunk) : NULL;
}

static const Value *call_on_probe(Interpreter *machine, const Value *function, uint64_t name) {
    Value *probe = interpreter_allocate(machine, VALUE_NEUTRAL, 0);
    probe->word = name;
    return call(machine, function, make_thunk(machine, THUNK_DONE, probe));
}

// Calls it on two new probes, whose names are `*first` and the next number.
static const Value *examine(Interpreter *machine, const Value *value, uint64_t *first) {
    *first = machine->stream->probes;
    machine->stream->probes += 2;
    return call_on_probe(machine, call_on_probe(machine, value, *first), *first + 1);
}

// Whether the value is that probe with `count` arguments. If so, it gives them.
static bool is_probe(const Value *value, uint64_t name, size_t count, const Value **arguments) {
    for (; value && value->kind == VALUE_NEUTRAL; value = value->parts[NEUTRAL_FUNCTION]) {
        if (count == 0 || value->count == 0) {
            return count == 0 && value->count == 0 && value->word == name;
        }
        arguments[--count] = value->parts[NEUTRAL_ARGUMENT];
    }
    return false;
}

// Unless the machine has stopped for another reason.
static void refuse(Interpreter *machine, const char *message) {
    if (!machine->stopped) {
        interpreter_stop(machine, EVAL_WRONG, NO_SPAN, message);
    }
}

static void write_number(Interpreter *machine, const Value *value) {
    uint64_t f = 0, count = 0;
    const Value *argument = NULL;
    for (value = examine(machine, value, &f); is_probe(value, f, 1, &argument); count++) {
        value = force(machine, argument);
    }
    if (!is_probe(value, f + 1, 0, NULL)) {
        refuse(machine, "--io number: the result is not a Church numeral");
    }
    put_text(machine, format_string(machine->arena, "%ju\n", (uintmax_t)count));
}

typedef enum { LIST_EMPTY, LIST_CELL, LIST_INVALID } ListForm;

// Of a cell, it holds the tail and gives the head. Both are thunks.
static ListForm open_list(Interpreter *machine, const Value *list, const Value **head) {
    uint64_t cell = 0;
    const Value *parts[3];
    list = examine(machine, list, &cell);
    if (!is_probe(list, cell, LENGTH(parts), parts)) {
        return is_probe(list, cell + 1, 0, NULL) ? LIST_EMPTY : LIST_INVALID;
    }
    hold(machine, parts[1]);
    *head = parts[0];
    return LIST_CELL;
}

// These two give -1 for any other value.
static int decode_bit(Interpreter *machine, const Value *value) {
    uint64_t zero = 0;
    value = examine(machine, value, &zero);
    return is_probe(value, zero, 0, NULL) ? 0 : is_probe(value, zero + 1, 0, NULL) ? 1 : -1;
}

static int decode_byte(Interpreter *machine, const Value *list) {
    const Value *head = NULL;
    int byte = 0;
    for (int i = 0; i < BYTE_BITS; i++) {
        int bit = open_list(machine, list, &head) == LIST_CELL
                      ? decode_bit(machine, force(machine, head))
                      : -1;
        if (bit < 0) {
            return -1;
        }
        byte = byte << 1 | bit;
        list = force(machine, release(machine));
    }
    return open_list(machine, list, &head) == LIST_EMPTY ? byte : -1;
}

static void write_list(Interpreter *machine, const Value *program) {
    bool has_bytes = machine->options.io.mode == IO_BYTES;
    const char *mode = has_bytes ? "bytes" : "bits";
    const Value *list = call(machine, program, make_thunk(machine, THUNK_INPUT, NULL));
    const Value *head = NULL;
    uintmax_t count = 0;
    ListForm form = LIST_EMPTY;
    for (; (form = open_list(machine, list, &head)) == LIST_CELL; count++) {
        head = force(machine, head);
        int item = has_bytes ? decode_byte(machine, head) : decode_bit(machine, head);
        if (item < 0) {
            refuse(machine,
                   format_string(machine->arena, "--io %s: item %ju of the result is not %s", mode,
                                 count + 1, has_bytes ? "a list of 8 bits" : "a bit"));
            return;
        }
        put(machine, &(char){(char)(has_bytes ? item : '0' + item)}, 1);
        list = force(machine, release(machine));
    }
    if (form == LIST_INVALID) {
        refuse(machine,
               count == 0 ? format_string(machine->arena, "--io %s: the result is not a list", mode)
                          : format_string(machine->arena,
                                          "--io %s: the result is not a list after item %ju", mode,
                                          count));
    }
}

// The binder at each depth has a name of its own: a to z, then a1 to z1, and so on.
static void put_variable(Interpreter *machine, uint64_t depth) {
    put(machine, &(char){(char)('a' + depth % LETTERS)}, 1);
    if (depth >= LETTERS) {
        char digits[24];
        snprintf(digits, sizeof digits, "%ju", (uintmax_t)(depth / LETTERS));
        put_text(machine, digits);
    }
}

// Where a subterm of the normal form stands. It is held with each argument that is still to write.
typedef struct {
    uint64_t depth;   // of binders
    uint64_t closers; // the parentheses that end with it
} Place;

static void hold_place(Interpreter *machine, const Value *thunk, Place place) {
    hold(machine, thunk)->word = place.depth;
    hold(machine, NULL)->word = place.closers;
}

static const Value *release_place(Interpreter *machine, Place *place) {
    place->closers = machine->held->word;
    release(machine);
    place->depth = machine->held->word;
    return release(machine);
}

// Writes the binders and the head, and holds the arguments, the first on top.
static void write_head(Interpreter *machine, const Value *value, Place place) {
    uint64_t outer = place.depth;
    for (; value && value->kind == VALUE_CLOSURE; place.depth++) {
        put_text(machine, "\\");
        put_variable(machine, place.depth);
        value = call_on_probe(machine, value, place.depth);
    }
    if (!value || value->kind != VALUE_NEUTRAL) {
        refuse(machine, "--io term: the result is not a lazy function");
        return;
    }
    put_text(machine, place.depth > outer ? ". " : "");
    for (; value->count > 0; value = value->parts[NEUTRAL_FUNCTION]) {
        hold_place(machine, value->parts[NEUTRAL_ARGUMENT], place);
        place.closers = 0;
    }
    put_variable(machine, value->word);
    for (; place.closers > 0; place.closers--) {
        put_text(machine, ")");
    }
}

static void write_term(Interpreter *machine, const Value *value) {
    write_head(machine, value, (Place){0});
    while (machine->held && !machine->stopped) {
        Place place;
        value = force(machine, release_place(machine, &place));
        bool is_variable = value && value->kind == VALUE_NEUTRAL && value->count == 0;
        put_text(machine, is_variable ? " " : " (");
        place.closers += !is_variable;
        write_head(machine, value, place);
    }
    put_text(machine, "\n");
}

void stream_run(Interpreter *machine) {
    Arena *arena = arena_new();
    Stream *stream = machine->stream = NEW(arena, Stream);
    stream->bits[0] = resolve_bit(arena, 0);
    stream->bits[1] = resolve_bit(arena, 1);
    stream->cell = resolve_cell(arena);
    stream->input = machine->options.io.input;
    stream->input_length = machine->options.io.input_length;
    machine->bytes = interpreter_allocate(machine, VALUE_TUPLE, BYTE_VALUES);
    switch (machine->options.io.mode) {
    case IO_TERM:
        write_term(machine, machine->value);
        break;
    case IO_NUMBER:
        write_number(machine, machine->value);
        break;
    case IO_BITS:
    case IO_BYTES:
        write_list(machine, machine->value);
        break;
    case IO_VALUE:
        UNREACHABLE();
    }
    stream_flush(machine);
    arena_free(arena);
}
