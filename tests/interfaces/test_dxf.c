/* Drawings written tag by tag: faults, limits and odd forms. test_drawings.py has ezdxf's files. */
#include "support.h"

CURVE_SUITE(dxf);

#define SQUARE "0 LWPOLYLINE 70 1 10 1 20 1 10 11 20 1 10 11 20 11 10 1 20 11 "
#define THREE_SIDES                                                                                \
    "0 LINE 10 1 20 1 11 11 21 1 0 LINE 10 11 20 11 11 11 21 1 0 LINE 10 11 20 11 11 1 21 11 "
#define DISC(x, y, radius) "0 CIRCLE 10 " #x " 20 " #y " 40 " #radius " "
#define KNOTS "40 0 40 0 40 0 40 1 40 1 40 1 "
#define CONTROLS "10 1 20 11 10 0 20 6 10 1 20 1 "

/* Each word is a line. Without blocks, the first entity's kind is on line 6. */
static void drawing_write(const char *blocks, const char *entities) {
    char *text = NULL;
    cr_assert(asprintf(&text, "%s%s%s0 SECTION 2 ENTITIES %s 0 ENDSEC 0 EOF ",
                       *blocks ? "0 SECTION 2 BLOCKS " : "", blocks, *blocks ? " 0 ENDSEC " : "",
                       entities) > 0);
    for (char *c = text; (c = strchr(c, ' '));)
        *c = '\n';
    file_write("d.dxf", text, strlen(text));
    free(text);
}

static const specimen *drawing(const char *blocks, const char *entities, const char *keys) {
    drawing_write(blocks, entities);
    return SPECIMEN("curve = dxf\nfile = d.dxf\n%s", keys);
}

static void expect_area(const char *entities, double area, double tolerance) {
    const specimen *s = drawing("", entities, "");
    cr_assert_eq(s->status, IFE_OK, "%s\n%s", entities, s->error.message);
    cr_expect_eq(s->warnings.count, 0, "%s", entities);
    const double found = solved_area(12, "curve = dxf\nfile = d.dxf");
    cr_expect(fabs(found - area) <= tolerance, "%s: %.17g, not %.17g", entities, found, area);
}

Test(dxf, the_example_conforms) {
    char keys[4096];
    text_format(keys, sizeof keys, "curve = dxf\nfile = %s\nscale = 0.01",
                path_under("IFE_SOURCE_ROOT", "interfaces/dxf-example.dxf"));
    const specimen *s = SPECIMEN("%s", keys);
    expect_conforming(s);
    expect_sides(s, 2e-15);
    cr_expect(specimen_level(s, 0.4, 0.39) < 0 && specimen_level(s, 0.4, 0.41) > 0);
    cr_expect(specimen_level(s, 0.49, -0.38) > 0 && specimen_level(s, -0.2, 0.15) > 0);
}

Test(dxf, what_is_drawn_twice_or_has_no_length_changes_nothing) {
    expect_area(SQUARE SQUARE THREE_SIDES "0 ENDSEC", 100, 1e-12);
    expect_area(SQUARE DISC(6, 6, 2) DISC(6, 6, 2) DISC(3, 3, 0) DISC(9, 9, 1) "60 1",
                100 - 4 * M_PI, 1e-12);
    expect_area(DISC(6, 6, 2) "0 LWPOLYLINE 70 1 10 4 20 6 42 -1 10 8 20 6 42 -1", 4 * M_PI, 1e-12);
    expect_area(SQUARE "0 LINE 10 1 20 1 11 1 21 1 0 LINE 10 5 20 5 11 5 21 5", 100, 1e-12);
    expect_area(SQUARE "10 1 20 11 42 3 10 1 20 11 10 1 20 1", 100, 1e-12);
    expect_area(SQUARE "10 1.0000001 20 0.9999999", 100, 1e-5);
}

Test(dxf, rounded_numbers_still_close_and_lines_keep_their_ends) {
    /* The arc of radius sqrt(50) on the square's left side cuts off a quarter disc less a triangle.
     */
    expect_area(THREE_SIDES "0 ARC 10 -4 20 6 40 7.071068 50 315 51 45", 125 - 12.5 * M_PI, 1e-5);
    const specimen *s = drawing("", "0 ARC 10 -4 20 6 40 7.071068 50 315 51 45 " THREE_SIDES, "");
    cr_expect(specimen_level(s, 1, 1) == 0 && specimen_level(s, 5, 11) == 0);
    expect_area("0 ELLIPSE 10 6 20 6 11 4 21 0 40 0,5 41 0 42 6.2832", 8 * M_PI, 1e-12);
    expect_area(THREE_SIDES "0 ARC 10 -4 20 6 40 7.0711 50 315 51 45", 125 - 12.5 * M_PI, 1e-3);
    const char *gapped = THREE_SIDES "0 LINE 10 1 20 11 11 1 21 1.001";
    expect_refusal(drawing("", gapped, "tolerance = 0.0009\nscale = 7"), "0.001 away");
    cr_expect_eq(specimen_segments(drawing("", gapped, "tolerance = 0.0011\nscale = 7")), 4);
}

Test(dxf, loops_that_run_close_stay_apart) {
    expect_area(DISC(6, 6, 5) "0 ARC 10 6 20 6 40 4.999999 50 10 51 370", M_PI * (1e-5 - 1e-12),
                1e-12);
    const specimen *s = drawing("", DISC(0, 0, 1e4) DISC(0, 0, 1e-4), "");
    cr_expect(specimen_level(s, 0.9e-4, 0) > 0 && specimen_level(s, 1.1e-4, 0) < 0);
}

Test(dxf, cusps_and_lenses_are_no_crossings) {
    /* Between a square's corner and its circle; the arbelos; a line and one shallow arc. */
    expect_area("0 LWPOLYLINE 10 6 20 1 10 1 20 1 10 1 20 6 0 ARC 10 6 20 6 40 5 50 180 51 270",
                25 - 6.25 * M_PI, 1e-12);
    expect_area("0 LWPOLYLINE 70 1 10 11 20 1 42 1 10 1 20 1 42 -1 10 9 20 1 42 -1", 4 * M_PI,
                1e-12);
    expect_area("0 LWPOLYLINE 70 1 10 1 20 5.5 42 1e-7 10 11 20 5.5", 1e-5 / 3, 1e-13);
    /* Its angles differ by nearly a full turn, but it is 10 long. */
    expect_area(THREE_SIDES "0 ARC 10 -999999 20 6 40 1e6 50 359.999713521102 51 0.000286478898",
                100, 1e-3);
}

/* A parabola's segment has 2/3 of its triangle; the cubic with doubled ends is a line. */
Test(dxf, splines_of_odd_forms_are_exact) {
    expect_area(THREE_SIDES "0 SPLINE 71 2 " KNOTS CONTROLS, 100 + 10.0 / 3, 1e-12);
    expect_area(THREE_SIDES "0 SPLINE 71 2 " CONTROLS, 100 + 10.0 / 3, 1e-12);
    expect_area(THREE_SIDES "0 SPLINE 10 1 20 1 10 1 20 1 10 1 20 11 10 1 20 11", 100, 1e-12);
    expect_area(THREE_SIDES "0 SPLINE 11 1 21 1 11 1 21 11", 100, 1e-12);
    /* x = 1 - 3 t^2 (1 - t) and y = 1 + 15 t^2 - 5 t^3, which starts at rest. */
    expect_area(THREE_SIDES "0 SPLINE 10 1 20 1 10 1 20 1 10 0 20 6 10 1 20 11", 103, 1e-12);
    expect_sides(SPECIMEN("curve = dxf\nfile = d.dxf"), 2e-14);
}

Test(dxf, faults_are_refused_with_their_place) {
    static const char *const cases[][2] = {
        {THREE_SIDES,
         "d.dxf:6: the outline has a gap: this LINE has a loose end at (1, 1), and the "
         "nearest other is 10 away, at (1, 11) on the LINE of line 26"},
        {THREE_SIDES "0 LINE 10 1 20 11 11 1 21 1.00002", "2e-05 away"},
        {THREE_SIDES "0 ARC 10 -4 20 6 40 7.0713 50 315 51 45", "0.000232 away"},
        {SQUARE "0 LINE 8 AXES 10 0 20 6 11 12 21 6", "`layer` chooses among '0', 'AXES'"},
        {SQUARE "0 LINE 10 1 20 1 11 11 21 11", "at (1, 1), where 3 ends meet"},
        {SQUARE "0 LWPOLYLINE 70 1 10 11 20 1 10 12 20 6 10 11 20 11", "where 3 ends meet"},
        {"0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 2 10 2 20 0 10 0 20 2", "line 6 at (1, 1)"},
        {SQUARE DISC(11, 5, 2),
         "d.dxf:6: this LWPOLYLINE crosses or touches the CIRCLE of line 26"},
        {DISC(0, 0, 5) DISC(6, 0, 5), "at (3, "},
        {DISC(0, 0, 5) DISC(1.8, 2.4, 2), "touches"},
        {DISC(0, 0, 5) DISC(1.8, 2.4, 2.0000001), "touches"},
        {DISC(0, 0, 5) "0 ARC 40 5 10 0 20 0 50 10 51 370", "touches"},
        {"0 SPLINE 10 0 20 0 10 9 20 5 10 -8 20 5 10 1 20 0 0 LINE 10 0 20 0 11 1 21 0", "crosses"},
        {DISC(9, 9, 1) "0 LWPOLYLINE 70 1 10 0 20 0 10 1 20 0 10 3 20 0", "touches"},
        {SQUARE "0 3DFACE 10 2 20 3", "d.dxf:26: this 3DFACE at (2, 3) is not supported"},
        {"0 REGION", "this REGION is not supported"},
        {"0 POLYLINE 70 64 0 SEQEND", "is a mesh"},
        {"0 HATCH 10 0 20 0", "d.dxf:6: a HATCH"},
        {"0 TEXT 1 a " DISC(0, 0, 1) "67 1", "no outline in model space"},
        {DISC(2, 3, 1) "210 1 220 0 230 0", "at (2, 3) is not in the x-y plane"},
        {DISC(2, 3, -1), "negative radius"},
        {DISC(2, 3, nan), "d.dxf:12: 'nan' is not a finite number"},
        {DISC(2, 1.O, 1), "d.dxf:10: '1.O'"},
        {DISC(0, 0, 1e200), "beyond 1e+100"},
        {DISC(0, 0, 1e-200), "smaller than"},
        {"0 CIRCLE 10 1 40 1", "group code 20"},
        {"0 CIRCLE 10 1 20 40 1.5 0", "d.dxf:11: '1.5' is no group code"},
        {SQUARE "90 5", "should have 5 vertices, but has 4"},
        {SQUARE "20 5", "an x and then a y"},
        {"0 SPLINE 71 3 " KNOTS CONTROLS, "degree 3"},
        {"0 SPLINE 71 2 40 0 " CONTROLS, "has 1 knots"},
        {"0 SPLINE 71 2 40 0 40 0 40 2 40 1 40 1 40 1 " CONTROLS, "do not increase"},
        {"0 SPLINE 71 2 41 1 41 0 41 1 " KNOTS CONTROLS, "must be positive"},
        {"0 SPLINE 71 2 73 4 " KNOTS CONTROLS, "should have 4 points"},
        {"0 SPLINE 11 1 21 1", "two fit points"},
        {"0 INSERT 2 ABSENT", "d.dxf:6: the file has no block 'ABSENT'"},
        {SQUARE "0 ENDSEC " DISC(6, 6, 1), "d.dxf:28: 'CIRCLE' stands where a SECTION should"},
        {SQUARE "0 EOF", "cut short"}};
    for (size_t k = 0; k < COUNT(cases); k++)
        expect_refusal(drawing("", cases[k][0], ""), cases[k][1]);
    expect_refusal(drawing("", SQUARE, "layer = cut"),
                   "no curve on a layer 'cut'; it has some on '0'");
    file_write("d.dxf", "  0\nSECTION\n67\n1\0 \n", 19);
    expect_refusal(SPECIMEN("curve = dxf\nfile = d.dxf"), "d.dxf:4: this is binary data");
    expect_refusal(drawing("", SQUARE, "layer = 0,"), "commas between");
    expect_refusal(drawing("", SQUARE, "scale = 0"), "positive");
    expect_refusal(drawing("", SQUARE, "tolerance = -1"), "positive");
    cr_expect_eq(specimen_segments(
                     drawing("", SQUARE "0 REGION 8 A 10 x 0 INSERT 8 A 2 ABSENT", "layer = 0")),
                 4);
}

/* Circles of radii 1 and r, whose centres are a hair more or less than 1 + r or 1 - r apart. */
Test(dxf, circles_are_refused_exactly_when_they_meet) {
    for (int trial = 0; trial < 200; trial++) {
        const bool within = trial % 2, meet = trial % 4 < 2;
        const double r = 0.01 + 0.9 * uniform(), hair = pow(10, -3 - 6 * uniform());
        const double apart = (within ? 1 - r : 1 + r) + (within == meet ? hair : -hair);
        const double angle = trial % 3 ? 2 * M_PI * uniform() : M_PI / 8 * trial;
        char entities[256];
        text_format(entities, sizeof entities, DISC(0, 0, 1) "0 CIRCLE 10 %.17g 20 %.17g 40 %.17g",
                    apart * cos(angle), apart * sin(angle), r);
        cr_expect_eq(drawing("", entities, "")->status, meet ? IFE_BAD_INPUT : IFE_OK, "%s",
                     entities);
    }
}

Test(dxf, doubts_are_warned_of) {
    static const char *const cases[][2] = {
        {SQUARE "0 HATCH", "d.dxf:26: this HATCH is ignored"},
        {SQUARE "0 ARC 10 5 20 5 40 1 50 30 51 30", "d.dxf:26: this arc"},
        {THREE_SIDES "0 LINE 10 1 20 1 11 1 21 11 31 2", "seen from above"},
        {"0 SPLINE 70 1 11 0 21 0 11 1 21 0 11 0 21 1", "only fit points"},
        {SQUARE "0 ENDSEC 0 SECTION 2 OBJECTS 0 SPATIAL_FILTER", "clipped"},
        {SQUARE "8 a 0 ENDSEC 0 SECTION 2 TABLES 0 LAYER 2 A 62 -7", "'A' is off or frozen"}};
    for (size_t k = 0; k < COUNT(cases); k++) {
        const specimen *s = drawing("", cases[k][0], "");
        cr_assert_eq(s->warnings.count, 1, "%s: %s", cases[k][1], s->error.message);
        EXPECT_TEXT(s->warnings.items[0], cases[k][1]);
    }
}

/* Block k holds `copies` of block k - 1, and the last is inserted. */
static const specimen *tower(int height, int copies, const char *bottom) {
    char blocks[1 << 14], top[32];
    int length = snprintf(blocks, sizeof blocks, "0 BLOCK 2 B0 %s 0 ENDBLK", bottom);
    for (int k = 1; k <= height; k++) {
        length += snprintf(blocks + length, sizeof blocks - (size_t)length, " 0 BLOCK 2 B%d", k);
        for (int copy = 0; copy < copies; copy++)
            length += snprintf(blocks + length, sizeof blocks - (size_t)length,
                               " 0 INSERT 2 b%d 10 %d", k - 1, copy);
    }
    snprintf(top, sizeof top, "0 INSERT 2 B%d", height);
    return drawing(blocks, top, "");
}

Test(dxf, blocks_that_never_end_are_refused_at_once) {
    cr_expect_eq(specimen_segments(tower(63, 1, SQUARE)), 4);
    expect_refusal(tower(64, 1, SQUARE), "deeper than the limit of 64");
    expect_refusal(tower(60, 9, SQUARE), "more than the limit of 1048576");
    expect_refusal(tower(60, 9, "0 TEXT"), "no outline");
    expect_refusal(tower(3, 1, "0 INSERT 2 B2"), "'B2' is inserted into itself");
    const char *block = "0 BLOCK 2 B " SQUARE;
    expect_refusal(drawing(block, "0 INSERT 2 B 70 3e9 71 3e9 44 20 45 20", ""), "the limit");
    expect_refusal(drawing(block, "0 INSERT 2 B 41 0", ""), "scale of zero");
    expect_refusal(drawing("0 BLOCK 2 B 70 4", "0 INSERT 2 B", ""), "another file");
}

Test(dxf, other_formats_are_named_by_every_curve_that_reads_a_file) {
    static const char *const cases[][2] = {
        {"<?xml version=\"1.0\"?>\n<svg><polygon points=\"\n0,0\n1,0\n1,1\n\"/></svg>", "SVG"},
        {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", "Gmsh mesh"},
        {"// plate\nlc = 0.1;\nPoint(1) = {0, 0, 0, lc};\n", "Gmsh geometry"},
        {"POLYGON ((0 0, 1 0, 1 1, 0 0))", "WKT"},
        {"id,WKT\n1,\"SRID=4326;MultiPolygon Z(((-1.5 0 0, 1 0 0, 1 1 0)))\"\n", "WKT"},
        {"{\"type\": \"Polygon\", \"coordinates\": [[\n[0, 0],\n[1, 0],\n[1, 1]\n]]}", "GeoJSON"},
        {"AC1032", "DWG"},
        {"AutoCAD Binary DXF\r\n\x1A", "binary DXF"}};
    static const char *const curves[] = {"dxf", "polygon", "spline"};
    for (size_t k = 0; k < COUNT(cases) * COUNT(curves); k++) {
        const char *const *one = cases[k / COUNT(curves)];
        file_write("f", one[0], strlen(one[0]) + 1);
        const specimen *s = SPECIMEN("curve = %s\nfile = f", curves[k % COUNT(curves)]);
        expect_refusal(s, one[1]);
        EXPECT_TEXT(s->error.message, "text (ASCII) DXF");
    }
    drawing_write("", SQUARE);
    expect_refusal(SPECIMEN("curve = polygon\nfile = d.dxf"), "read it with `curve = dxf`");
    file_write("f", "0 0\n1 0\n1 1\n", 12);
    expect_refusal(SPECIMEN("curve = dxf\nfile = f"), "`curve = polygon`");
}
