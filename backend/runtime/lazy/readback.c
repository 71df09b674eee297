#include "backend/runtime/lazy/readback.h"

#include "backend/runtime/heap.h"

// Calls machine->arguments[0] with the `count` words after it.
static Word enter(Readback *readback, size_t count) {
    Machine *machine = readback->machine;
    machine->callee = lazy_descriptor(machine->arguments[0])[LAZY_ENTRIES + count];
    machine->callee_frame = readback->top;
    machine->executable->call();
    return machine->arguments[0];
}

Word lazy_force(Readback *readback, Word thunk) {
    readback->machine->arguments[0] = thunk;
    return enter(readback, 0);
}

Word lazy_call(Readback *readback, Word function, Word argument) {
    readback->machine->arguments[0] = function;
    readback->machine->arguments[1] = argument;
    return enter(readback, 1);
}

// Each new closure captures the next lower number.
static Word call_on_new(Readback *readback, Word function, size_t count, Word descriptor,
                        int64_t number) {
    Word *arguments = readback->machine->arguments;
    lazy_push(readback, function);
    Word *object = heap_allocate(readback->machine, readback->top, 2 * count);
    arguments[0] = lazy_pop(readback);
    for (size_t i = 1; i <= count; i++, object += 2) {
        object[0] = descriptor;
        object[VARIABLE_NUMBER] = small_word(number--);
        arguments[i] = (Word)object + TAG_FUNCTION;
    }
    return enter(readback, count);
}

Word lazy_call_on_new(Readback *readback, Word function, Word descriptor, int64_t number) {
    return call_on_new(readback, function, 1, descriptor, number);
}

Word lazy_probe(Readback *readback, Word value, int64_t *first) {
    *first = -1 - readback->probe_count;
    readback->probe_count += 2;
    return lazy_evaluate(readback,
                         call_on_new(readback, value, 2, readback->program->variable, *first));
}

bool lazy_is_probe(const Readback *readback, Word value, int64_t number, size_t count,
                   Word *arguments) {
    for (; count > 0 && lazy_is(value, readback->program->application); count--) {
        arguments[count - 1] = lazy_object(value)[APPLICATION_ARGUMENT];
        value = lazy_object(value)[APPLICATION_FUNCTION];
    }
    return count == 0 && lazy_is(value, readback->program->variable) &&
           lazy_object(value)[VARIABLE_NUMBER] == small_word(number);
}
