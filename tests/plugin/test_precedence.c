/* Which of two plugins with one name is used. meson.build says what there is to load. */
#include "support.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double SHIPPED = 0.5, OWN = 0.25;
static ife_error error;

static void start(void) {
    const char *build = getenv("IFE_BUILD_ROOT");
    cr_assert(build && chdir(build) == 0 && chdir("tests/plugin") == 0);
    setenv("IFE_PLUGIN_PATH", "../../elements/q2.so", 1);
    support_start();
}

TestSuite(precedence, .init = start, .fini = support_stop, .timeout = 60);

static double radius_of(const char *curve) {
    SOLVE(SQUARE "[background]\nbeta = 1\n[region disc]\nbeta = 1\n" LEFT_TO_RIGHT,
          "element=q2 disc.curve=%s", curve);
    return sqrt(area(1) / M_PI);
}

static ife_status load(const char *path) {
    return ife_context_load(support_context(), path, &error);
}

Test(precedence, a_users_plugin_takes_a_newly_shipped_name) {
    const int64_t count = ife_context_plugin_count(support_context());
    EXPECT_NEAR(radius_of("newcomer"), SHIPPED, 1e-9);
    cr_assert_eq(load("own-newcomer.so"), IFE_OK, "%s", error.message);
    EXPECT_NEAR(value_at(0.4, 0.3), 0.7, 1e-9); /* the earlier solution still has its curve */
    EXPECT_NEAR(radius_of("newcomer"), OWN, 1e-9);
    cr_assert_eq(ife_context_plugin_count(support_context()), count);
    cr_expect(strstr(ife_context_plugin_path(support_context(), count - 1), "/own-newcomer.so"));
}

Test(precedence, the_search_path_does_the_same_even_if_it_names_the_shipped_folder) {
    support_stop();
    setenv("IFE_PLUGIN_PATH", "ife-plugins:own-newcomer.so:ife-plugins:../../elements/q2.so", 1);
    support_start();
    EXPECT_NEAR(radius_of("newcomer"), OWN, 1e-9);
}

Test(precedence, so_does_a_users_file_in_the_shipped_folder) {
    EXPECT_NEAR(radius_of("early"), OWN, 1e-9);
    EXPECT_NEAR(radius_of("late"), OWN, 1e-9);
}

Test(precedence, a_name_of_the_first_release_cannot_be_taken) {
    cr_expect_eq(load("own-spline.so"), IFE_BAD_PLUGIN);
    cr_expect(strstr(error.message, "duplicate plugin name 'spline'"), "%s", error.message);
    EXPECT_NEAR(radius_of("spline"), SHIPPED, 1e-9);
}

Test(precedence, two_plugins_of_the_user_still_clash) {
    cr_assert_eq(load("own-newcomer.so"), IFE_OK);
    cr_expect_eq(load("second-newcomer.so"), IFE_BAD_PLUGIN);
    cr_expect(strstr(error.message, "/own-newcomer.so"), "%s", error.message);
}

/* The folder's first file would win, and its second is refused. */
Test(precedence, a_load_that_fails_leaves_the_shipped_plugin) {
    cr_expect_eq(load("."), IFE_BAD_PLUGIN);
    cr_expect(strstr(error.message, "own-spline.so"), "%s", error.message);
    EXPECT_NEAR(radius_of("newcomer"), SHIPPED, 1e-9);
}

Test(precedence, a_rebuilt_copy_can_be_verified_beside_both) {
    ife_report *report = NULL;
    cr_assert_eq(load("../../elements"), IFE_OK, "%s", error.message);
    cr_assert_eq(load("own-newcomer.so"), IFE_OK);
    cr_assert_eq(ife_verify(support_context(), "./second-newcomer.so", &report, &error), IFE_OK,
                 "%s", error.message);
    cr_expect(ife_report_passed(report));
    ife_report_free(report);
    EXPECT_NEAR(radius_of("newcomer"), OWN, 1e-9);
}
