#include "support.h"

#include "outline/point_line.h"

#include <unistd.h>

CURVE_SUITE(points);

static const specimen *outline_of(const char *curve, const char *text) {
    file_write("p.dat", text, strlen(text));
    return SPECIMEN("curve = %s\nfile = p.dat", curve);
}

/* The quadrilateral (0, 0), (2.5, -0.5), (3, 1), (0, 1.5), with no warning. */
static void expect_quadrilateral(const specimen *s, const char *text) {
    cr_assert_eq(s->status, IFE_OK, "%s\n%s", text, s->error.message);
    cr_expect(specimen_segments(s) == 4 && fabs(specimen_area(s) - 4.25) < 1e-12 &&
                  specimen_level(s, 2.5, -0.4) < 0 && s->warnings.count == 0,
              "%s", text);
}

Test(points, every_form_gives_the_same_outline) {
    static const char *const forms[] = {
        "0 0\n2.5 -.5\n3 1\n0 1.5", "0,1.5\r\n3,1\r\n2.5,-0.5\r\n0,0\r\n\x1A",
        "x;y\r0;0\r2,5;-0,5\r3;1\r0;1,5\r", "0\t0\t\n2,5\t-,5\t\n3\t1\t\n0\t1,5\t\n",
        "0,\t0\n2.5,\t-0.5\n3,\t1\n0,\t1.5\n",
        "\xEF\xBB\xBF\"x\",\"y\"\n\"0\",\"0\"\n\"2,5\",\"-0,5\"\n\"3\",\"1\"\n\"0\",\"1,5\"\n",
        "\"0,0\"\n\"2.5,-0.5\"\n\"3,1\"\n\"0,1.5\"\n",
        "sep=;\nFl\xFCgel;;\n;;\n;0;0\n;2.5;-0.5\n;;\n;3;1\n;0;1.5\n",
        " NACA 0012\n  0.0D+00   +0.\n 25E-1 \u22120.5\n\n3\u00A01\n0 1.5\nEND\n",
        "# a\n% b\n0 0 # c\n// d\n2.5 -0.5\n! e\n; f\n;9 9\n3 1\n0 1.5\n",
        "[(0, 0),\n (2.5, -0.5),\n (3, 1),\n (0, 1.5)]\n", "4\n0 0\n2.5 -0.5\n3 1\n0 1.5\n",
        "0 0 7\n2.5 -0.5 7\n3 1 7\n0 1.5 7\n", "1,0,0\n2,2.5,-0.5\n3,3,1\n4,0,1.5\n",
        ",x,y\n0,0,0\n1,2.5,-0.5\n2,3,1\n3,0,1.5\n",
        "name,Y (mm),t,X (mm)\na,0,5,0\nb,-0.5,3,2.5\nc,1,9,3\nd,1.5,2,0\n",
        "y [m]  x [m]\n0 0\n-0.5 2.5\n1 3\n1.5 0\n",
        /* Closed, nearly closed, closed past its start, repeated, and with a whisker. */
        "0 0\n2.5 -0.5\n3 1\n0 1.5\n0 0\n", "0 0\n2.5 -0.5\n3 1\n0 1.5\n1e-15 -1e-15\n",
        "0 0\n2.5 -0.5\n3 1\n0 1.5\n1e-4 -1e-4\n",
        "0 0\n0 0\n2.5 -0.5\n3 1\n3 1\n3.0000000000000004 1\n0 1.5\n",
        "4 1\n3 1\n0 1.5\n0 0\n2.5 -0.5\n3 1\n4 1\n",
        "LEDNICER\n 3.  3.\n\n0 0\n0 1.5\n3 1\n\n0 0\n2.5 -0.5\n3 1\n"};
    for (size_t k = 0; k < COUNT(forms); k++)
        expect_quadrilateral(outline_of("polygon", forms[k]), forms[k]);
}

Test(points, utf16_keeps_its_tabs) {
    static const char text[] = "x\ty\r\n0\t0\r\n2,5\t-0,5\r\n3\t1\r\n0\t1,5\r\n";
    for (size_t big = 0; big < 2; big++) {
        uint8_t bytes[2 * sizeof text] = {big ? 0xFE : 0xFF, big ? 0xFF : 0xFE};
        for (size_t i = 0; text[i]; i++)
            bytes[2 + 2 * i + big] = (uint8_t)text[i];
        file_write("p.dat", bytes, sizeof bytes);
        expect_quadrilateral(SPECIMEN("curve = polygon\nfile = p.dat"), "UTF-16");
    }
}

Test(points, doubt_is_refused_with_its_line) {
    static const char *const cases[][2] = {
        {"", "holds no points"},
        {"a b\nc d\n", "no line holds a point"},
        {"0 0\n1 O.5\n1 1\n0 1\n", "p.dat:2: 'O.5'"},
        {"0 0.O\n1 0\n1 1\n0 1\n", "p.dat:1: '0.O'"},
        {"0,abc\n1,0\n1,1\n0,1\n", "p.dat:1: 'abc'"},
        {"0 0\n1 0\n1 1\nnan nan\n", "p.dat:4: 'nan'"},
        {"0,0\n1,0\n1,1\n0,#N/A\n", "p.dat:4: '#N/A'"},
        {"0 0\n1 0\n1 1\n0 1e999\n", "p.dat:4: '1e999'"},
        {"0 0\n1 0\n1 1\n0\n", "p.dat:4: 1 column"},
        {"0.5\n1 0\n1 1\n0 1\n", "p.dat:1: one column"},
        {"0 0\n1 0\n1 1\nflap\n2 0\n3 0\n3 1\n", "p.dat:4: 'flap'"},
        {"0,5,0,5\n1,5,0,5\n1,5,1,5\n", "decimal commas"},
        {"0;0\n1,000;0.5\n1;1\n", "p.dat:2: decimal commas are mixed"},
        {"0,5;\n1,5;0\n1;1\n", "p.dat:2: decimal commas are mixed"},
        {"0;0\n1;0\n;0,5\n1;1\n", "p.dat:3: 1 column"},
        {"#DIV/0!,0\n1,0\n1,1\n0,1\n", "p.dat:1: '#DIV/0!'"},
        {"0 0\n#N/A #N/A\n1 1\n0 1\n", "p.dat:2: '#N/A'"},
        {"0,0\n(1.0),0\n1,1\n", "p.dat:2: '1.0)'"},
        {"0,5 0,5\n1,5 0,5\n1,5 1,5\n", "decimal commas"},
        {"17 17\n0 0\n.2 .1\n.5 .1\n.7 .1\n1 0\n.2 -.1\n.5 -.1\n.7 -.1\n1 0\n",
         "p.dat:1: 17 and 17"},
        {"0 0 1\n1 0 2\n1 1 3\n", "p.dat:1: 3 columns"},
        {"0 0\n1 0\n1 1\n0 0\n\n1 0\n3 0\n3 1\n1 0\n", "region of its own"}};
    for (size_t k = 0; k < COUNT(cases); k++)
        expect_refusal(outline_of("polygon", cases[k][0]), cases[k][1]);
    file_write("p.dat", "0 0\n1 0\n1 1\n\0 1\n", 16);
    expect_refusal(SPECIMEN("curve = polygon\nfile = p.dat"), "p.dat:4: this is binary");
}

Test(points, a_skipped_line_that_may_matter_is_warned_of) {
    static const char *const cases[] = {"0.5 x\n0 0\n1 0\n1 1\n", "4\n0 0\n1 0\n1 1\n"};
    for (size_t k = 0; k < COUNT(cases); k++) {
        const specimen *s = outline_of("polygon", cases[k]);
        cr_assert_eq(s->warnings.count, 1);
        EXPECT_TEXT(s->warnings.items[0], "p.dat:1:");
    }
}

Test(points, real_corners_are_not_tidied_away) {
    EXPECT_NEAR(specimen_area(outline_of("polygon", "0 0\n1 0\n1 1e-12\n0 1e-12\n")), 1e-12, 1e-24);
    /* Its first point could be Lednicer's counts. */
    EXPECT_NEAR(specimen_area(outline_of("polygon", "2 2\n4 0\n0 0\n0 4\n4 4\n")), 12, 1e-12);
}

Test(points, a_nearly_closed_spline_has_no_kink) {
    EXPECT_NEAR(specimen_area(outline_of("spline", "0 0\n1 0\n1 1\n0 1\n-1e-4 1e-4\n")), 1.525,
                1e-9);
}

Test(points, numbers_round_as_strtod_rounds_them) {
    int wrong = 0;
    for (int k = 0; k < 200000; k++) {
        char text[64];
        const int length = snprintf(text, sizeof text, "%.*e", k % 22,
                                    (uniform() - 0.5) * pow(10, 70 * uniform() - 35));
        const double expected = strtod(text, NULL);
        row r;
        row_split(text, text + length, &r);
        wrong += r.numbers != 1 || r.fields[0].value != expected;
    }
    cr_expect_eq(wrong, 0);
}

Test(points, public_airfoils_have_their_listed_areas) {
    static const struct {
        const char *file;
        double area;
    } samples[] = {{"s1223_selig.dat", 0.0649205},
                   {"n0012_selig.dat", 0.0821785},
                   {"williams_main.csv", 0.1029044}};
    const char *data = path_under("IFE_SOURCE_ROOT", "../shared/data");
    if (access(data, F_OK) != 0)
        cr_skip_test("no sample data");
    for (size_t k = 0; k < COUNT(samples); k++) {
        EXPECT_NEAR(specimen_area(SPECIMEN("curve = polygon\nfile = %s/%s", data, samples[k].file)),
                    samples[k].area, 1e-7);
        const specimen *s = SPECIMEN("curve = spline\nfile = %s/%s", data, samples[k].file);
        EXPECT_NEAR(specimen_area(s), samples[k].area, 1e-4);
        expect_sides(s, 4e-15);
    }
}
