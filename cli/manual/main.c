// elam-manual MAN-PAGE BASH-COMPLETION ZSH-COMPLETION: writes those three files.
#include "cli/manual/manual.h"
#include "cli/status.h"
#include "cli/system/console.h"
#include "cli/system/output.h"

int main(int count, char **arguments) {
    static void (*const printers[])(Text *) = {print_man_page, print_bash_completion,
                                               print_zsh_completion};
    if ((size_t)count != 1 + LENGTH(printers)) {
        print_message("usage: elam-manual MAN-PAGE BASH-COMPLETION ZSH-COMPLETION\n");
        return STATUS_BAD_INPUT;
    }
    Arena *arena = arena_new();
    bool written = true;
    for (size_t i = 0; written && i < LENGTH(printers); i++) {
        Text text = {.arena = arena};
        printers[i](&text);
        written = output_write(arena, arguments[1 + i], &text);
    }
    arena_free(arena);
    return written ? STATUS_OK : STATUS_BAD_INPUT;
}
