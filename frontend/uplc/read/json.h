// The script in a JSON envelope or in a CIP-57 blueprint.
#pragma once

#include "frontend/uplc/read/input.h"

typedef struct {
    const char *hex;
    const char *name;   // for errors: "plutus.json (vault.spend)"
    const char *ledger; // as in UplcScript
} UplcEnvelope;

UplcEnvelope uplc_open_json(UplcInput *input, const char *entry);
