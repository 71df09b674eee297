#include "backend/llvm/function.h"

#include "backend/llvm/wide.h"
#include "support/guard.h"

// LLVM's inliner looks only at the callee, so it would merge any number of them into one function.
enum { MOST_INLINED_CALLS = 24 };

// How a copy of the function calls itself.
typedef struct {
    LLVMValueRef code; // for calls that return; it takes the counters to be small
    LLVMBasicBlockRef loop;
    Transfer phis; // of the loop, for tail calls
} Recursion;

static Transfer read_operands(const Path *path, const IrInstruction *instruction, size_t first) {
    Transfer transfer = {.count = instruction->operands.count - first,
                         .pointers = path->pointers,
                         .forbids_inlining = path->subject->forbids_inlining};
    for (size_t i = 0; i < transfer.count; i++) {
        transfer.words[i] = path_read(path, instruction->operands.items[first + i]).value;
    }
    return transfer;
}

static LLVMValueRef read_callee(const Path *path, const IrInstruction *call) {
    const Emitter *emitter = path->subject->emitter;
    const Function *callee = known_callee(call);
    return callee ? emit_code(emitter, callee->symbol)
                  : emit_address(emitter, path_read(path, call->operands.items[0]).value, 0);
}

static void finish(Path *path, const IrInstruction *instruction, Cell result) {
    path_drop(path, instruction->dying);
    path_write(path, instruction->results.items[0], result);
}

// Calls

static void check_counters(Path *path, IrValue *const *arguments) {
    for (size_t i = 0; i < path->subject->function->parameters.count; i++) {
        if (path->subject->counters.is_counter[i]) {
            path_small(path, arguments[i]);
        }
    }
}

static bool is_root(Cell cell) {
    return cell.value && !cell.is_small;
}

static size_t push_roots(Path *path) {
    size_t count = 0;
    for (size_t i = 0; i < path->subject->cell_count; i++) {
        if (is_root(path->cells[i])) {
            emit_store(path->subject->emitter, path->pointers.top, word_offset(count++),
                       path->cells[i].value);
        }
    }
    return count;
}

static void reload_roots(Path *path) {
    for (size_t i = 0, count = 0; i < path->subject->cell_count; i++) {
        if (is_root(path->cells[i])) {
            path->cells[i] = word_cell(
                emit_load(path->subject->emitter, path->pointers.top, word_offset(count++)));
        }
    }
}

static void emit_returning_call(Path *path, const Recursion *recursion, const IrInstruction *call) {
    const Emitter *emitter = path->subject->emitter;
    bool is_recursive = known_callee(call) == path->subject->function;
    LLVMValueRef code = is_recursive ? recursion->code : read_callee(path, call);
    if (is_recursive) {
        check_counters(path, call->operands.items + 1);
    }
    Transfer arguments = read_operands(path, call, 1);
    path_drop(path, call->dying);
    int64_t pushed = word_offset(push_roots(path));
    arguments.pointers.top = emit_address(emitter, path->pointers.top, pushed);
    Transfer results = emit_call(emitter, code, &arguments, call->results.count);
    path->pointers.next = results.pointers.next;
    path->pointers.top = emit_address(emitter, results.pointers.top, -pushed);
    path->has_room = false;
    reload_roots(path);
    for (size_t i = 0; i < results.count; i++) {
        path_write(path, call->results.items[i], word_cell(results.words[i]));
    }
    path_set_checkpoint(path, call->resume);
}

static void emit_primitive(Path *path, const IrInstruction *call) {
    const Emitter *emitter = path->subject->emitter;
    Transfer operands = read_operands(path, call, 0);
    for (size_t i = 1; i < operands.count; i++) {
        emit_store(emitter, emitter->machine, argument_offset(i - 1), operands.words[i]);
    }
    path_drop(path, call->dying);
    LLVMValueRef top = emit_address(emitter, path->pointers.top, word_offset(push_roots(path)));
    emit_store(emitter, emitter->machine, offsetof(Machine, heap.next), path->pointers.next);
    LLVMValueRef row = emit_word(emitter, primitive_index(call->row));
    LLVMValueRef result = emit_runtime_call(emitter, "elam_primitive", top, row,
                                            LLVMGetPoison(emitter->word), operands.words[0]);
    path->pointers.next = emit_load_pointer(emitter, offsetof(Machine, heap.next));
    path->has_room = false;
    reload_roots(path);
    path_write(path, call->results.items[0], word_cell(result));
    path_set_checkpoint(path, call->resume);
}

static void enter_loop(const Emitter *emitter, const Recursion *recursion, Transfer arguments) {
    LLVMBasicBlockRef here = LLVMGetInsertBlock(emitter->builder);
    for (size_t i = 0; i < recursion->phis.count; i++) {
        LLVMAddIncoming(recursion->phis.words[i], &arguments.words[i], &here, 1);
    }
    LLVMAddIncoming(recursion->phis.pointers.next, &arguments.pointers.next, &here, 1);
    LLVMAddIncoming(recursion->phis.pointers.top, &arguments.pointers.top, &here, 1);
    LLVMBuildBr(emitter->builder, recursion->loop);
}

static void emit_last_call(Path *path, const Recursion *recursion, const IrInstruction *call) {
    Transfer arguments = read_operands(path, call, 1);
    if (known_callee(call) != path->subject->function) {
        emit_tail_call(path->subject->emitter, read_callee(path, call), &arguments);
        return;
    }
    check_counters(path, call->operands.items + 1);
    enter_loop(path->subject->emitter, recursion, arguments);
}

// The heap

static LLVMValueRef object_at(const Emitter *emitter, LLVMValueRef memory, const IrValue *object) {
    LLVMValueRef address = emit_address(emitter, memory, (int64_t)object->word);
    return LLVMBuildPtrToInt(emitter->builder, address, emitter->word, "");
}

static void emit_allocate(Path *path, const IrInstruction *allocate) {
    const Emitter *emitter = path->subject->emitter;
    LLVMValueRef memory = path->pointers.next;
    if (!path->has_room) {
        path_require_room(path);
    }
    mark_objects(allocate);
    for (size_t i = 0; i < allocate->operands.count; i++) {
        const IrValue *word = allocate->operands.items[i];
        emit_store(emitter, memory, word_offset(i),
                   word->marker == allocate ? object_at(emitter, memory, word)
                                            : path_read(path, word).value);
    }
    path->pointers.next = emit_address(emitter, memory, word_offset(allocate->operands.count));
    path_drop(path, allocate->dying);
    for (size_t i = 0; i < allocate->results.count; i++) {
        const IrValue *object = allocate->results.items[i];
        path_write(path, object, word_cell(object_at(emitter, memory, object)));
    }
}

// A hole in an old tuple is for the baseline code, which tells the collector.
static void emit_fill(Path *path, const IrInstruction *fill) {
    const Emitter *emitter = path->subject->emitter;
    Transfer operands = read_operands(path, fill, 0);
    LLVMValueRef start =
        emit_load(emitter, emitter->machine, offsetof(Machine, heap.nursery.start));
    LLVMValueRef size = emit_load(emitter, emitter->machine, offsetof(Machine, heap.nursery.size));
    LLVMValueRef distance = LLVMBuildSub(emitter->builder, operands.words[0], start, "");
    path_guard(path, LLVMBuildICmp(emitter->builder, LLVMIntULT, distance, size, ""));
    LLVMValueRef tuple = emit_address(emitter, operands.words[0], -TAG_PAIR);
    emit_store(emitter, emit_offset(emitter, tuple, operands.words[1]), 0, operands.words[2]);
    path_drop(path, fill->dying);
    path_set_checkpoint(path, fill->resume);
}

static void emit_plain_store(Path *path, const IrInstruction *store) {
    Transfer operands = read_operands(path, store, 0);
    emit_store(path->subject->emitter, operands.words[0], store->offset, operands.words[1]);
    path_drop(path, store->dying);
    path_set_checkpoint(path, store->resume);
}

// Branches

// An arm of an `if` that has yielded.
typedef struct {
    Path path;
    LLVMBasicBlockRef block;
} Arrival;

static LLVMValueRef merge_values(const Arrival *arrivals, LLVMValueRef first, LLVMValueRef second) {
    if (first == second || !first || !second) {
        return second ? first : NULL;
    }
    LLVMValueRef phi =
        LLVMBuildPhi(arrivals[0].path.subject->emitter->builder, LLVMTypeOf(first), "");
    LLVMAddIncoming(phi, (LLVMValueRef[]){first, second},
                    (LLVMBasicBlockRef[]){arrivals[0].block, arrivals[1].block}, 2);
    return phi;
}

static void merge_paths(Path *path, const Arrival *arrivals, const IrInstruction *branch) {
    const Path *first = &arrivals[0].path;
    const Path *second = &arrivals[1].path;
    for (size_t i = 0; i < path->subject->cell_count; i++) {
        Cell a = first->cells[i];
        Cell b = second->cells[i];
        path->cells[i] = (Cell){merge_values(arrivals, a.value, b.value), a.is_small && b.is_small,
                                merge_values(arrivals, a.wide, b.wide)};
    }
    path->pointers.next = merge_values(arrivals, first->pointers.next, second->pointers.next);
    path->pointers.top = merge_values(arrivals, first->pointers.top, second->pointers.top);
    path->has_room = first->has_room && second->has_room;
    if (first->checkpoint != second->checkpoint) {
        path_set_checkpoint(path, branch->resume);
    }
}

// Both arms must give a result in the same form.
static void emit_yield(Path *path, const IrInstruction *yield, const IrInstruction *branch) {
    IrValues results = branch->results;
    Cell cells[MOST_RESULTS];
    if (branch->is_checkpoint) {
        path_box_all(path);
    }
    for (size_t i = 0; i < results.count; i++) {
        IrValue **value = &yield->operands.items[i];
        if (!branch->is_checkpoint && is_wide(&path->subject->widths, results.items[i])) {
            cells[i] = (Cell){.wide = path_wide(path, *value)};
        } else {
            path_box(path, (IrValues){.items = value, .count = 1});
            cells[i] = path_read(path, *value);
        }
    }
    path_drop(path, yield->dying);
    for (size_t i = 0; i < results.count; i++) {
        path_write(path, results.items[i], cells[i]);
    }
}

static bool emit_body(Path *path, const Recursion *recursion, const IrBody *body);

// Returns whether control comes out of it.
static bool emit_if(Path *path, const Recursion *recursion, const IrInstruction *branch) {
    const Emitter *emitter = path->subject->emitter;
    LLVMValueRef condition = path_small(path, branch->operands.items[0]);
    path_drop(path, branch->dying);
    LLVMBasicBlockRef arms[] = {emit_block(emitter, "then"), emit_block(emitter, "else")};
    LLVMBuildCondBr(emitter->builder, emit_compare(emitter, LLVMIntNE, condition, 0), arms[0],
                    arms[1]);
    Arrival arrivals[2];
    size_t count = 0;
    for (size_t i = 0; i < 2; i++) {
        const IrBody *arm = &branch->arms[i];
        Path fork = path_fork(path);
        emit_at(emitter, arms[i]);
        path_drop(&fork, arm->dead);
        if (emit_body(&fork, recursion, arm)) {
            emit_yield(&fork, LAST(&arm->code), branch);
            arrivals[count++] = (Arrival){fork, LLVMGetInsertBlock(emitter->builder)};
        }
    }
    if (count == 1) {
        *path = arrivals[0].path;
        emit_at(emitter, arrivals[0].block);
    } else if (count == 2) {
        LLVMBasicBlockRef join = emit_block(emitter, "join");
        for (size_t i = 0; i < 2; i++) {
            emit_at(emitter, arrivals[i].block);
            LLVMBuildBr(emitter->builder, join);
        }
        emit_at(emitter, join);
        merge_paths(path, arrivals, branch);
    }
    return count > 0;
}

static void emit_on_value(Path *path, const IrInstruction *instruction) {
    const Emitter *emitter = path->subject->emitter;
    Cell cell = path_read(path, instruction->operands.items[0]);
    if (instruction->opcode == OP_LOAD) {
        cell = word_cell(emit_load(emitter, cell.value, instruction->offset));
    } else if (instruction->opcode == OP_MEMBER) {
        IrValues keys = {instruction->operands.items + 1, instruction->operands.count - 1, 0};
        cell = small_cell(emit_member(emitter, cell.value, keys));
    } else if (instruction->opcode == OP_IS && (cell.is_small || cell.wide)) {
        cell = small_cell(emit_word(emitter, small_word(instruction->test.kind == SHAPE_INTEGER)));
    } else if (instruction->opcode == OP_IS) {
        cell = small_cell(emit_is(emitter, instruction->test, cell.value));
    }
    finish(path, instruction, cell);
}

static void emit_on_words(Path *path, const IrInstruction *instruction) {
    const Emitter *emitter = path->subject->emitter;
    Transfer operands = read_operands(path, instruction, 0);
    if (instruction->opcode == OP_EXPECT) {
        emit_expect(emitter, instruction->test, operands.words[0], operands.words[1]);
        path_drop(path, instruction->dying);
    } else if (instruction->opcode == OP_RETURN) {
        emit_return(emitter, &operands);
    } else {
        emit_failure(emitter, instruction->status, operands.words[0], NULL);
    }
}

// Gives a word to each wide value that the instruction reads, or that outlives it at a checkpoint.
static void box_for(Path *path, const IrInstruction *instruction) {
    Opcode opcode = instruction->opcode;
    if (opcode == OP_COMPUTE || opcode == OP_IS || opcode == OP_IF || opcode == OP_YIELD) {
        return;
    }
    if (instruction->is_checkpoint) {
        path_box_all(path);
    } else {
        path_box(path, instruction->operands);
    }
}

static void check_early(Path *path, IrValues variables) {
    for (size_t i = 0; i < variables.count; i++) {
        if (map_get(&path->subject->counters.operands, variables.items[i])) {
            path_small(path, variables.items[i]);
        }
    }
}

// Returns whether it reaches an OP_YIELD, which is left to the caller.
static bool emit_body(Path *path, const Recursion *recursion, const IrBody *body) {
    guard_check_stack();
    for (size_t i = 0; i < body->code.count; i++) {
        const IrInstruction *instruction = body->code.items[i];
        box_for(path, instruction);
        switch (instruction->opcode) {
        case OP_MOVE:
        case OP_IS:
        case OP_MEMBER:
        case OP_LOAD:
            emit_on_value(path, instruction);
            break;
        case OP_EXPECT:
        case OP_RETURN:
        case OP_FAIL:
            emit_on_words(path, instruction);
            break;
        case OP_COMPUTE:
            finish(path, instruction, path_compute(path, instruction));
            break;
        case OP_PRIMITIVE:
            emit_primitive(path, instruction);
            break;
        case OP_ALLOCATE:
            emit_allocate(path, instruction);
            break;
        case OP_FILL:
            emit_fill(path, instruction);
            break;
        case OP_STORE:
            emit_plain_store(path, instruction);
            break;
        case OP_CALL:
            emit_returning_call(path, recursion, instruction);
            break;
        case OP_TAIL_CALL:
            emit_last_call(path, recursion, instruction);
            break;
        case OP_IF:
            if (!emit_if(path, recursion, instruction)) {
                return false;
            }
            break;
        case OP_YIELD:
            return true;
        case OP_CLOSURES:
        case OP_KEEP: // only lazy code has these two, and it is never optimized
        case OP_READ:
            UNREACHABLE();
        }
        check_early(path, instruction->results);
    }
    return false;
}

// Functions

static Path start_path(const NativeFunction *subject, const Transfer *arguments,
                       const bool *is_small) {
    Arena *arena = subject->emitter->unit->arena;
    Path path = {subject, NEW_ARRAY(arena, Cell, subject->cell_count), arguments->pointers, false,
                 NULL};
    for (size_t i = 0; i < arguments->count; i++) {
        path_write(&path, subject->function->parameters.items[i],
                   (Cell){.value = arguments->words[i], .is_small = is_small && is_small[i]});
    }
    path_set_checkpoint(&path, subject->function->resume);
    return path;
}

// Opens the code, and returns its arguments.
static Transfer emit_entry(const NativeFunction *subject, LLVMValueRef code, bool checks_counters) {
    IrValues parameters = subject->function->parameters;
    emit_start(subject->emitter, code);
    Transfer arguments = emit_parameters(subject->emitter, code, parameters.count);
    if (checks_counters) {
        Path path = start_path(subject, &arguments, NULL);
        check_counters(&path, parameters.items);
    }
    return arguments;
}

// The function's body, after an entry. `callee` is the copy that it calls.
static void emit_copy(const NativeFunction *subject, Transfer arguments, LLVMValueRef callee) {
    const Emitter *emitter = subject->emitter;
    LLVMBasicBlockRef entry = LLVMGetInsertBlock(emitter->builder);
    Recursion recursion = {callee, emit_block(emitter, "loop"), {.count = arguments.count}};
    emit_at(emitter, recursion.loop);
    for (size_t i = 0; i < arguments.count; i++) {
        recursion.phis.words[i] = LLVMBuildPhi(emitter->builder, emitter->word, "");
    }
    recursion.phis.pointers.next = LLVMBuildPhi(emitter->builder, emitter->pointer, "next");
    recursion.phis.pointers.top = LLVMBuildPhi(emitter->builder, emitter->pointer, "top");
    Path path = start_path(subject, &recursion.phis, subject->counters.is_counter);
    emit_body(&path, &recursion, &subject->function->body);

    emit_at(emitter, entry);
    enter_loop(emitter, &recursion, arguments);
}

static LLVMValueRef declare_copy(const NativeFunction *subject, size_t number) {
    const Emitter *emitter = subject->emitter;
    LLVMValueRef copy = emit_code(emitter, format_string(emitter->unit->arena, "%s.copy%zu",
                                                         subject->function->symbol, number));
    LLVMSetLinkage(copy, LLVMInternalLinkage);
    return copy;
}

// LLVM does not inline a function into itself, so it gets a ring of copies that call each other.
// Only the way into the ring checks the counters.
static void emit_ring(const NativeFunction *subject, LLVMValueRef entry) {
    LLVMValueRef first = declare_copy(subject, 0);
    Transfer arguments = emit_entry(subject, entry, true);
    arguments.forbids_inlining = true;
    emit_tail_call(subject->emitter, first, &arguments);
    LLVMValueRef callee = first;
    for (size_t i = 1; i <= subject->function->unrollings; i++) {
        LLVMValueRef copy = declare_copy(subject, i);
        emit_attribute(subject->emitter, copy, "alwaysinline");
        emit_copy(subject, emit_entry(subject, copy, false), callee);
        callee = copy;
    }
    emit_copy(subject, emit_entry(subject, first, false), callee);
}

void emit_function(const Emitter *emitter, const Function *function, size_t cell_count) {
    NativeFunction subject = {emitter, function, cell_count,
                              .widths = find_widths(emitter->unit, function)};
    subject.counters = find_counters(function, &subject.widths);
    size_t recursive = 0, inlinable = 0, returning = 0;
    IrInstructions all = list_instructions(emitter->unit, function);
    for (size_t i = 0; i < all.count; i++) {
        const Function *callee = known_callee(all.items[i]);
        returning += all.items[i]->opcode == OP_CALL;
        recursive += all.items[i]->opcode == OP_CALL && callee == function;
        inlinable += callee && callee != function && is_optimized(callee);
    }
    subject.forbids_inlining = inlinable > MOST_INLINED_CALLS;
    LLVMValueRef entry = emit_code(emitter, function->symbol);
    if (returning == 0) {
        // Its fallbacks make it look larger than it is.
        emit_attribute(emitter, entry, "inlinehint");
    }
    if (recursive > 0) {
        emit_ring(&subject, entry);
    } else {
        emit_copy(&subject, emit_entry(&subject, entry, true), NULL);
    }
}
