// The script in a JSON envelope or in a CIP-57 blueprint.
#pragma once

#include "frontend/uplc/read/input.h"

typedef struct {
    const char *hex;
    const char *name;  // for errors: "plutus.json (vault.spend)"
    bool is_before_v3; // the file says that it is for Plutus V1 or V2
} UplcEnvelope;

UplcEnvelope uplc_open_json(UplcInput *input, const char *entry);
