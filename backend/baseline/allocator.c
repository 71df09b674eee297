#include "backend/baseline/allocator.h"

#include <string.h>

#include "support/guard.h"

const Register ARGUMENT_REGISTERS[] = {RAX, RCX, RDX, RDI, RSI, R8, R9, R12};
static const Register ALLOCATABLE[] = {RBX, RBP, RCX, RDI, RSI, R8, R9, R12, R15};

_Static_assert(LENGTH(ALLOCATABLE) > MOST_RESULTS, "the results of an `if` are in registers");

// A list may still name a slot that has since been taken or given up, so each item is checked.
struct SlotList {
    int slot;
    const SlotList *rest;
};

// What a stale slot holds; a clean one holds NULL.
static const IrValue STALE;

// The trail

struct TrailEntry {
    void *place;
    size_t size;
    char before[sizeof(Home)];
};

static void remember(Allocator *allocator, void *place, size_t size) {
    TrailEntry entry = {.place = place, .size = size};
    memcpy(entry.before, place, size);
    PUSH(allocator->arena, &allocator->trail, entry);
}

// NOLINTNEXTLINE(bugprone-sizeof-expression): the place may well be a pointer.
#define SET(allocator, place, ...)                                                                 \
    (remember(allocator, (void *)&(place), sizeof(__typeof__(place))), (place) = __VA_ARGS__)

void allocator_undo(Allocator *allocator, size_t mark) {
    while (allocator->trail.count > mark) {
        TrailEntry entry = POP(&allocator->trail);
        memcpy(entry.place, entry.before, entry.size);
    }
}

// Slots

static void free_slot(Allocator *allocator, int slot, bool is_clean) {
    const SlotList **list = is_clean ? &allocator->clean : &allocator->stale;
    SET(allocator, allocator->slots[slot], is_clean ? NULL : (IrValue *)&STALE);
    SET(allocator, *list, arena_copy(allocator->arena, &(SlotList){slot, *list}, 1, sizeof **list));
}

static int take_slot(Allocator *allocator, const SlotList **list, const IrValue *content) {
    while (*list) {
        int slot = (*list)->slot;
        SET(allocator, *list, (*list)->rest);
        if (slot < allocator->height && allocator->slots[slot] == content) {
            return slot;
        }
    }
    return NO_SLOT;
}

static void place_in_slot(Allocator *allocator, IrValue *variable, int slot) {
    SET(allocator, allocator->slots[slot], variable);
    SET(allocator, variable->home.slot, slot);
    if (slot == allocator->height) {
        SET(allocator, allocator->height, slot + 1);
        allocator->most_height = slot < allocator->most_height ? allocator->most_height : slot + 1;
    }
}

// Takes the register from its variable, and adds the move that stores it if it has no slot yet.
static void spill(Allocator *allocator, Register reg) {
    IrValue *variable = allocator->registers[reg];
    if (variable->home.slot == NO_SLOT) {
        int slot = take_slot(allocator, &allocator->stale, &STALE);
        slot = slot == NO_SLOT ? take_slot(allocator, &allocator->clean, NULL) : slot;
        place_in_slot(allocator, variable, slot == NO_SLOT ? allocator->height : slot);
        allocator_add_move(allocator, slot_operand(variable->home.slot), x86_register(reg));
    }
    SET(allocator, allocator->registers[reg], NULL);
    SET(allocator, variable->home.reg, NO_REGISTER);
}

static void lower_height(Allocator *allocator) {
    int height = allocator->height;
    while (height > 0 &&
           (!allocator->slots[height - 1] || allocator->slots[height - 1] == &STALE)) {
        height--;
    }
    SET(allocator, allocator->height, height);
}

static void clear_stale(Allocator *allocator, int below) {
    for (int slot; (slot = take_slot(allocator, &allocator->stale, &STALE)) != NO_SLOT;) {
        if (slot < below) {
            allocator_add_move(allocator, slot_operand(slot), x86_immediate(0));
        }
        free_slot(allocator, slot, true);
    }
}

void allocator_spill_all(Allocator *allocator) {
    lower_height(allocator);
    for (size_t i = 0; i < LENGTH(ALLOCATABLE); i++) {
        if (allocator->registers[ALLOCATABLE[i]]) {
            spill(allocator, ALLOCATABLE[i]);
        }
    }
    clear_stale(allocator, allocator->height);
    allocator_set_room(allocator, 0);
}

// Registers

static Register find_free(IrValue *const *registers) {
    for (size_t i = 0; i < LENGTH(ALLOCATABLE); i++) {
        if (!registers[ALLOCATABLE[i]]) {
            return ALLOCATABLE[i];
        }
    }
    return NO_REGISTER;
}

// The least recently used.
static Register evict(Allocator *allocator) {
    Register oldest = NO_REGISTER;
    for (size_t i = 0; i < LENGTH(ALLOCATABLE); i++) {
        Register reg = ALLOCATABLE[i];
        if (allocator->registers[reg] &&
            (oldest == NO_REGISTER || allocator->last_uses[reg] < allocator->last_uses[oldest])) {
            oldest = reg;
        }
    }
    spill(allocator, oldest);
    allocator_make_moves(allocator);
    return oldest;
}

static void place_in_register(Allocator *allocator, IrValue *variable, Register reg) {
    SET(allocator, allocator->registers[reg], variable);
    SET(allocator, variable->home.reg, (uint8_t)reg);
    allocator->last_uses[reg] = ++allocator->clock;
}

// Variables

static void create(Allocator *allocator, IrValue *variable) {
    SET(allocator, variable->home, (Home){.slot = NO_SLOT, .reg = NO_REGISTER, .is_live = true});
}

static void create_in(Allocator *allocator, IrValue *variable, Register reg) {
    if (!is_unused(variable)) {
        create(allocator, variable);
        place_in_register(allocator, variable, reg);
    }
}

Register allocator_define(Allocator *allocator, IrValue *variable) {
    Register reg = is_unused(variable) ? R10 : find_free(allocator->registers);
    reg = reg == NO_REGISTER ? evict(allocator) : reg;
    create_in(allocator, variable, reg);
    return reg;
}

X86Operand allocator_find(const Allocator *allocator, const IrValue *value) {
    switch (value->kind) {
    case VALUE_VARIABLE:
        return value->home.reg == NO_REGISTER ? slot_operand(value->home.slot)
                                              : x86_register(value->home.reg);
    case VALUE_WORD:
        return x86_immediate((int64_t)value->word);
    case VALUE_STATIC:
        return x86_address(allocator->statics, (int64_t)value->word);
    case VALUE_GLOBAL:
        return x86_global(allocator->statics, (int64_t)value->word);
    case VALUE_CODE:
        return x86_address(value->function->label, 0);
    }
    UNREACHABLE();
}

Register allocator_use(Allocator *allocator, IrValue *value, Register scratch) {
    X86Operand source = allocator_find(allocator, value);
    if (source.kind == X86_REGISTER) {
        allocator->last_uses[source.base] = ++allocator->clock;
        return source.base;
    }
    Register reg = source.kind == X86_MEMORY ? find_free(allocator->registers) : NO_REGISTER;
    if (reg == NO_REGISTER) {
        reg = scratch;
    } else {
        place_in_register(allocator, value, reg);
    }
    x86_load(allocator->assembler, reg, source);
    return reg;
}

static void drop(Allocator *allocator, IrValue *variable, bool is_cleared) {
    Home home = variable->home;
    if (!home.is_live) {
        return;
    }
    if (home.reg != NO_REGISTER) {
        SET(allocator, allocator->registers[home.reg], NULL);
    }
    if (home.slot != NO_SLOT) {
        free_slot(allocator, home.slot, is_cleared || home.is_small);
    }
    SET(allocator, variable->home.is_live, false);
    remember(allocator, &allocator->dropped.count, sizeof allocator->dropped.count);
    PUSH(allocator->arena, &allocator->dropped, variable);
}

void allocator_drop(Allocator *allocator, IrValues variables) {
    for (size_t i = 0; i < variables.count; i++) {
        drop(allocator, variables.items[i], false);
    }
}

void allocator_learn(Allocator *allocator, IrValue *value, const Test *test, bool is_small) {
    if (value->kind == VALUE_VARIABLE && value->home.is_live) {
        Home home = value->home;
        home.passed = test ? test : home.passed;
        home.is_small |= is_small;
        SET(allocator, value->home, home);
    }
}

void allocator_note_checked(Allocator *allocator, IrValue *variable) {
    SET(allocator, variable->home.is_checked, true);
}

void allocator_set_room(Allocator *allocator, size_t words) {
    if (allocator->room != words) {
        SET(allocator, allocator->room, words);
    }
}

void allocator_receive(Allocator *allocator, IrValues variables) {
    for (size_t i = 0; i < variables.count; i++) {
        IrValue *variable = variables.items[i];
        if (i >= REGISTER_COUNT) {
            create(allocator, variable);
            place_in_slot(allocator, variable, (int)i - REGISTER_COUNT);
            if (is_unused(variable)) {
                drop(allocator, variable, false);
            }
        } else if (!is_unused(variable)) {
            Register source = ARGUMENT_REGISTERS[i];
            Register reg = source == RAX ? RBX : source == RDX ? RBP : source;
            create_in(allocator, variable, reg);
            x86_load(allocator->assembler, reg, x86_register(source));
        }
    }
}

// Joins

static size_t count_free(const Allocator *allocator) {
    size_t count = 0;
    for (size_t i = 0; i < LENGTH(ALLOCATABLE); i++) {
        count += !allocator->registers[ALLOCATABLE[i]];
    }
    return count;
}

Join *join_open(Allocator *allocator, IrValues results) {
    while (count_free(allocator) < results.count) {
        evict(allocator);
    }
    lower_height(allocator);
    clear_stale(allocator, allocator->height);
    allocator_make_moves(allocator);

    Join *join = NEW(allocator->arena, Join);
    *join = (Join){.results = results,
                   .mark = allocator_mark(allocator),
                   .first_dropped = allocator->dropped.count,
                   .height = allocator->height,
                   .room = SIZE_MAX};
    for (Register reg = 0; reg < NO_REGISTER; reg++) {
        IrValue *variable = join->registers[reg] = allocator->registers[reg];
        join->unspilled |= (unsigned)(variable && variable->home.slot == NO_SLOT) << reg;
    }
    return join;
}

// Every arm drops the same variables, so the first to arrive settles the registers. A result stays
// where that arm has it, if it can.
static void settle(Allocator *allocator, Join *join, const X86Operand *sources) {
    join->is_reached = true;
    for (size_t i = join->first_dropped; i < allocator->dropped.count; i++) {
        PUSH(allocator->arena, &join->dropped, allocator->dropped.items[i]);
    }
    IrValue *taken[NO_REGISTER];
    for (Register reg = 0; reg < NO_REGISTER; reg++) {
        bool is_live = join->registers[reg] && join->registers[reg]->home.is_live;
        taken[reg] = join->registers[reg] = is_live ? join->registers[reg] : NULL;
    }
    for (size_t i = 0; i < join->results.count; i++) {
        bool stays = sources && sources[i].kind == X86_REGISTER && !taken[sources[i].base];
        join->targets[i] = stays ? sources[i].base : find_free(taken);
        taken[join->targets[i]] = join->results.items[i];
    }
}

void join_arrive(Allocator *allocator, Join *join, const IrInstruction *yield) {
    X86Operand sources[MOST_RESULTS];
    for (size_t i = 0; i < join->results.count; i++) {
        sources[i] = allocator_find(allocator, yield->operands.items[i]);
        join->is_large[i] |= !is_known_small(yield->operands.items[i]);
    }
    allocator_drop(allocator, yield->dying);
    if (!join->is_reached) {
        settle(allocator, join, sources);
    }
    for (size_t i = 0; i < join->results.count; i++) {
        allocator_add_move(allocator, x86_register(join->targets[i]), sources[i]);
    }
    for (Register reg = 0; reg < NO_REGISTER; reg++) {
        const IrValue *variable = join->registers[reg];
        if (!variable) {
            continue;
        }
        allocator_add_move(allocator, x86_register(reg), allocator_find(allocator, variable));
        int slot = variable->home.slot;
        if (join->unspilled >> reg & 1 && slot != NO_SLOT && slot < join->height) {
            allocator_add_move(allocator, slot_operand(slot), x86_immediate(0));
        }
    }
    clear_stale(allocator, join->height);
    for (int slot = allocator->height; slot < join->height; slot++) {
        allocator_add_move(allocator, slot_operand(slot), x86_immediate(0));
    }
    allocator_make_moves(allocator);
    join->room = allocator->room < join->room ? allocator->room : join->room;
}

void join_close(Allocator *allocator, Join *join) {
    allocator_undo(allocator, join->mark);
    if (!join->is_reached) {
        settle(allocator, join, NULL);
    }
    for (size_t i = 0; i < join->dropped.count; i++) {
        drop(allocator, join->dropped.items[i], true);
    }
    for (size_t i = 0; i < join->results.count; i++) {
        create_in(allocator, join->results.items[i], join->targets[i]);
        allocator_learn(allocator, join->results.items[i], NULL, !join->is_large[i]);
    }
    allocator_set_room(allocator, join->room);
}
