// The source languages. Past the readers, the language decides only how things are printed and
// which inputs a comparison admits.
#pragma once

typedef enum { LANGUAGE_LAM, LANGUAGE_SCHEME } Language;
