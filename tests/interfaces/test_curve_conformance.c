#include "support.h"

CURVE_SUITE(verify);

static ife_error error;

/* The names of the findings that did not pass, with their notes. */
static const char *failures_of(const char *plugin) {
    static char text[4096];
    ife_context *context = NULL;
    ife_report *report = NULL;
    cr_assert_eq(ife_context_new(&context, &error), IFE_OK, "%s", error.message);
    cr_assert_eq(ife_verify(context, plugin, &report, &error), IFE_OK, "%s", error.message);
    ife_context_free(context);
    text[0] = '\0';
    for (int64_t i = 0; i < ife_report_count(report); i++) {
        const ife_finding *f = ife_report_finding(report, i);
        if (f->verdict == IFE_NOT_PASSED)
            text_format(text + strlen(text), sizeof text - strlen(text), "%s %s; ", f->name,
                        f->note);
    }
    cr_expect_eq(ife_report_passed(report), text[0] == '\0');
    ife_report_free(report);
    return text;
}

static void expect_pass(const char *plugin) {
    const char *failures = failures_of(plugin);
    cr_expect(failures[0] == '\0', "%s: %s", plugin, failures);
}

Test(verify, shipped_curves_and_the_template_pass) {
    static const char *const names[] = {"circle", "dxf",   "ellipse", "image",     "levelset",
                                        "line",   "polar", "polygon", "rectangle", "spline"};
    for (size_t k = 0; k < COUNT(names); k++)
        expect_pass(names[k]);
    expect_pass(path_under("IFE_BUILD_ROOT", "interfaces/image.so"));
    expect_pass(path_under("IFE_BUILD_ROOT", "tests/interfaces/squircle.so"));
}

Test(verify, each_check_fails_on_a_curve_spoilt_for_it) {
    static const char *const cases[][2] = {{"no example", "declares no `example`"},
                                           {"bad example", "refusals of the examples"},
                                           {"nan", "not finite"},
                                           {"empty", "crossings found"},
                                           {"jump", "jump of level"},
                                           {"gradient", "gradient against differences"},
                                           {"bounds", "beyond its bounds"},
                                           {"enclose", "level beyond its enclosure"},
                                           {"enclose slope", "gradient beyond its enclosure"},
                                           {"astray", "keeps its sign"},
                                           {"missing side", "exactly one segment"},
                                           {"doubled sides", "exactly one segment"},
                                           {"gap", "meet no other"},
                                           {"bent", "bend of straight"},
                                           {"batch", "batch size"},
                                           {"thread", "under threads"}};
    const char *faulty = path_under("IFE_BUILD_ROOT", "tests/interfaces/faulty.so");
    expect_pass(faulty);
    for (size_t k = 0; k < COUNT(cases); k++) {
        setenv("FAULT", cases[k][0], 1);
        const char *failures = failures_of(faulty);
        EXPECT_TEXT(failures, cases[k][1]);
    }
}

Test(verify, a_file_is_tried_even_if_its_name_is_taken) {
    setenv("FAULT", "taken", 1);
    expect_pass(path_under("IFE_BUILD_ROOT", "tests/interfaces/faulty.so"));
}

Test(verify, an_unknown_name_is_an_error) {
    ife_context *context = NULL;
    ife_report *report = NULL;
    cr_assert_eq(ife_context_new(&context, &error), IFE_OK);
    cr_expect_eq(ife_verify(context, "circel", &report, &error), IFE_BAD_PLUGIN);
    EXPECT_TEXT(error.message, "circel: no such file, and no plugin");
    cr_expect_null(report);
    ife_context_free(context);
}
