/* What a sound problem builds into. */
#include "reading.h"

#include "plugins/probe.h"
#include "problem/physics.h"
#include "problem/problem.h"

#include <math.h>
#include <string.h>

INPUT_SUITE(models);

static void set(const char *title, const char *key, const char *value) {
    cr_assert_eq(ife_problem_set(the.problem, title, key, value, &the.error), IFE_OK, "%s",
                 the.error.message);
}

static const model *rebuilt(void) {
    cr_assert_eq(problem_build(MODEL_AS_STATED), IFE_OK, "%s", the.error.message);
    return the.m;
}

Test(models, defaults) {
    const model *m = model_of(PLAIN);
    cr_expect(m->nx == 4 && m->ny == 4 && m->domain.x.high == 2 && m->domain.y.low == -1);
    cr_expect(m->scheme == SCHEME_SYMMETRIC && m->solver == SOLVER_AUTO);
    cr_expect(isnan(m->penalty) && m->tolerance == 1e-10);
    cr_expect(m->material_count == 1 && !m->has_exact && !the.warnings.count);
    cr_expect_str_eq(m->materials[0].name, "background");
    for (side_id side = 0; side < SIDE_COUNT; side++)
        cr_expect(m->boundaries[side].condition.kind == CONDITION_NEUMANN &&
                  field_is_zero(&m->boundaries[side].condition.value));
}

Test(models, method_keys_and_an_element_s_own) {
    const model *m =
        model_of(PLAIN "[method]\nelement = Probe-Element\nscheme = GALERKIN\n"
                       "solver = umfpack\npenalty = 2*3\ntolerance = 1e-6\nweight = 7");
    cr_expect(m->scheme == SCHEME_GALERKIN && m->solver == SOLVER_UMFPACK);
    cr_expect(m->penalty == 6 && m->tolerance == 1e-6);
    cr_expect_eq(((const ife_argument *)m->element_self)->numbers[0], 7);
}

Test(models, parameters_come_in_any_order_and_follow_a_change) {
    const model *m = model_of(DOMAIN "[background]\nbeta = total\n[parameters]\n"
                                     "total = A + 10*a + e + \u03B2\nA = 2*min\na = min(min, 5)\n"
                                     "min = 1\ne = 100\n\u03B2 = 1000");
    cr_expect_eq(m->materials[0].beta[0].constant, 1112);
    cr_assert_eq(ife_problem_set_parameter(the.problem, "min", "e/50", &the.error), IFE_OK);
    cr_expect_eq(rebuilt()->materials[0].beta[0].constant, 1124);
    cr_expect_eq(ife_problem_set_parameter(the.problem, "Total", "1", &the.error), IFE_BAD_INPUT);
    expect_message(the.error.message, "no parameter 'Total'; did you mean 'total'?");
}

Test(models, cell_counts) {
    static const struct {
        const char *text;
        int64_t nx, ny;
    } cases[] = {{"80x40", 80, 40},  {"80 X 40", 80, 40},       {"80\u00D740", 80, 40},
                 {"80, 40", 80, 40}, {"40,20", 40, 20},         {"2*nx", 12, 12},
                 {"nxxnx/2", 6, 3},  {"max(nx, 9)x1e1", 9, 10}, {"0.3/0.1", 3, 3}};
    model_of(PLAIN "[parameters]\nnx = 6");
    for (size_t k = 0; k < COUNT(cases); k++) {
        set("domain", "cells", cases[k].text);
        cr_expect(rebuilt()->nx == cases[k].nx && the.m->ny == cases[k].ny, "%s", cases[k].text);
    }
}

Test(models, removed_rectangles_accumulate_and_are_clipped) {
    model_of(PLAIN "[boundary]\ndirichlet = 1");
    set("domain", "remove", "0.5, 1, 0, 0.5");
    set("Domain", "REMOVE", "1.5, 7.3, -9.1, -0.5");
    const model *m = rebuilt();
    cr_assert_eq(m->removed_count, 2);
    cr_expect_arr_eq(m->removed, ((cell_range[]){{3, 4, 0, 1}, {1, 2, 2, 3}}),
                     2 * sizeof(cell_range));
    cr_expect_eq(m->boundaries[SIDE_REMOVED].condition.kind, CONDITION_DIRICHLET);
    set("domain", "remove", NULL);
    cr_expect_eq(rebuilt()->removed_count, 0);
    cr_expect_eq(the.m->boundaries[SIDE_REMOVED].condition.kind, CONDITION_NEUMANN);
}

Test(models, general_boundary_yields_to_sides_periods_and_the_axis) {
    model_of(PLAIN "[boundary top]\nrobin = 2, 3\n[boundary]\ndirichlet = 1");
    const boundary *sides = the.m->boundaries;
    cr_expect(sides[SIDE_LEFT].condition.kind == CONDITION_DIRICHLET &&
              sides[SIDE_LEFT].condition.value.constant == 1);
    cr_expect(sides[SIDE_TOP].condition.kind == CONDITION_ROBIN &&
              sides[SIDE_TOP].condition.transfer.constant == 2 &&
              sides[SIDE_TOP].condition.value.constant == 3);
    set("boundary top", "robin", "0, 3");
    sides = rebuilt()->boundaries;
    cr_expect(sides[SIDE_TOP].condition.kind == CONDITION_NEUMANN &&
              field_is_zero(&sides[SIDE_TOP].condition.value));
    set("boundary top", "robin", NULL);
    set("domain", "periodic", "y");
    set("domain", "axisymmetric", "Yes");
    sides = rebuilt()->boundaries;
    cr_expect(sides[SIDE_LEFT].condition.kind == CONDITION_NEUMANN &&
              field_is_zero(&sides[SIDE_LEFT].condition.value));
    cr_expect_eq(sides[SIDE_RIGHT].condition.kind, CONDITION_DIRICHLET);
    cr_expect(sides[SIDE_TOP].condition.kind == CONDITION_PERIODIC &&
              sides[SIDE_BOTTOM].condition.kind == CONDITION_PERIODIC);
    cr_expect_eq(the.warnings.count, 0);
}

Test(models, periodic_cell_keeps_only_coefficients_and_resistances) {
    model_of(PLAIN "source = 1\nexact = x\n" REGION "beta = 2\nexact = y\nvalue_jump = exact\n"
                   "flux_jump = 1\ncontact_resistance = 3\n[boundary left]\ndirichlet = exact\n"
                   "[boundary removed]\nneumann = 1");
    set("domain", "remove", "0.5, 1, 0, 0.5");
    cr_assert_eq(problem_build(MODEL_PERIODIC_CELL), IFE_OK, "%s", the.error.message);
    const model *m = the.m;
    const material *region = &m->materials[1];
    cr_expect(m->periodic[0] && m->periodic[1] && !m->has_exact && !the.warnings.count);
    cr_expect(field_is_zero(&m->materials[0].source) && field_is_zero(&region->value_jump) &&
              field_is_zero(&region->flux_jump) && region->contact_resistance.constant == 3);
    cr_expect_eq(m->boundaries[SIDE_LEFT].condition.kind, CONDITION_PERIODIC);
    cr_expect(field_is_zero(&m->boundaries[SIDE_REMOVED].condition.value));
    cr_expect(((const probe *)m->outlines[0].self)->host->periodic[0]);
    set("domain", "axisymmetric", "yes");
    cr_expect_eq(problem_build(MODEL_PERIODIC_CELL), IFE_BAD_INPUT);
}

Test(models, plugins_get_their_arguments_and_outlive_the_problem) {
    model_of(PLAIN "[region A b]\ncurve = probe\npair = max(1, 2), -3\nbeta = 1\n"
                   "file = data\\scan#2.png");
    ife_problem_free(the.problem);
    the.problem = NULL;
    cr_expect_str_eq(the.m->materials[1].name, "A b");
    const probe *p = the.m->outlines[0].self;
    const ife_argument *pair = &p->arguments[PROBE_PAIR], *shape = &p->arguments[PROBE_SHAPE];
    cr_expect(pair->count == 2 && pair->numbers[0] == 2 && pair->numbers[1] == -3);
    cr_expect(!p->arguments[PROBE_LIST].given && shape->given);
    cr_expect_str_eq(p->arguments[PROBE_FILE].path, "in/data/scan#2.png");
    cr_expect_eq(p->host->domain.x.high, 2);
    double value = 0, dx = 0, dy = 0;
    p->host->evaluate(shape->field, 1, &(double){0}, &(double){2}, &value, &dx, &dy);
    cr_expect(value == 1.5 && dx == 0 && dy == 1);
    ife_interval range[3];
    cr_expect(p->host->enclose(shape->field, &(ife_box){{0, 3}, {0, 4}}, range));
    cr_expect(range[0].low == -0.5 && range[0].high == 4.5);
}

Test(models, doubtful_problems_get_a_warning) {
    static const char *const cases[][2] = {
        {PLAIN "exact = x\n" REGION "beta = 1", "in/a.ini:9: region a: 'exact' is given in other"},
        {PLAIN REGION "beta = 1\nmood = 2", "in/a.ini:10: pair: doubtful at 2.0"},
        {PLAIN REGION "beta = 2,1 + 0,5*x", "if '2,1' has a decimal comma"},
        {PLAIN "[boundary removed]\ndirichlet = 0", "removes nothing"},
        {PLAIN "[boundary]\ndirichlet = 0\n[boundary top]",
         "in/a.ini:10: boundary top: it is empty"},
        {DOMAIN "periodic = x, y\n[background]\nbeta = 1\n[boundary]\ndirichlet = 0", "no effect"},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        cr_expect(!model_of(cases[k][0])->has_exact);
        cr_assert_eq(the.warnings.count, 1, "%s", cases[k][0]);
        expect_message(the.warnings.items[0], cases[k][1]);
    }
}

/* Anything quadratic, or recursive in the chain of parameters, would time out or crash. */
Test(models, the_most_regions_with_a_chain_of_as_many_parameters) {
    model_of(PLAIN);
    ife_status status = IFE_OK;
    for (int k = 1; k < MAX_MATERIALS; k++) {
        char title[32], name[32], next[32];
        text_format(title, sizeof title, "region %d", k);
        text_format(name, sizeof name, "p%d", k);
        text_format(next, sizeof next, "p%d + 1", k + 1);
        const char *const keys[][3] = {{"parameters", name, k + 1 < MAX_MATERIALS ? next : "1"},
                                       {title, "curve", "probe"},
                                       {title, "pair", "0, 0"},
                                       {title, "shape", "1"},
                                       {title, "mood", "2"},
                                       {title, "beta", name}};
        for (size_t i = 0; i < COUNT(keys); i++)
            status |= ife_problem_set(the.problem, keys[i][0], keys[i][1], keys[i][2], NULL);
    }
    cr_assert_eq(status, IFE_OK);
    cr_expect_eq(rebuilt()->material_count, MAX_MATERIALS);
    cr_expect_eq(the.m->materials[1].beta[0].constant, MAX_MATERIALS - 1);
    cr_expect_eq(ife_problem_set(the.problem, "region more", "beta", "1", &the.error),
                 IFE_BAD_INPUT);
    expect_message(the.error.message, "the limit of 59999");
}
