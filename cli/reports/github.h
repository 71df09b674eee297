// Judgements as annotations for GitHub Actions, which reads them from a job's log.
#pragma once

#include "cli/judgement.h"

// One line; nothing if the judgement passes.
void github_print(Text *text, const Judgement *judgement);

// Other lines for the same log, changed so that the runner takes none of them for a command.
const char *github_disarm(Arena *arena, const char *lines);
