/* `ife check`: that it passes on sound rules and functions, and fails on spoiled ones. */
#include "support.h"

#include "verify/check.h"
#include "verify/report.h"

CORE_SUITE(check);

static void expect_check_passes(const ife_problem *problem) {
    ife_report *report = NULL;
    cr_assert_eq(ife_check(problem, &report, NULL), IFE_OK);
    EXPECT_ABOVE(finding_named(report, "cut cells integrated")->value, 1);
    for (int64_t k = 0; k < ife_report_count(report); k++) {
        const ife_finding *f = ife_report_finding(report, k);
        if (f->verdict != IFE_ADVICE)
            expect_within(f->value, 0, 1e-10, f->name, __LINE__);
    }
    ife_report_free(report);
}

Test(check, the_cases_agree_with_gsl) {
    for (int32_t e = 0; e < ALL_ELEMENTS; e++)
        expect_check_passes(problem_with("circle", "element=%s cells=%d", elements[e], 5 + e));
    expect_check_passes(problem_with("flower", "cells=12"));
    expect_check_passes(problem_with("thermal-bridge", "cells=7x9"));
    expect_check_passes(problem_with("fibres", "cells=5 fibre.center=0.9,0.1"));
}

Test(check, the_papers_mesh_size_is_suggested) {
    ife_report *report = NULL;
    cr_assert_eq(ife_check(problem_with("circle", "cells=10"), &report, NULL), IFE_OK);
    EXPECT_NEAR(finding_named(report, "largest curvature")->value, 6.28 / M_PI, 1e-9);
    EXPECT_NEAR(finding_named(report, "suggested mesh size")->value, 0.0224, 5e-5);
    cr_expect(ife_report_passed(report));
    ife_report_free(report);
}

typedef struct {
    worst_case worst[IDENTITY_CHECKS];
    int64_t count;
    uint64_t seen; /* a bit for each way in which the unknowns can lie on the two pieces */
} identity_survey;

static ife_status survey(ife_solution *s, void *user, ife_error *error) {
    identity_survey *sum = user;
    for (const band_cell *c = s->geo.cells; c < s->geo.cells + s->geo.cell_count; c++) {
        int32_t pattern = 0;
        for (int32_t k = 0; k < 4; k++)
            pattern |= geometry_material_at(&s->geo, c->place.i, c->place.j,
                                            k % 2 ? 1 - 1e-9 : 1e-9, k / 2 ? 1 - 1e-9 : 1e-9)
                       << k;
        sum->seen |= c->cut ? UINT64_C(1) << pattern : 0;
    }
    return check_identities(s, sum->worst, &sum->count, error);
}

Test(check, the_identities_hold_on_random_cuts_of_every_topology) {
    for (int32_t e = 0; e < 7; e++) {
        identity_survey sum = {0};
        for (int32_t k = 0; k < trials(16, 400); k++) {
            ife_solution *s = NULL;
            const ife_problem *problem = problem_with(
                "dipole", "element=%s cells=%dx%d beta_in=%.17g a=%.17g cx=%.17g", elements[e],
                6 + pick(12), 6 + pick(12), pow(10, (k % 2 ? 1 : -1) * uniform(0, 6)),
                uniform(0.4, 0.8), uniform(-0.1, 0.1));
            cr_assert_eq(solution_run(problem, MODEL_AS_STATED, survey, &sum, &s, NULL), IFE_OK);
            ife_solution_free(s);
        }
        /* Every set of corners that one arc can cut off: all but none, all and the two diagonals.
         */
        cr_expect_eq(sum.seen & 0x7DBE, 0x7DBE, "%s", elements[e]);
        EXPECT_ABOVE((double)sum.count, 200);
        for (int32_t k = 0; k < IDENTITY_CHECKS; k++)
            expect_within(sum.worst[k].value, 0, 1e-11, identity_names[k], __LINE__);
    }
}

static ife_status with_spoiled_weights(ife_solution *s, void *report, ife_error *error) {
    for (int32_t n = 1; n <= GAUSS_MOST; n++)
        s->geo.grid.gauss.weight[n][0] *= 1 + 1e-7;
    return check_solution(s, report, error);
}

/* The rules are then exact for the wrong shape: the paper's true curve, replaced by its chords. */
static ife_status with_chords(ife_solution *s, void *report, ife_error *error) {
    for (band_cell *c = s->geo.cells; c < s->geo.cells + s->geo.cell_count; c++) {
        for (int32_t k = 0; c->cut && k < c->patch_count; k++)
            ((cell_patch *)c->patches)[k].lower.terms = ((cell_patch *)c->patches)[k].upper.terms =
                0;
        for (int32_t k = 0; k < c->face_count; k++)
            c->faces[k].path.terms = 0;
    }
    return check_solution(s, report, error);
}

Test(check, a_spoiled_rule_fails) {
    static const char *const names[] = {"areas against GSL", "arc lengths against GSL",
                                        "local matrices against GSL"};
    for (int32_t way = 0; way < 2; way++) {
        ife_report *report = NULL;
        ife_solution *s = NULL;
        cr_assert_eq(report_new(&report, NULL), IFE_OK);
        cr_assert_eq(solution_run(problem_with("circle", "element=q1 cells=9"), MODEL_AS_STATED,
                                  way ? with_chords : with_spoiled_weights, report, &s, NULL),
                     IFE_OK);
        for (int32_t k = 0; k < COUNT(names); k++)
            cr_expect_eq(finding_named(report, names[k])->verdict, IFE_NOT_PASSED, "%s", names[k]);
        cr_expect(!ife_report_passed(report));
        ife_solution_free(s);
        ife_report_free(report);
    }
}
