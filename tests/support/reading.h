/* Formulas and models read from text. Each test has a process, and so a fixture, of its own. */
#ifndef TESTS_READING_H
#define TESTS_READING_H

#include "formula/formula.h"
#include "problem/model.h"

#include <criterion/criterion.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Five lines, and two more with the background. */
#define DOMAIN "[domain]\nx = 0, 2\ny = -1, 1\ncells = 4\n\n"
#define PLAIN DOMAIN "[background]\nbeta = 1\n"
/* Three lines. */
#define REGION "[region a]\ncurve = probe\npair = 0, 0\n"

extern struct fixture {
    ife_context *context;
    ife_problem *problem;
    model *m;
    warning_list warnings;
    ife_error error;
    arena pool;
    formula_scope scope; /* a = 2, R = 3, beta_in = 0.25 */
    uint64_t random_state;
} the;

void fixture_start(void);
void fixture_finish(void);
#define INPUT_SUITE(name)                                                                          \
    TestSuite(name, .init = fixture_start, .fini = fixture_finish, .timeout = 60)

/* Each replaces the.problem or the.m, and sets the.error. The problem is "in/a.ini", and its
 * element is the probe unless it names one. */
ife_status bytes_load(const char *bytes, size_t size);
ife_status problem_build(model_purpose purpose);
ife_status text_build(const char *text);
/* Fails the test unless it builds. */
const model *model_of(const char *text);
void expect_message(const char *message, const char *part);

/* Fails the test unless it compiles, with its Hessian, to more than a constant. */
const formula *formula_of(const char *text);
void jet_at(const formula *f, double x, double y, double jet[JET_COUNT]);

double random_between(double low, double high);
size_t random_below(size_t count);
/* Appends a formula that may use every operation. */
void random_formula(char *text, size_t size, int depth);

#endif
