#include "formula/functions.h"

#include <math.h>

#ifdef HAVE_LIBMVEC
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))
#define DECLARE(name) AVX2 __m256d vector_##name(__m256d) __asm__("_ZGVdN4v_" #name)
#define VECTOR(name) ((any_function)vector_##name)

DECLARE(sin);
DECLARE(cos);
DECLARE(tan);
DECLARE(asin);
DECLARE(acos);
DECLARE(atan);
DECLARE(sinh);
DECLARE(cosh);
DECLARE(tanh);
DECLARE(exp);
DECLARE(log);
DECLARE(erf);
AVX2 __m256d vector_pow(__m256d, __m256d) __asm__("_ZGVdN4vv_pow");
AVX2 __m256d vector_atan2(__m256d, __m256d) __asm__("_ZGVdN4vv_atan2");

/* A short last vector is padded: libm's results differ from libmvec's in the last bits, and a
 * point must get the same ones wherever it stands in a batch. */
AVX2 static __m256d lanes_load(const double *a, int64_t count) {
    return count >= 4 ? _mm256_loadu_pd(a) : _mm256_setr_pd(a[0], a[count > 1], a[count - 1], a[0]);
}

AVX2 static void lanes_store(double *out, int64_t count, __m256d v) {
    if (count >= 4)
        _mm256_storeu_pd(out, v);
    else
        for (int64_t k = 0; k < count; k++)
            out[k] = v[k];
}

AVX2 static void unary_lanes(any_function f, int64_t n, const double *a, double *out) {
    for (int64_t i = 0; i < n; i += 4)
        lanes_store(out + i, n - i, ((__m256d(*)(__m256d))f)(lanes_load(a + i, n - i)));
}

/* Adding zero clears the sign of a zero. */
AVX2 static void binary_lanes(__m256d (*f)(__m256d, __m256d), int64_t n, const double *a,
                              const double *b, double *out) {
    for (int64_t i = 0; i < n; i += 4)
        lanes_store(out + i, n - i,
                    f(lanes_load(a + i, n - i) + 0.0, lanes_load(b + i, n - i) + 0.0));
}

/* Makes the call and returns, if this processor can. */
#define TRY_LANES(available, call)                                                                 \
    do {                                                                                           \
        if ((available) && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {      \
            (call);                                                                                \
            return;                                                                                \
        }                                                                                          \
    } while (0)
#else
#define VECTOR(name) NULL
#define TRY_LANES(available, call) (void)0
#endif

#define WHOLE_LINE .domain = {-INFINITY, INFINITY}

const math_function math_functions[] = {
    {"sin", sin, VECTOR(sin), "cos(a)", SHAPE_WAVE, WHOLE_LINE, .crest = M_PI_2},
    {"cos", cos, VECTOR(cos), "-sin(a)", SHAPE_WAVE, WHOLE_LINE, .crest = 0},
    {"tan", tan, VECTOR(tan), "1 + b^2", SHAPE_TANGENT, WHOLE_LINE},
    {"asin", asin, VECTOR(asin), "(1 - a^2)^-0.5", SHAPE_MONOTONE, .domain = {-1, 1}},
    {"acos", acos, VECTOR(acos), "-(1 - a^2)^-0.5", SHAPE_MONOTONE, .domain = {-1, 1}},
    {"atan", atan, VECTOR(atan), "(1 + a^2)^-1", SHAPE_MONOTONE, WHOLE_LINE},
    {"sinh", sinh, VECTOR(sinh), "cosh(a)", SHAPE_MONOTONE, WHOLE_LINE},
    {"cosh", cosh, VECTOR(cosh), "sinh(a)", SHAPE_EVEN, WHOLE_LINE},
    {"tanh", tanh, VECTOR(tanh), "1 - b^2", SHAPE_MONOTONE, WHOLE_LINE},
    {"asinh", asinh, NULL, "(a^2 + 1)^-0.5", SHAPE_MONOTONE, WHOLE_LINE},
    {"acosh", acosh, NULL, "(a^2 - 1)^-0.5", SHAPE_MONOTONE, .domain = {1, INFINITY}},
    {"atanh", atanh, NULL, "(1 - a^2)^-1", SHAPE_MONOTONE, .domain = {-1, 1}},
    {"exp", exp, VECTOR(exp), "b", SHAPE_MONOTONE, WHOLE_LINE},
    {"expm1", expm1, NULL, "exp(a)", SHAPE_MONOTONE, WHOLE_LINE},
    {"log", log, VECTOR(log), "a^-1", SHAPE_MONOTONE, .domain = {0, INFINITY}},
    {"log2", log2, NULL, "a^-1/log(2)", SHAPE_MONOTONE, .domain = {0, INFINITY}},
    {"log10", log10, NULL, "a^-1/log(10)", SHAPE_MONOTONE, .domain = {0, INFINITY}},
    {"log1p", log1p, NULL, "(1 + a)^-1", SHAPE_MONOTONE, .domain = {-1, INFINITY}},
    {"cbrt", cbrt, NULL, "b^-2/3", SHAPE_MONOTONE, WHOLE_LINE},
    {"erf", erf, VECTOR(erf), "2/sqrt(pi)*exp(-a^2)", SHAPE_MONOTONE, WHOLE_LINE},
    {"erfc", erfc, NULL, "-2/sqrt(pi)*exp(-a^2)", SHAPE_MONOTONE, WHOLE_LINE},
    {"floor", floor, NULL, "0", SHAPE_STEPS, WHOLE_LINE},
    {"ceil", ceil, NULL, "0", SHAPE_STEPS, WHOLE_LINE},
    {"round", round, NULL, "0", SHAPE_STEPS, WHOLE_LINE},
    {"trunc", trunc, NULL, "0", SHAPE_STEPS, WHOLE_LINE},
    {0},
};

int32_t function_find(span name) {
    for (int32_t i = 0; math_functions[i].name; i++)
        if (span_equals(name, math_functions[i].name))
            return i;
    return -1;
}

void function_batch(int32_t function, int64_t n, const double *a, double *out) {
    const math_function *f = &math_functions[function];
    TRY_LANES(f->vector, unary_lanes(f->vector, n, a, out));
    for (int64_t i = 0; i < n; i++)
        out[i] = f->scalar(a[i]);
}

void pow_batch(int64_t n, const double *a, const double *b, double *out) {
    TRY_LANES(true, binary_lanes(vector_pow, n, a, b, out));
    for (int64_t i = 0; i < n; i++)
        out[i] = pow(a[i], b[i]);
}

void atan2_batch(int64_t n, const double *a, const double *b, double *out) {
    TRY_LANES(true, binary_lanes(vector_atan2, n, a, b, out));
    for (int64_t i = 0; i < n; i++)
        out[i] = polar_angle(a[i], b[i]);
}

double polar_angle(double y, double x) {
    return atan2(y + 0.0, x + 0.0);
}
