// The functions of machine.h that generated code calls.
#include "backend/runtime/heap.h"

// They share one type, so each ignores some of its parameters.
#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters)

Word elam_fail(Machine *machine, Word *top, Word culprit, Word site, Word status) {
    machine_stop(machine, (RunEnding){(RunStatus)status, site, NULL, culprit});
}

Word elam_reserve(Machine *machine, Word *top, Word words, Word second, Word third) {
    heap_reserve(machine, top, words);
    return 0;
}

Word elam_fill(Machine *machine, Word *top, Word hole, Word value, Word third) {
    heap_fill(machine, (Word *)hole, value);
    return 0;
}

// NOLINTEND(misc-unused-parameters)
