// What a hole for a value can still become, by its domain and by what runs were told of it.
#pragma once

#include "support/map.h"
#include "support/random.h"
#include "validate/testing/code.h"

// One alternative for a hole. While the hole's tuple has several alternatives open, as it has until
// its tag is looked at, taking an option settles that too.
typedef struct {
    const Alternative *own, *of_tuple;
} HoleOption;

// Which options will do. A zeroed filter takes all.
typedef struct {
    const Shape *with, *without;
    const Constant *constant; // that the option has
    ConstantKind atoms;       // if it is a kind of atoms: that some of the option's are of it
} OptionFilter;

// Draws one. Returns false if there is none.
bool option_draw(Random *random, const TestCode *hole, OptionFilter filter, HoleOption *option);

// The option that needs the least further input. Returns false if none has a finite element.
bool option_least(DomainDepths *depths, const TestCode *hole, OptionFilter filter,
                  HoleOption *option);

// Gives the hole and its neighbours their domains, by the option.
void option_take(TestCode *hole, HoleOption option);

// Makes the hole a tuple of holes, and leaves it open which alternative of that length it is.
void hole_become_tuple(Arena *arena, TestCode *hole, size_t length);

void hole_exclude(Arena *arena, TestCode *hole, Shape shape);
bool hole_excludes(const TestCode *hole, Shape shape);
