// Exit statuses. Scripts rely on them.
#pragma once

typedef enum {
    STATUS_OK = 0,        // a value, `proved`, `equal`, `yes`, nothing found
    STATUS_FAILED = 1,    // went wrong, `different`, `no`, a failure found
    STATUS_BAD_INPUT = 2, // bad usage, a bad program, a file that cannot be read or written
    STATUS_UNKNOWN = 3,   // `unknown`, or out of fuel, stack or memory
} ExitStatus;
