/* Solving problems that are given as text, and judging the results against mathematics. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <criterion/criterion.h>
#include <ife/ife.h>
#include <math.h>

#define CORE_SUITE(name)                                                                           \
    TestSuite(name, .init = support_start, .fini = support_stop, .timeout = 900)
#define COUNT(array) ((int32_t)(sizeof(array) / sizeof *(array)))
#define PRINTS(format, first) __attribute__((__format__(printf, format, first)))

#define EXPECT_BELOW(value, limit) expect_within(value, -INFINITY, limit, #value, __LINE__)
#define EXPECT_ABOVE(value, limit) expect_within(value, limit, INFINITY, #value, __LINE__)
#define EXPECT_NEAR(value, expected, margin)                                                       \
    expect_within(value, (expected) - (margin), (expected) + (margin), #value, __LINE__)
/* The message names the latest problem's options. NaN fails. */
void expect_within(double value, double low, double high, const char *what, int line);

#define SQUARE "[domain]\nx = -1, 1\ny = -1, 1\ncells = 8\n"
#define UNIT_SQUARE "[domain]\nx = 0, 1\ny = 0, 1\ncells = 8\n"
#define LEFT_TO_RIGHT "[boundary left]\ndirichlet = 0\n[boundary right]\ndirichlet = 1\n"
#define EXACT_SIDES "[boundary]\ndirichlet = exact\n"

/* The paper's come first, and q5 and q6, which cost the most and soon reach round-off, last. */
enum { PAPER_ELEMENTS = 4, ALL_ELEMENTS = 10, WITH_HIGHEST_ELEMENTS = 12 };
extern const char *const elements[WITH_HIGHEST_ELEMENTS];

void support_start(void);
void support_stop(void);
ife_context *support_context(void);
/* `quick`, or `thorough` when IFE_THOROUGH is set. */
int32_t trials(int32_t quick, int32_t thorough);
/* Every test sees the same sequence. */
double uniform(double low, double high);
int32_t pick(int32_t count);

/* `source` is a problem's text, or the name of one in experiments/cases. `options` are
 * "name=value" words: cells, threads, [method] keys, "region.key", or else parameters.
 * The problem, and what is made from it, live until the next call. */
const ife_problem *problem_with(const char *source, const char *options, ...) PRINTS(2, 3);
/* A source for it, which lives until the next call. */
const char *source_from(const char *format, ...) PRINTS(1, 2);

void solve_problem(const ife_problem *problem, bool homogenize);
#define SOLVE(...) solve_problem(problem_with(__VA_ARGS__), false)
#define HOMOGENIZE(...) solve_problem(problem_with(__VA_ARGS__), true)
void measure_conductance(const ife_problem *problem);
#define CONDUCTANCE(...) measure_conductance(problem_with(__VA_ARGS__))
void expect_refusal(const ife_problem *problem, const char *part);
typedef ife_status (*solving_call)(const ife_problem *, ife_solution **, ife_error *);
void expect_refusal_by(solving_call call, const ife_problem *problem, const char *part);

/* Of the latest solution. */
const ife_solution *latest(void);
double got(ife_quantity quantity);
double area(int64_t region);
double surface(int64_t index, ife_surface_quantity quantity);
/* The L2 and H1 errors together. */
double total_error(void);
double value_at(double x, double y);
/* The fluxes less the sources, relative to the largest of them. */
double imbalance(void);
bool warned_of(const char *part);

typedef struct {
    double l2, h1;
} rates;

/* Fitted over three grids, each twice as fine as the last. No grid may leave fluxes unbalanced or
 * `exact` in doubt. */
rates rates_from(const char *source, int32_t coarsest, const char *options, ...) PRINTS(3, 4);
void expect_optimal(rates r, int line);
#define EXPECT_OPTIMAL(...) expect_optimal(rates_from(__VA_ARGS__), __LINE__)

/* The finding of that name, which must exist. */
const ife_finding *finding_named(const ife_report *report, const char *name);

#endif
