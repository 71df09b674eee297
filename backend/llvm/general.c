#include "backend/llvm/general.h"

#include "core/guard.h"

typedef struct {
    const Emitter *emitter;
    size_t frame_size;
    LLVMValueRef frame;
    LLVMValueRef dispatch; // the switch on the checkpoint, if the code is resumable
} General;

// Where the arms of an `if` meet.
typedef struct {
    Values results;
    LLVMBasicBlockRef block;
} Join;

static LLVMValueRef read_operand(void *reader, const Value *value) {
    const General *general = reader;
    return value->kind == VALUE_VARIABLE
               ? emit_load(general->emitter, general->frame, word_offset((size_t)value->slot))
               : emit_constant(general->emitter, value);
}

static LLVMValueRef operand(General *general, const Instruction *instruction, size_t index) {
    return read_operand(general, instruction->operands.items[index]);
}

static void write_slot(const General *general, const Value *variable, LLVMValueRef value) {
    if (variable->slot != NO_SLOT) {
        emit_store(general->emitter, general->frame, word_offset((size_t)variable->slot), value);
    }
}

static void write_slots(const General *general, Values variables, const Transfer *values) {
    for (size_t i = 0; i < variables.count; i++) {
        write_slot(general, variables.items[i], values->words[i]);
    }
}

// All but the one in the slot that is about to be written.
static void drop(const General *general, Values variables, int reused_slot) {
    for (size_t i = 0; i < variables.count; i++) {
        if (variables.items[i]->slot != reused_slot) {
            write_slot(general, variables.items[i], emit_word(general->emitter, 0));
        }
    }
}

static void finish(const General *general, const Instruction *instruction, LLVMValueRef result) {
    drop(general, instruction->dying, instruction->results.items[0]->slot);
    write_slot(general, instruction->results.items[0], result);
}

static LLVMValueRef top(const General *general) {
    return emit_address(general->emitter, general->frame, word_offset(general->frame_size));
}

// The runtime expects the allocation pointer in the machine, so general code keeps it there.
static void save_next(const Emitter *emitter, Pointers pointers) {
    emit_store(emitter, emitter->machine, offsetof(Machine, heap.next), pointers.next);
}

static Transfer read_operands(General *general, const Instruction *instruction, size_t first) {
    Transfer transfer = {.count = instruction->operands.count - first};
    for (size_t i = 0; i < transfer.count; i++) {
        transfer.words[i] = operand(general, instruction, first + i);
    }
    return transfer;
}

static Transfer transfer_out(General *general, const Instruction *instruction, size_t first) {
    Transfer transfer = read_operands(general, instruction, first);
    transfer.pointers.next = emit_load_pointer(general->emitter, offsetof(Machine, heap.next));
    transfer.pointers.top = instruction->opcode == OP_CALL ? top(general) : general->frame;
    return transfer;
}

static LLVMValueRef callee(General *general, const Instruction *call) {
    return emit_address(general->emitter, operand(general, call, 0), 0);
}

static void emit_general_call(General *general, const Instruction *call) {
    LLVMValueRef code = callee(general, call);
    Transfer arguments = transfer_out(general, call, 1);
    drop(general, call->dying, NO_SLOT);
    Transfer results = emit_call(general->emitter, code, &arguments, call->results.count);
    save_next(general->emitter, results.pointers);
    write_slots(general, call->results, &results);
}

static LLVMBasicBlockRef continue_in_new_block(const Emitter *emitter, const char *name) {
    LLVMBasicBlockRef block = emit_block(emitter, name);
    LLVMBuildBr(emitter->builder, block);
    emit_at(emitter, block);
    return block;
}

// LLVM's quick instruction selector gives up on a whole block that ends like this, so it gets a
// block of its own.
static void emit_exit(General *general, const Instruction *exit) {
    continue_in_new_block(general->emitter, "exit");
    Transfer transfer = transfer_out(general, exit, exit->opcode == OP_TAIL_CALL);
    if (exit->opcode == OP_TAIL_CALL) {
        emit_tail_call(general->emitter, callee(general, exit), &transfer);
    } else {
        emit_return(general->emitter, &transfer);
    }
}

static void emit_binary(General *general, const Instruction *binary) {
    const Emitter *emitter = general->emitter;
    Transfer operands = read_operands(general, binary, 0);
    LLVMValueRef arguments[] = {top(general), emit_enum(emitter, binary->op), operands.words[0],
                                operands.words[1], operands.words[2]};
    finish(general, binary,
           emit_runtime_call(emitter, "elam_binary", emitter->word, LENGTH(arguments), arguments));
}

static void emit_allocate(General *general, const Instruction *allocate) {
    const Emitter *emitter = general->emitter;
    LLVMValueRef arguments[] = {top(general), emit_word(emitter, allocate->operands.count)};
    LLVMValueRef memory =
        emit_runtime_call(emitter, "elam_allocate", emitter->pointer, LENGTH(arguments), arguments);
    emit_initialize(emitter, allocate, memory, read_operand, general);
    drop(general, allocate->dying, allocate->results.items[0]->slot);
    for (size_t i = 0; i < allocate->results.count; i++) {
        const Value *object = allocate->results.items[i];
        write_slot(general, object, emit_object(emitter, memory, object));
    }
}

static void emit_fill(General *general, const Instruction *fill) {
    Transfer operands = read_operands(general, fill, 0);
    LLVMValueRef arguments[] = {emit_hole(general->emitter, operands.words[0], operands.words[1]),
                                operands.words[2]};
    emit_runtime_call(general->emitter, "elam_fill", NULL, LENGTH(arguments), arguments);
    drop(general, fill->dying, NO_SLOT);
}

static void emit_body(General *general, const Body *body, Join join);

static void emit_if(General *general, const Instruction *branch) {
    const Emitter *emitter = general->emitter;
    LLVMValueRef arguments[] = {operand(general, branch, 0), operand(general, branch, 1)};
    drop(general, branch->dying, NO_SLOT);
    LLVMValueRef condition =
        emit_runtime_call(emitter, "elam_condition", emitter->word, LENGTH(arguments), arguments);
    LLVMBasicBlockRef arms[] = {emit_block(emitter, "then"), emit_block(emitter, "else")};
    LLVMBuildCondBr(emitter->builder, emit_compare(emitter, LLVMIntNE, condition, 0), arms[0],
                    arms[1]);
    Join join = {branch->results, branch->results.count ? emit_block(emitter, "join") : NULL};
    for (size_t i = 0; i < 2; i++) {
        emit_at(emitter, arms[i]);
        drop(general, branch->arms[i].dead, NO_SLOT);
        emit_body(general, &branch->arms[i], join);
    }
    if (join.block) {
        emit_at(emitter, join.block);
    }
}

static void emit_yield(General *general, const Instruction *yield, Join join) {
    Transfer values = read_operands(general, yield, 0);
    drop(general, yield->dying, join.results.items[0]->slot);
    write_slots(general, join.results, &values);
    LLVMBuildBr(general->emitter->builder, join.block);
}

static void emit_instruction(General *general, const Instruction *instruction, Join join) {
    const Emitter *emitter = general->emitter;
    switch (instruction->opcode) {
    case OP_MOVE:
        finish(general, instruction, operand(general, instruction, 0));
        break;
    case OP_BINARY:
        emit_binary(general, instruction);
        break;
    case OP_IS:
        finish(general, instruction,
               emit_is(emitter, instruction->test, operand(general, instruction, 0)));
        break;
    case OP_EXPECT: {
        Transfer operands = read_operands(general, instruction, 0);
        emit_expect(emitter, instruction->test, operands.words[0], operands.words[1]);
        drop(general, instruction->dying, NO_SLOT);
        break;
    }
    case OP_LOAD:
        finish(general, instruction,
               emit_load(emitter, operand(general, instruction, 0), instruction->offset));
        break;
    case OP_ALLOCATE:
    case OP_CLOSURES:
        emit_allocate(general, instruction);
        break;
    case OP_FILL:
        emit_fill(general, instruction);
        break;
    case OP_CALL:
        emit_general_call(general, instruction);
        break;
    case OP_IF:
        emit_if(general, instruction);
        break;
    case OP_TAIL_CALL:
    case OP_RETURN:
        emit_exit(general, instruction);
        break;
    case OP_YIELD:
        emit_yield(general, instruction, join);
        break;
    case OP_FAIL:
        emit_failure(emitter, instruction->status, operand(general, instruction, 0), NULL);
        break;
    }
}

static void emit_body(General *general, const Body *body, Join join) {
    guard_check_stack();
    for (size_t i = 0; i < body->code.count; i++) {
        const Instruction *instruction = body->code.items[i];
        emit_instruction(general, instruction, join);
        if (instruction->checkpoint) {
            LLVMAddCase(general->dispatch, emit_word(general->emitter, instruction->checkpoint),
                        continue_in_new_block(general->emitter, "resume"));
        }
    }
}

static Transfer start(General *general, LLVMValueRef code, size_t parameter_count) {
    emit_leave_unoptimized(general->emitter, code);
    emit_start(general->emitter, code);
    Transfer parameters = emit_parameters(general->emitter, code, parameter_count);
    general->frame = parameters.pointers.top;
    save_next(general->emitter, parameters.pointers);
    return parameters;
}

void emit_general(const Emitter *emitter, const Function *function, size_t frame_size) {
    General general = {.emitter = emitter, .frame_size = frame_size};
    Transfer parameters =
        start(&general, emitter->code[function->index], function->parameters.count);
    LLVMValueRef zero = LLVMConstNull(LLVMInt8TypeInContext(emitter->context));
    LLVMBuildMemSet(emitter->builder, general.frame, zero,
                    emit_word(emitter, frame_size * sizeof(Word)), sizeof(Word));
    write_slots(&general, function->parameters, &parameters);
    emit_body(&general, &function->body, (Join){0});
}

void emit_resumable(const Emitter *emitter, const Function *function, size_t frame_size,
                    LLVMValueRef code) {
    General general = {.emitter = emitter, .frame_size = frame_size};
    Transfer parameters = start(&general, code, 1);
    LLVMBasicBlockRef first = emit_block(emitter, "start");
    general.dispatch = LLVMBuildSwitch(emitter->builder, parameters.words[0], first, 0);
    emit_at(emitter, first);
    emit_body(&general, &function->body, (Join){0});
}
