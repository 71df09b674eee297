#include "backend/lower/encode.h"

#include "support/guard.h"

typedef struct {
    Encoder *encoder;
    int32_t frame_size;
    bool makes_calls; // if not, the frame is soon gone, and need not drop what it no longer needs
} Frame;

static int32_t here(const Encoder *encoder) {
    return (int32_t)encoder->steps.count;
}

static void add_fields(Encoder *encoder, size_t count, const int32_t *fields) {
    for (size_t i = 0; i < count; i++) {
        PUSH(encoder->unit->arena, &encoder->steps, fields[i]);
    }
}

#define WRITE(encoder, ...)                                                                        \
    add_fields(encoder, LENGTH(((int32_t[]){__VA_ARGS__})), (int32_t[]){__VA_ARGS__})

static int32_t encode_value(Encoder *encoder, IrValue *value) {
    if (value->kind == VALUE_VARIABLE) {
        return value->slot;
    }
    const Word key[] = {value->kind,
                        value->kind == VALUE_CODE ? value->function->index : value->word};
    uintptr_t position = (uintptr_t)map_get_bytes(&encoder->positions, key, sizeof key);
    if (!position) {
        PUSH(encoder->unit->arena, &encoder->constants, value);
        position = encoder->constants.count;
        map_put_bytes(encoder->unit->arena, &encoder->positions, key, sizeof key, (void *)position);
    }
    return -(int32_t)position;
}

static int32_t encode_word(Encoder *encoder, Word word) {
    return encode_value(encoder, word_value(encoder->unit, word));
}

// Each operand of an instruction that has few.
typedef struct {
    int32_t at[3];
} Operands;

static Operands encode_operands(Encoder *encoder, const IrInstruction *instruction) {
    Operands operands = {0};
    for (size_t i = 0; i < instruction->operands.count && i < LENGTH(operands.at); i++) {
        operands.at[i] = encode_value(encoder, instruction->operands.items[i]);
    }
    return operands;
}

// All but the one in a slot that is written next, or has just been.
static void clear(Frame frame, IrValues variables, int reused_slot) {
    for (size_t i = 0; frame.makes_calls && i < variables.count; i++) {
        if (variables.items[i]->slot != reused_slot) {
            WRITE(frame.encoder, STEP_CLEAR, variables.items[i]->slot);
        }
    }
}

static void list(Encoder *encoder, StepCode step, IrValues values, size_t first) {
    WRITE(encoder, step, (int32_t)(values.count - first));
    for (size_t i = first; i < values.count; i++) {
        WRITE(encoder, encode_value(encoder, values.items[i]));
    }
}

static void encode_call(Frame frame, const IrInstruction *call) {
    Encoder *encoder = frame.encoder;
    const Function *callee = known_callee(call);
    WRITE(encoder, STEP_TARGET, encode_value(encoder, call->operands.items[0]),
          callee ? (int32_t)callee->index : 0);
    list(encoder, STEP_SEND, call->operands, 1);
    if (call->opcode == OP_TAIL_CALL) {
        WRITE(encoder, STEP_TAIL_CALL);
        return;
    }
    clear(frame, call->dying, NO_SLOT);
    WRITE(encoder, STEP_CALL, frame.frame_size);
    list(encoder, STEP_RECEIVE, call->results, 0);
}

static void encode_allocate(Frame frame, const IrInstruction *allocate) {
    Encoder *encoder = frame.encoder;
    IrValues words = allocate->operands;
    mark_objects(allocate);
    WRITE(encoder, STEP_ALLOCATE, frame.frame_size, (int32_t)words.count);
    for (size_t i = 0; i < words.count; i++) {
        bool is_link = words.items[i]->marker == allocate;
        WRITE(encoder, is_link ? encode_word(encoder, 0) : encode_value(encoder, words.items[i]));
    }
    for (size_t i = 0; i < words.count; i++) {
        if (words.items[i]->marker == allocate) {
            WRITE(encoder, STEP_LINK, (int32_t)i, (int32_t)words.items[i]->word);
        }
    }
    clear(frame, allocate->dying, allocate->results.items[0]->slot);
    for (size_t i = 0; i < allocate->results.count; i++) {
        const IrValue *object = allocate->results.items[i];
        WRITE(encoder, STEP_OBJECT, object->slot, (int32_t)object->word);
    }
}

static void encode_body(Frame frame, const IrBody *body, IrValues results);

// Where a step goes is its last field, and is filled in later.
static void encode_if(Frame frame, const IrInstruction *branch) {
    Encoder *encoder = frame.encoder;
    Operands operands = encode_operands(encoder, branch);
    WRITE(encoder, STEP_BRANCH, operands.at[0], operands.at[1], 0);
    for (size_t i = 0; i < 2; i++) {
        int32_t pending = here(encoder) - 1;
        clear(frame, branch->dying, NO_SLOT);
        clear(frame, branch->arms[i].dead, NO_SLOT);
        encode_body(frame, &branch->arms[i], branch->results);
        if (i == 0) {
            WRITE(encoder, STEP_JUMP, 0);
        }
        encoder->steps.items[pending] = here(encoder);
    }
}

// An instruction that is one step, with its result if it has one in the first field.
static void encode_simple(Frame frame, const IrInstruction *instruction) {
    Encoder *encoder = frame.encoder;
    Operands operands = encode_operands(encoder, instruction);
    const int32_t *at = operands.at;
    int32_t to = instruction->results.count ? instruction->results.items[0]->slot : NO_SLOT;
    if (instruction->opcode == OP_MOVE) {
        WRITE(encoder, STEP_MOVE, to, at[0]);
    } else if (instruction->opcode == OP_BINARY) {
        WRITE(encoder, STEP_BINARY, to, at[0], at[1], at[2], instruction->op, frame.frame_size);
    } else if (instruction->opcode == OP_PRIMITIVE) {
        list(encoder, STEP_SEND, instruction->operands, 1);
        WRITE(encoder, STEP_PRIMITIVE, to, at[0], (int32_t)primitive_index(instruction->row),
              frame.frame_size);
    } else if (instruction->opcode == OP_LOAD) {
        WRITE(encoder, STEP_LOAD, to, at[0], instruction->offset);
    } else if (instruction->opcode == OP_FILL) {
        WRITE(encoder, STEP_FILL, at[0], at[1], at[2]);
    } else if (instruction->opcode == OP_STORE) {
        WRITE(encoder, STEP_STORE, at[0], at[1], instruction->offset);
    } else if (instruction->opcode == OP_READ) {
        WRITE(encoder, STEP_READ, to);
    } else if (instruction->opcode == OP_FAIL) {
        WRITE(encoder, STEP_FAIL, at[0], instruction->status);
    } else if (instruction->opcode != OP_KEEP) {
        bool is_test = instruction->opcode == OP_IS;
        WRITE(encoder, is_test ? STEP_IS : STEP_EXPECT, is_test ? to : at[1], at[0],
              instruction->test.kind, encode_word(encoder, instruction->test.word));
    }
    clear(frame, instruction->dying, to);
}

// `results` are those of the enclosing `if`.
static void encode_instruction(Frame frame, const IrInstruction *instruction, IrValues results) {
    Encoder *encoder = frame.encoder;
    switch (instruction->opcode) {
    case OP_ALLOCATE:
        encode_allocate(frame, instruction);
        break;
    case OP_CALL:
    case OP_TAIL_CALL:
        encode_call(frame, instruction);
        break;
    case OP_IF:
        encode_if(frame, instruction);
        break;
    case OP_RETURN:
        list(encoder, STEP_SEND, instruction->operands, 0);
        WRITE(encoder, STEP_RETURN);
        break;
    case OP_YIELD:
        list(encoder, STEP_SEND, instruction->operands, 0);
        clear(frame, instruction->dying, NO_SLOT);
        list(encoder, STEP_RECEIVE, results, 0);
        break;
    case OP_MOVE:
    case OP_BINARY:
    case OP_PRIMITIVE:
    case OP_IS:
    case OP_EXPECT:
    case OP_LOAD:
    case OP_CLOSURES:
    case OP_FILL:
    case OP_STORE:
    case OP_KEEP:
    case OP_READ:
    case OP_FAIL:
        encode_simple(frame, instruction);
    }
}

static void encode_body(Frame frame, const IrBody *body, IrValues results) {
    guard_check_stack();
    for (size_t i = 0; i < body->code.count; i++) {
        encode_instruction(frame, body->code.items[i], results);
        body->code.items[i]->resume = frame.encoder->steps.count;
    }
}

Encoder encoder_new(Unit *unit) {
    Encoder encoder = {.unit = unit};
    for (size_t i = 0; i < unit->functions.count; i++) {
        PUSH(unit->arena, &encoder.routines, 0);
    }
    return encoder;
}

void encode_function(Encoder *encoder, Function *function, size_t frame_size) {
    encoder->routines.items[function->index] = here(encoder);
    WRITE(encoder, STEP_ENTER, (int32_t)frame_size);
    list(encoder, STEP_RECEIVE, function->parameters, 0);
    function->resume = encoder->steps.count;
    Frame frame = {.encoder = encoder, .frame_size = (int32_t)frame_size};
    IrInstructions all = list_instructions(encoder->unit, function);
    for (size_t i = 0; i < all.count; i++) {
        frame.makes_calls |= all.items[i]->opcode == OP_CALL;
    }
    encode_body(frame, &function->body, (IrValues){0});
}

size_t encode_checkpoint(Encoder *encoder, size_t resume) {
    PUSH(encoder->unit->arena, &encoder->routines, (int32_t)resume);
    return encoder->routines.count - 1;
}
