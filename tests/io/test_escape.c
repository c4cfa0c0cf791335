#include "io/output/json.h"

#include <criterion/criterion.h>

TestSuite(escape, .timeout = 10);

Test(escape, any_bytes_make_a_json_string) {
    static const char *const cases[][2] = {
        {"caf\xC3\xA9 \xF0\x9F\x94\xA5", "caf\xC3\xA9 \xF0\x9F\x94\xA5"},
        {"caf\xE9.ini", "caf?.ini"}, /* a file name in Latin-1 */
        {"cut \xE2\x88", "cut ??"},
        {"\xED\xA0\x80 \xC0\xAF \xEF\xBF\xBF", "??? ?? ???"},
        {"\x1B[2J", "?[2J"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        json_t *string = json_text(cases[k][0]);
        cr_expect_str_eq(json_string_value(string), cases[k][1]);
        json_decref(string);
    }
}
