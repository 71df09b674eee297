#include "backend/runtime/lazy/probe.h"

#include "backend/runtime/heap.h"

// Calls machine->arguments[0] with the `count` words after it.
static Word enter(Prober *prober, size_t count) {
    Machine *machine = prober->machine;
    machine->callee = lazy_descriptor(machine->arguments[0])[LAZY_ENTRIES + count];
    machine->callee_frame = prober->top;
    machine->executable->call();
    return machine->arguments[0];
}

Word lazy_force(Prober *prober, Word thunk) {
    prober->machine->arguments[0] = thunk;
    return enter(prober, 0);
}

Word lazy_call(Prober *prober, Word function, Word argument) {
    prober->machine->arguments[0] = function;
    prober->machine->arguments[1] = argument;
    return enter(prober, 1);
}

// Each new closure captures the next lower number.
static Word call_on_new(Prober *prober, Word function, size_t count, Word descriptor,
                        int64_t number) {
    Word *arguments = prober->machine->arguments;
    lazy_push(prober, function);
    Word *object = heap_allocate(prober->machine, prober->top, 2 * count);
    arguments[0] = lazy_pop(prober);
    for (size_t i = 1; i <= count; i++, object += 2) {
        object[0] = descriptor;
        object[VARIABLE_NUMBER] = small_word(number--);
        arguments[i] = (Word)object + TAG_FUNCTION;
    }
    return enter(prober, count);
}

Word lazy_call_on_new(Prober *prober, Word function, Word descriptor, int64_t number) {
    return call_on_new(prober, function, 1, descriptor, number);
}

Word lazy_probe(Prober *prober, Word value, int64_t *first) {
    *first = -1 - prober->probe_count;
    prober->probe_count += 2;
    return lazy_evaluate(prober, call_on_new(prober, value, 2, prober->program->variable, *first));
}

bool lazy_is_probe(const Prober *prober, Word value, int64_t number, size_t count,
                   Word *arguments) {
    for (; count > 0 && lazy_is(value, prober->program->application); count--) {
        arguments[count - 1] = lazy_object(value)[APPLICATION_ARGUMENT];
        value = lazy_object(value)[APPLICATION_FUNCTION];
    }
    return count == 0 && lazy_is(value, prober->program->variable) &&
           lazy_object(value)[VARIABLE_NUMBER] == small_word(number);
}
