// A judgement as one line of JSON. Scripts rely on its fields, which docs/cli.md lists.
#pragma once

#include "cli/judgement.h"

void json_print(Text *text, const Judgement *judgement);
