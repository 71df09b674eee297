// The shapes that generated Scheme programs are made of. A template is Scheme text with marks:
//
//     $i     a new expression of sort i; $$ is one of the sort that the template is used for
//     ~0     a name; the names 0 to 9 of one template differ
//     {0i}   from here to the template's end, that name is a variable of sort i
//     {}     ends the scope of all the template's names
//
// The sorts are:
//
//     i  integer          n  integer from 0 to 4     b  boolean          s  symbol
//     l  integer list     a  alist, s to i           d  any data         t  procedure, () to i
//     f  i to i           g  (i i) to i              p  i to b           v  any number of i to i
//     _  a variable that must not be used
//
// Every loop counts down from an `n` or walks a list, and no result is one that Scheme leaves open.
#pragma once

#include "fuzz/generate/forms.h"

#define SORT_ANY '$'

typedef struct {
    char sort;
    unsigned weight;
    Forms forms; // that it needs
    const char *text;
} Template;

extern const Template scheme_templates[];
extern const size_t scheme_template_count;
