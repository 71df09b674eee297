#include "backend/runtime/lazy/input.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { STDIO_STACK_BYTES = 64 << 10 };

static void refill(Machine *machine, LazyInput *input) {
    // Running out of stack inside stdio would leave the stream locked.
    if ((char *)__builtin_frame_address(0) < machine->stack_floor + STDIO_STACK_BYTES) {
        machine_stop(machine, (RunEnding){RUN_OUT_OF_STACK, NO_SITE, NULL, NO_CULPRIT});
    }
    if (fflush(input->output) == EOF) {
        machine_stop(machine, (RunEnding){RUN_NOT_PRINTED, NO_SITE, strerror(errno), NO_CULPRIT});
    }
    ssize_t count = 0;
    do {
        count = read(STDIN_FILENO, input->buffer, sizeof input->buffer);
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        machine_stop(machine, (RunEnding){RUN_NOT_READ, NO_SITE, strerror(errno), NO_CULPRIT});
    }
    input->next = input->buffer;
    input->end = input->buffer + count;
}

Word elam_read(Machine *machine) {
    LazyInput *input = machine->input;
    if (input->next == input->end && input->reads_stdin) {
        refill(machine, input);
    }
    return small_word(input->next < input->end ? *input->next++ : -1);
}
