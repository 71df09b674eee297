// Asks libelam whether a rewrite is right.
#include <elam.h>
#include <stdio.h>
#include <string.h>

int main(void) {
    elam_store *store = elam_store_new();

    const char *text = "\\x. x * 0";
    const elam_term *before = elam_parse(store, ELAM_LAM, "before", text, strlen(text));
    const elam_term *after = elam_lambda(store, "x", elam_integer(store, "0"));

    const elam_comparison *comparison = elam_compare(store, before, after, NULL);
    if (!comparison) {
        fprintf(stderr, "%s\n", elam_error(store));
    } else if (comparison->verdict == ELAM_DIFFERENT) {
        printf("different: only the %s has %s\n", comparison->witness_in, comparison->witness);
    } else {
        printf("%s", comparison->report);
    }

    int status = comparison ? 0 : 1;
    elam_store_free(store);
    return status;
}
