/* Maps from memory, and their interval bounds. */
#include "support.h"

#include "failing_allocator.h"
#include "formula/map.h"

CORE_SUITE(map_arrays);

static const double layers[2][2] = {{1, 3}, {2, 6}};

static ife_problem *layered(const char *options) {
    /* The fixture's problem is its own, and not truly constant. */
    return (ife_problem *)problem_with(UNIT_SQUARE "[background]\nbeta = k\nsource = 0*k\n"
                                                   "[map k]\nfile = absent.npy\n" LEFT_TO_RIGHT,
                                       "%s", options);
}

Test(map_arrays, an_array_takes_the_place_of_a_file) {
    ife_problem *problem = layered("cells=4");
    double row[2] = {1, 3};
    ife_error error;
    cr_assert_eq(ife_problem_set_map(problem, "k", 1, 2, row, &error), IFE_OK);
    row[0] = NAN;
    solve_problem(problem, false);
    EXPECT_NEAR(got(IFE_ENERGY), 1.5, 1e-9);
    EXPECT_NEAR(value_at(0.5, 0.5), 0.75, 1e-9);

    problem = layered("cells=4");
    cr_assert_eq(ife_problem_set_map(problem, "k", 2, 1, layers[0], &error), IFE_OK);
    cr_assert_eq(ife_problem_set(problem, "map k", "y", "0.25, 1.25", &error), IFE_OK);
    solve_problem(problem, false);
    EXPECT_NEAR(got(IFE_ENERGY), 0.75 * 3 + 0.25 * 1, 1e-9);
}

Test(map_arrays, bad_arguments_are_refused) {
    ife_problem *problem = layered("cells=2");
    cr_expect_eq(ife_problem_set_map(problem, "k", 0, 2, layers[0], NULL), IFE_BAD_INPUT);
    cr_expect_eq(ife_problem_set_map(problem, "k", INT64_MAX, 2, layers[0], NULL), IFE_BAD_INPUT);
    cr_expect_eq(ife_problem_set_map(problem, "k", 2, 2, NULL, NULL), IFE_BAD_INPUT);
    cr_expect_eq(ife_problem_set_map(problem, "x", 2, 2, layers[0], NULL), IFE_BAD_INPUT);
    cr_expect_eq(ife_problem_set_map(problem, "", 2, 2, layers[0], NULL), IFE_BAD_INPUT);
    expect_refusal(problem, "absent.npy");
}

Test(map_arrays, any_allocation_may_fail) {
    static const char *const options[] = {"cells=2", "cells=3", "cells=3 element=p1"};
    for (int32_t k = 0; k < COUNT(options); k++) {
        ife_problem *problem = layered(options[k]);
        bool failed = true;
        for (int64_t failing = 1; failed; failing++) {
            ife_solution *s = NULL;
            allocator_fail_at(failing);
            ife_status status = ife_problem_set_map(problem, "k", 2, 2, layers[0], NULL);
            if (status == IFE_OK)
                status = ife_solve(problem, &s, NULL);
            failed = allocator_has_failed();
            allocator_fail_at(0);
            cr_assert_eq(status, failed ? IFE_NO_MEMORY : IFE_OK, "allocation %ld", (long)failing);
            ife_solution_free(s);
        }
    }
}

static map_axis random_axis(void) {
    const int64_t count = 1 + pick(4);
    const double low = uniform(-1, 0), length = uniform(0.2, 2);
    return (map_axis){count, {low, low + length}, (double)count / length, pick(2)};
}

static ife_interval random_side(void) {
    const double low = uniform(-2, 2);
    return (ife_interval){low, low + pow(10, uniform(-2, 0.5))};
}

Test(map_arrays, bounds_hold_every_value_and_are_tight) {
    for (int32_t trial = 0; trial < 2000; trial++) {
        double values[16];
        for (int32_t k = 0; k < 16; k++)
            values[k] = uniform(-1, 1);
        formula_map map = {
            .values = values, .interpolate = trial % 2, .has_beyond = trial % 3 == 0};
        map.axes[0] = random_axis();
        map.axes[1] = random_axis();
        ife_box box = {.x = random_side()};
        box.y = random_side();
        const map_derivative derivative = map.interpolate ? pick(MAP_DXY + 1) : MAP_VALUE;
        bool broken = false;
        const ife_interval range = map_enclose(&map, derivative, &box, &broken);
        for (int32_t sample = 0; sample < 20; sample++) {
            const double x = uniform(box.x.low, box.x.high), y = uniform(box.y.low, box.y.high);
            double value = 0;
            map_evaluate(&map, derivative, 1, &x, &y, &value);
            expect_within(value, range.low - 1e-10, range.high + 1e-10, "a map's value", __LINE__);
            const ife_box point = {{x, x}, {y, y}};
            const ife_interval there = map_enclose(&map, MAP_VALUE, &point, &broken);
            EXPECT_BELOW(there.high - there.low, 1e-12);
        }
    }
}
