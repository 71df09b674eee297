// Makes an input on which the programs differ small, and offers it as evidence.
#pragma once

#include "validate/testing/tester.h"

typedef enum {
    OFFER_CONFIRMED,
    OFFER_REFUSED,  // by the checks of validate/evidence, which may take long
    OFFER_NOT_MADE, // the difference did not last, or is outside the domain
} OfferResult;

// The test found a difference with that fuel, or one side stalled. The context is left as it is.
OfferResult shrink_and_offer(Tester *tester, TestCode *context, uint64_t fuel);
