/* `./dev sanitize` runs this first, and must see it fail. */
#include <criterion/criterion.h>
#include <stdlib.h>

Test(planted, leak) {
    static void *volatile block;
    for (int k = 0; k < 100; k++) { /* a stale pointer can hide one block, but not all */
        block = malloc(1000);
        cr_assert_not_null(block);
    }
}
