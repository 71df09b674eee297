// The command table. Each command is defined in its own file under cli/commands/.
#pragma once

#include "cli/command.h"

// In the order that help shows them; NULL past the last.
const Command *command_at(size_t index);
