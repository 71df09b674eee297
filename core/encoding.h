// From bytes as an editor saved them to the text that core/source.h describes.
#pragma once

#include "core/text.h"

// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
void encoding_decode(Text *text, const char *bytes, size_t length);
