#include "backend/llvm/path.h"

#include "backend/baseline/baseline.h"
#include "backend/llvm/wide.h"

struct Checkpoint {
    Path path;
    const ResumePoint *resume;
    LLVMBasicBlockRef exit; // made when a guard first needs it
};

Path path_fork(const Path *path) {
    Path fork = *path;
    fork.cells = arena_copy(path->subject->emitter->unit->arena, path->cells,
                            path->subject->cell_count, sizeof(Cell));
    return fork;
}

Cell path_read(const Path *path, const IrValue *value) {
    if (value->kind == VALUE_VARIABLE) {
        return path->cells[value->number];
    }
    return (Cell){.value = emit_constant(path->subject->emitter, value),
                  .is_small = is_small_constant(value)};
}

void path_write(Path *path, const IrValue *variable, Cell cell) {
    if (!is_unused(variable)) {
        path->cells[variable->number] = cell;
    }
}

void path_drop(Path *path, IrValues variables) {
    for (size_t i = 0; i < variables.count; i++) {
        path_write(path, variables.items[i], (Cell){0});
    }
}

void path_set_checkpoint(Path *path, const ResumePoint *resume) {
    path->checkpoint = NEW(path->subject->emitter->unit->arena, Checkpoint);
    *path->checkpoint = (Checkpoint){.path = path_fork(path), .resume = resume};
}

static void emit_exit(const Checkpoint *checkpoint) {
    const Path *path = &checkpoint->path;
    const Emitter *emitter = path->subject->emitter;
    IrValues slots = checkpoint->resume->slots;
    for (size_t i = 0; i < slots.count; i++) {
        LLVMValueRef value = slots.items[i] ? path_read(path, slots.items[i]).value : NULL;
        emit_store(emitter, path->pointers.top, word_offset(i),
                   value ? value : emit_word(emitter, 0));
    }
    emit_tail_call(emitter, emit_code(emitter, checkpoint->resume->symbol),
                   &(Transfer){.pointers = path->pointers});
}

void path_guard(Path *path, LLVMValueRef condition) {
    const Emitter *emitter = path->subject->emitter;
    Checkpoint *checkpoint = path->checkpoint;
    if (!checkpoint->exit) {
        LLVMBasicBlockRef here = LLVMGetInsertBlock(emitter->builder);
        checkpoint->exit = emit_block(emitter, "fallback");
        emit_at(emitter, checkpoint->exit);
        emit_exit(checkpoint);
        emit_at(emitter, here);
    }
    emit_guard(emitter, condition, checkpoint->exit);
}

LLVMValueRef path_small(Path *path, const IrValue *value) {
    Cell cell = path_read(path, value);
    if (!cell.value) {
        cell = path_narrow(path, cell.wide);
    } else if (!cell.is_small) {
        path_guard(path, emit_has_bits(path->subject->emitter, cell.value, 1, 0));
        cell.is_small = true;
    }
    if (value->kind == VALUE_VARIABLE) {
        path_write(path, value, cell);
    }
    return cell.value;
}

void path_require_room(Path *path) {
    const Emitter *emitter = path->subject->emitter;
    LLVMValueRef limit = emit_load_pointer(emitter, offsetof(Machine, heap.limit));
    path_guard(path, LLVMBuildICmp(emitter->builder, LLVMIntULT, path->pointers.next, limit, ""));
    path->has_room = true;
}
