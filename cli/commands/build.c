// elam build: compiles a program to an executable, an object, assembly or LLVM IR.
#include <errno.h>

#include "cli/compiling.h"
#include "cli/system/console.h"
#include "cli/system/output.h"
#include "cli/system/process.h"

enum { LINK_SECONDS = 600 };

// ORDERED: as the words of --emit are.
typedef enum { EMIT_EXECUTABLE, EMIT_OBJECT, EMIT_ASSEMBLY, EMIT_LLVM } Emit;

static const Option OUTPUT_OPTION = {"-o", OPTION_PATH, "OUT", .alias = "--output",
                                     .help = "the file to write, or - for standard output"};

static const Option EMIT_OPTION = {
    "--emit", OPTION_CHOICE, "exe|obj|asm|llvm",
    .help = "write an executable (the default), an object file, assembly, or LLVM IR"};

static bool run_linker(Arena *arena, const Output *output, const char *object) {
    const char *runtime = backend_runtime_path(arena);
    if (!runtime) {
        print_error("cannot link: lib/elam/libelam-runtime.a is missing");
        return false;
    }
    const char *arguments[] = {"cc",    "-o",    output->draft, object,
                               runtime, "-lgmp", "-pthread",    NULL};
    Process linker =
        process_run_program(arena, (char *const *)arguments, output->folder, LINK_SECONDS);
    if (linker.end == PROCESS_NOT_STARTED && linker.code == ENOENT) {
        print_error("cannot link: 'cc' was not found; install the package gcc");
        return false;
    }
    if (!process_succeeded(&linker)) {
        print_error("cannot link: 'cc' %s", process_end_text(arena, &linker, LINK_SECONDS));
        print_message("%s", text_string(&linker.errors));
        return false;
    }
    return true;
}

static bool commit_executable(Arena *arena, Output *output, const Text *object) {
    const char *path = format_string(arena, "%s/program.o", output->folder);
    if (output_write_beside(output, path, object) && run_linker(arena, output, path)) {
        return output_commit(output);
    }
    output_abandon(output);
    return false;
}

static ExitStatus build(const Invocation *invocation) {
    static const CodeFormat formats[] = {[EMIT_EXECUTABLE] = CODE_OBJECT,
                                         [EMIT_OBJECT] = CODE_OBJECT,
                                         [EMIT_ASSEMBLY] = CODE_ASSEMBLY,
                                         [EMIT_LLVM] = CODE_LLVM};
    const char *path = option_text(invocation, &OUTPUT_OPTION);
    if (!path) {
        return usage_error(invocation, "name the file to write with -o");
    }
    if (!output_spares(path, invocation->operands.items[0])) {
        return STATUS_BAD_INPUT;
    }
    Emit emit = (Emit)option_choice(invocation, &EMIT_OPTION, EMIT_EXECUTABLE);
    NativeCode code;
    ExitStatus status = compile_operand(invocation, formats[emit], &(Input){0}, &code);
    if (status != STATUS_OK) {
        return status;
    }
    Arena *arena = invocation->arena;
    Text content = {.arena = arena};
    text_add_bytes(&content, code.bytes, code.length);
    Output output;
    bool written = output_begin(arena, path, &output) &&
                   (emit == EMIT_EXECUTABLE ? commit_executable(arena, &output, &content)
                                            : output_commit_text(&output, &content));
    return written ? STATUS_OK : STATUS_BAD_INPUT;
}

const Command BUILD_COMMAND = {
    .name = "build",
    .operands = "FILE -o OUT",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "compile a program to a stand-alone executable",
    .description = "Optimizes the program, validates the optimization, and compiles it. The "
                   "executable takes the program's integers as its arguments, and needs only libc "
                   "and GMP. It is linked by cc.\n" LIMITS_DESCRIPTION,
    .example = "elam build examples/factorial.lam -o factorial\n./factorial 30",
    .options = {&OUTPUT_OPTION, &EMIT_OPTION, NATIVE_OPTIONS},
    .run = build,
};
