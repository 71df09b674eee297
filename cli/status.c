#include "cli/status.h"

ExitStatus status_worse(ExitStatus a, ExitStatus b) {
    static const int ranks[] = {
        [STATUS_OK] = 0,
        [STATUS_UNKNOWN] = 1,
        [STATUS_FAILED] = 2,
        [STATUS_BAD_INPUT] = 3,
    };
    return ranks[a] >= ranks[b] ? a : b;
}
