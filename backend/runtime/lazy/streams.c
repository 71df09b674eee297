#include "backend/runtime/lazy/streams.h"

#include <gmp.h>
#include <inttypes.h>
#include <string.h>

#include "backend/runtime/heap.h"
#include "backend/runtime/lazy/input.h"
#include "backend/runtime/lazy/readback.h"
#include "core/io.h"
#include "support/arena.h"

enum { BYTE_BITS = 8, NOT_DECODED = -1 };

typedef struct {
    Readback readback;
    RunOptions options;
    ShapeMessage *message;
} LazyRun;

static _Noreturn void refuse(LazyRun *run, RunStatus status, const char *message) {
    machine_stop(run->readback.machine, (RunEnding){status, NO_SITE, message, NO_CULPRIT});
}

// Numerals

// A Church numeral is built by doubling, so its size follows the number of its digits.
static Word make_numeral(LazyRun *run, const char *digits) {
    Readback *readback = &run->readback;
    const LazyProgram *program = readback->program;
    if (digits[0] == '-' && digits[1 + strspn(digits + 1, "0")]) {
        refuse(run, RUN_NOT_STARTED,
               "a lazy program takes Church numerals, which are not negative");
    }
    mpz_t number;
    mpz_init_set_str(number, digits, 10);
    const Word *bottom = readback->top;
    for (size_t i = 0, count = mpz_sgn(number) ? mpz_sizeinbase(number, 2) : 0; i < count; i++) {
        lazy_push(readback, mpz_tstbit(number, i) ? program->twice_and_one : program->twice);
    }
    mpz_clear(number);
    Word numeral = program->bits[1];
    while (readback->top > bottom) {
        numeral = lazy_call(readback, lazy_pop(readback), numeral);
    }
    return numeral;
}

static void write_number(LazyRun *run, Word value) {
    Readback *readback = &run->readback;
    int64_t successor = 0;
    uint64_t count = 0;
    Word rest = 0;
    value = lazy_probe(readback, value, &successor);
    for (; lazy_is_probe(readback, value, successor, 1, &rest); count++) {
        value = lazy_evaluate(readback, rest);
    }
    if (!lazy_is_probe(readback, value, successor - 1, 0, NULL)) {
        refuse(run, RUN_WRONG, "--io number: the result is not a Church numeral");
    }
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64 "\n", count);
    lazy_put_text(readback->output, digits);
}

// Lists. Most bits and cells have the runtime's own code, and need no probing.

enum { CELL_HEAD = 1, CELL_TAIL };

typedef enum { LIST_EMPTY, LIST_CELL, LIST_INVALID } ListForm;

static ListForm probe_list(Readback *readback, Word list, Word *head) {
    Word parts[3];
    int64_t cell = 0;
    list = lazy_probe(readback, list, &cell);
    if (!lazy_is_probe(readback, list, cell, LENGTH(parts), parts)) {
        return lazy_is_probe(readback, list, cell - 1, 0, NULL) ? LIST_EMPTY : LIST_INVALID;
    }
    *head = parts[0];
    lazy_push(readback, parts[1]);
    return LIST_CELL;
}

// Of a cell, it pushes the tail and gives the head.
static inline ListForm open_list(Readback *readback, Word list, Word *head) {
    list = lazy_evaluate(readback, list);
    if (!lazy_is(list, readback->program->cell)) {
        return list == readback->program->bits[1] ? LIST_EMPTY : probe_list(readback, list, head);
    }
    *head = lazy_object(list)[CELL_HEAD];
    lazy_push(readback, lazy_object(list)[CELL_TAIL]);
    return LIST_CELL;
}

static int probe_bit(Readback *readback, Word value) {
    int64_t zero = 0;
    value = lazy_probe(readback, value, &zero);
    return lazy_is_probe(readback, value, zero, 0, NULL)       ? 0
           : lazy_is_probe(readback, value, zero - 1, 0, NULL) ? 1
                                                               : NOT_DECODED;
}

// Bits are random, so the common case has no branch on which one it is.
static inline int decode_bit(Readback *readback, Word value) {
    const Word *bits = readback->program->bits;
    value = lazy_evaluate(readback, value);
    int is_one = value == bits[1];
    return value == bits[is_one] ? is_one : probe_bit(readback, value);
}

static int decode_byte(Readback *readback, Word list) {
    Word head = 0;
    int byte = 0;
    for (int i = 0; i < BYTE_BITS; i++) {
        int bit = open_list(readback, list, &head) == LIST_CELL ? decode_bit(readback, head)
                                                                : NOT_DECODED;
        if (bit == NOT_DECODED) {
            return NOT_DECODED;
        }
        byte = byte << 1 | bit;
        list = lazy_pop(readback);
    }
    return open_list(readback, list, &head) == LIST_EMPTY ? byte : NOT_DECODED;
}

static void write_list(LazyRun *run, Word list) {
    Readback *readback = &run->readback;
    bool has_bytes = readback->program->mode == IO_BYTES;
    const char *mode = has_bytes ? "bytes" : "bits";
    char *message = run->message->text;
    Word head = 0;
    uint64_t count = 0;
    ListForm form = LIST_EMPTY;
    for (; (form = open_list(readback, list, &head)) == LIST_CELL; list = lazy_pop(readback)) {
        count++;
        int item = has_bytes ? decode_byte(readback, head) : decode_bit(readback, head);
        if (item == NOT_DECODED) {
            snprintf(message, sizeof *run->message,
                     "--io %s: item %" PRIu64 " of the result is not %s", mode, count,
                     has_bytes ? "a list of 8 bits" : "a bit");
            refuse(run, RUN_WRONG, message);
        }
        lazy_put(readback->output, has_bytes ? item : '0' + item);
    }
    if (form == LIST_INVALID) {
        size_t length = (size_t)sprintf(message, "--io %s: the result is not a list", mode);
        if (count > 0) {
            snprintf(message + length, sizeof *run->message - length, " after item %" PRIu64,
                     count);
        }
        refuse(run, RUN_WRONG, message);
    }
}

// The run

static void evaluate_program(void *data) {
    LazyRun *run = data;
    Readback *readback = &run->readback;
    heap_start(readback->machine);
    readback->top = readback->machine->roots;
    for (size_t i = run->options.argument_count; i-- > 0;) {
        Word numeral = make_numeral(run, run->options.arguments[i]);
        lazy_push(readback, numeral);
    }
    Word value = readback->machine->executable->start;
    while (readback->top > readback->machine->roots) {
        value = lazy_call(readback, value, lazy_pop(readback));
    }
    if (readback->program->mode == IO_TERM) {
        lazy_write_term(readback, value);
    } else if (readback->program->mode == IO_NUMBER) {
        write_number(run, value);
    } else {
        write_list(run, lazy_call_on_new(readback, value, readback->program->unread, 0));
    }
}

void lazy_run(Machine *machine, RunOptions options, ShapeMessage *message) {
    const Executable *executable = machine->executable;
    const unsigned char *given = (const unsigned char *)executable->texts + executable->lazy->input;
    LazyOutput output;
    LazyInput input = {.next = given,
                       .end = given + executable->lazy->input_length,
                       .reads_stdin = options.reads_stdin,
                       .output = &output};
    LazyRun run = {{machine, executable->lazy, .output = &output}, options, message};
    machine->input = &input;
    lazy_output_open(&output, machine, options.output);
    stacks_run(machine, evaluate_program, &run);
    lazy_output_close(&output);
    machine->input = NULL;
}
