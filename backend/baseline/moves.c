// The parallel moves of allocator.h. A move is made once no other still reads its target, and R10
// breaks the cycles that remain. Constants and globals go last, since no move changes them.
#include "backend/baseline/allocator.h"

static bool is_place(X86Operand operand) {
    return operand.kind == X86_REGISTER || operand.kind == X86_MEMORY;
}

// Registers are numbered first, and then slots.
static size_t place_number(X86Operand place) {
    return place.kind == X86_REGISTER ? place.base
                                      : NO_REGISTER + (size_t)place.number / sizeof(Word);
}

static void make_room_for(Allocator *allocator, X86Operand place) {
    while (allocator->readers.count <= place_number(place)) {
        PUSH(allocator->arena, &allocator->readers, 0);
        PUSH(allocator->arena, &allocator->writers, 0);
    }
}

void allocator_add_move(Allocator *allocator, X86Operand to, X86Operand from) {
    if (is_place(from) && place_number(from) == place_number(to)) {
        return;
    }
    PUSH(allocator->arena, &allocator->moves, (Move){to, from});
    if (is_place(from)) {
        make_room_for(allocator, to);
        make_room_for(allocator, from);
        allocator->readers.items[place_number(from)]++;
        allocator->writers.items[place_number(to)] = (int)allocator->moves.count;
    }
}

// Makes the move that writes the place, if it is ready, and then those that waited for it. `saved`
// is the place whose value is in R10, if any.
static void write_place(Allocator *allocator, size_t place, size_t saved) {
    int *readers = allocator->readers.items;
    int *writers = allocator->writers.items;
    while (writers[place] && (readers[place] == 0 || place == saved)) {
        Move move = allocator->moves.items[writers[place] - 1];
        writers[place] = 0;
        place = place_number(move.from);
        readers[place]--;
        x86_move(allocator->assembler, move.to, place == saved ? x86_register(R10) : move.from);
    }
}

void allocator_make_moves(Allocator *allocator) {
    const Move *moves = allocator->moves.items;
    size_t count = allocator->moves.count;
    for (size_t i = 0; i < count; i++) {
        if (is_place(moves[i].from)) {
            write_place(allocator, place_number(moves[i].to), SIZE_MAX);
        }
    }
    for (size_t i = 0; i < count; i++) {
        size_t place = place_number(moves[i].to);
        if (is_place(moves[i].from) && allocator->writers.items[place]) {
            x86_load(allocator->assembler, R10, moves[i].to);
            write_place(allocator, place, place);
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!is_place(moves[i].from)) {
            x86_move(allocator->assembler, moves[i].to, moves[i].from);
        }
    }
    allocator->moves.count = 0;
}
