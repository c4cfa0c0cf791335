/* Curves made as a problem makes them, and measured from their segments. */
#ifndef TESTS_INTERFACES_SUPPORT_H
#define TESTS_INTERFACES_SUPPORT_H

#include "problem/model.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CURVE_SUITE(name)                                                                          \
    TestSuite(name, .init = scratch_enter, .fini = scratch_leave, .timeout = 60)
#define EXPECT_TEXT(text, part) cr_expect(strstr(text, part), "'%s' lacks '%s'", text, part)
#define EXPECT_NEAR(value, expected, tolerance) expect_near(value, expected, tolerance, __LINE__)
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Makes an empty folder the current one; and removes it, with the latest specimen. */
void scratch_enter(void);
void scratch_leave(void);
void file_write(const char *path, const void *bytes, size_t size);
/* A path under the folder that an environment variable names; good until the next call. */
const char *path_under(const char *variable, const char *rest);
/* Uniform in [0, 1); every test sees the same sequence. */
double uniform(void);
void expect_near(double value, double expected, double tolerance, int line);

typedef struct {
    ife_status status;
    ife_error error;
    warning_list warnings;
    const ife_curve *curve;
    const void *self;
} specimen;

/* Lives until scratch_leave. */
ife_context *specimen_context(void);

/* A region with these lines, on (-1, 1)^2 or with the given keys for [domain]. It is good until
 * the next is made. */
const specimen *specimen_in(const char *domain, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
#define SPECIMEN(...) specimen_in("x = -1, 1\ny = -1, 1", __VA_ARGS__)

double specimen_level(const specimen *s, double x, double y);
int64_t specimen_segments(const specimen *s);
/* Of a closed curve whose segments all run the same way round. */
double specimen_area(const specimen *s);
/* Of the region inside the square [0, side]^2, as a solve measures it. */
double solved_area(double side, const char *keys);
/* That level changes sign within `step` of points on every segment. */
void expect_sides(const specimen *s, double step);
/* That it passes the conformance suite. */
void expect_conforming(const specimen *s);
void expect_refusal(const specimen *s, const char *part);

#endif
