/* Several loops in one list of points. */
#include "support.h"

CURVE_SUITE(loops);

#define PLATE "1 1\n11 1\n11 11\n1 11\n"
#define OPENING "4 8\n8 8\n8 4\n4 4\n"

static const specimen *polygon_of(const char *text, const char *keys) {
    file_write("p.dat", text, strlen(text));
    return SPECIMEN("curve = polygon\nfile = p.dat\n%s", keys);
}

static double area_of(const char *keys) {
    char text[256];
    text_format(text, sizeof text, "curve = polygon\nfile = p.dat\n%s", keys);
    return solved_area(12, text);
}

static void expect_quiet_area(const char *text, const char *keys, double area) {
    const specimen *s = polygon_of(text, keys);
    cr_assert_eq(s->status, IFE_OK, "%s\n%s", text, s->error.message);
    cr_expect_eq(s->warnings.count, 0, "%s", text);
    cr_expect(fabs(area_of(keys) - area) < 1e-12, "%s", text);
}

Test(loops, blocks_that_could_be_loops_stay_joined_with_a_warning) {
    static const char *const forms[] = {"# plate\n" PLATE "\n# opening\n" OPENING,
                                        "\n\n" PLATE "# opening\n# \n" OPENING};
    for (size_t k = 0; k < COUNT(forms); k++) {
        const specimen *s = polygon_of(forms[k], "");
        cr_assert_eq(s->warnings.count, 1);
        EXPECT_TEXT(s->warnings.items[0], k ? "p.dat:9:" : "p.dat:8:");
        EXPECT_TEXT(s->warnings.items[0], "`loops = several`");
        EXPECT_NEAR(area_of(""), 63, 1e-12);
        expect_quiet_area(forms[k], "loops = one", 63);
        expect_quiet_area(forms[k], "loops = several", 84);
    }
}

Test(loops, any_divider_will_do_for_several) {
    static const char *const forms[] = {
        OPENING "\n" PLATE,
        "plate\n" PLATE "opening\n" OPENING,
        "loop 1\n" PLATE "\nloop 2\n" OPENING,
        PLATE "NaN NaN\n" OPENING,
        PLATE "1 1\n" OPENING,
        "x;y\r\n1;1\r\n11;1\r\n11;11\r\n1;11\r\n;\r\n4;4\r\n8;4\r\n8;8\r\n4;8\r\n",
        "1 1\n\n11 1\n\n11 11\n\n1 11\n\n\n\n4 8\n\n8 8\n\n8 4\n\n4 4\n",
        ("1 1\n11 1\n# a remark\n11 11\n1 11\n\n" OPENING)};
    for (size_t k = 0; k < COUNT(forms); k++)
        expect_quiet_area(forms[k], "loops = Several", 84);
    expect_quiet_area(PLATE "\n" OPENING "\n5 5\n7 5\n7 7\n", "loops = several", 86);
    const specimen *s = polygon_of(PLATE "\n" OPENING "# island\n5 5\n7 5\n7 7\n", "loops=several");
    cr_assert_eq(s->warnings.count, 1);
    EXPECT_TEXT(s->warnings.items[0], "p.dat:11: the comment");
}

Test(loops, closed_loops_need_no_key) {
    expect_quiet_area(PLATE "1 1\n\n" OPENING "4 8\n", "", 84);
    expect_quiet_area(PLATE "1 1\n1 1\n" OPENING "4.000000000000001 8\n", "", 84);
    EXPECT_NEAR(solved_area(12, "curve = polygon\npoints = 1,1, 3,1, 3,3, 1,1, 5,5, 9,5, 9,9, 5,5"),
                10, 1e-12);
    expect_refusal(polygon_of(PLATE "1 1\n\n" OPENING "4 8\n", "loops = one"), "touches itself");
    /* A whisker that comes back to the start closes nothing. */
    expect_quiet_area("1 1\n0.5 0.7\n0.1 0.9\n0.5 0.7\n" PLATE "1 1\n", "", 100);
}

Test(loops, the_sides_of_one_outline_are_not_doubted) {
    expect_quiet_area("9 5\n7 6\n5 6\n3 6\n1 5.5\n\n1 4.5\n3 4\n5 4\n7 4\n9 4.5\n", "", 13.5);
    expect_quiet_area("9 5\n5 7\n1 5\n\n1 5\n5 4\n9 5\n", "", 12);
    expect_quiet_area("wing\n3. 3.\n\n1 5\n5 7\n9 5\n\n1 5\n5 4\n9 5\n", "", 12);
    expect_quiet_area("wing\n3. 3.\n\n1 5\n5 7\n9 5\n\n1 5\n5 4\n9 5\n", "loops = several", 12);
}

Test(loops, faults_are_refused_with_their_place) {
    expect_refusal(polygon_of(PLATE, "loops = two"), "`one` or `several`, not 'two'");
    expect_refusal(polygon_of(PLATE "\n4 4\n8 8\n", "loops = several"), "the loop from line 6");
    expect_refusal(polygon_of(PLATE "\n4 4\n12 4\n4 8\n", "loops = several"), "(11, 4");
    expect_refusal(polygon_of(PLATE "\nO.5 4\n" OPENING, "loops = several"), "p.dat:6: 'O.5'");
    expect_refusal(polygon_of(PLATE "\n4 nan\n" OPENING, "loops = several"), "p.dat:6: 'nan'");
    expect_refusal(polygon_of(PLATE "nan nan\n" OPENING, ""), "`loops = several`");
    expect_refusal(polygon_of(PLATE "opening\n" OPENING, ""), "`loops = several`");
    expect_refusal(polygon_of(PLATE "\n4 4\n8 4\n8 8\n4 8\n", ""), "`loops = several`");
}

/* The spline through a square has 1.525 times its area. */
Test(loops, each_loop_gets_a_spline_of_its_own) {
    static const char text[] = "3 3\n9 3\n9 9\n3 9\n\n5 5\n7 5\n7 7\n5 7\n";
    file_write("p.dat", text, strlen(text));
    EXPECT_NEAR(solved_area(12, "curve = spline\nfile = p.dat\nloops = several"), 1.525 * 32,
                1e-12);
}

Test(loops, a_crowd_of_holes_conforms) {
    FILE *file = fopen("p.dat", "we");
    cr_assert(file);
    fputs("-0.95 -0.95\n0.95 -0.95\n0.95 0.95\n-0.95 0.95\n", file);
    for (int row = -3; row <= 3; row++)
        for (int column = -3; column <= 3; column++)
            for (int k = 0; k < 5; k++) {
                const double radius = 0.07 + 0.03 * uniform(), angle = row + 0.4 * M_PI * k;
                fprintf(file, "%s%.17g %.17g\n", k ? "" : "\n", column / 4.0 + radius * cos(angle),
                        row / 4.0 + radius * sin(angle));
            }
    fclose(file);
    expect_conforming(SPECIMEN("curve = polygon\nfile = p.dat\nloops = several"));
    const specimen *s = SPECIMEN("curve = spline\nfile = p.dat\nloops = several");
    expect_conforming(s);
    cr_expect(specimen_level(s, 0.25, -0.5) > 0 && specimen_level(s, 0.125, 0.125) < 0);
}
