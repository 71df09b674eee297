#include "backend/runtime/lazy/input.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static void refill(Machine *machine, LazyInput *input) {
    lazy_flush(input->output);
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
