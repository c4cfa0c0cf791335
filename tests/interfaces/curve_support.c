#include "support.h"

#include "verify/report.h"
#include "verify/verify_curve.h"

#include <ftw.h>
#include <limits.h>
#include <unistd.h>

static char folder[PATH_MAX];
static ife_context *context;
static model *latest_model;
static specimen latest;

static void specimen_clear(void) {
    model_free(latest_model);
    warning_list_free(&latest.warnings);
    latest_model = NULL;
    latest = (specimen){0};
}

void scratch_enter(void) {
    const char *temporary = getenv("TMPDIR");
    text_format(folder, sizeof folder, "%s/ife-curves-XXXXXX", temporary ? temporary : "/tmp");
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
}

static int entry_remove(const char *path, const struct stat *about, int kind, struct FTW *walk) {
    (void)about;
    (void)kind;
    (void)walk;
    return remove(path);
}

void scratch_leave(void) {
    specimen_clear();
    ife_context_free(context);
    nftw(folder, entry_remove, 8, FTW_DEPTH | FTW_PHYS);
}

void file_write(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wbe");
    cr_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

const char *path_under(const char *variable, const char *rest) {
    static char path[PATH_MAX];
    cr_assert(getenv(variable), "%s is not set", variable);
    text_format(path, sizeof path, "%s/%s", getenv(variable), rest);
    return path;
}

double uniform(void) {
    static unsigned short state[3] = {1, 2, 3};
    return erand48(state);
}

void expect_near(double value, double expected, double tolerance, int line) {
    cr_expect(fabs(value - expected) <= tolerance, "line %d: %.17g, not %.17g", line, value,
              expected);
}

ife_context *specimen_context(void) {
    ife_error error = {0};
    cr_assert(context || ife_context_new(&context, &error) == IFE_OK, "%s", error.message);
    return context;
}

const specimen *specimen_in(const char *domain, const char *format, ...) {
    char keys[4096], text[5000];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(keys, sizeof keys, format, arguments);
    va_end(arguments);
    text_format(text, sizeof text,
                "[region a]\n%s\nbeta = 2\n[background]\nbeta = 1\n[domain]\ncells = 8\n%s\n", keys,
                domain);
    file_write("problem.ini", text, strlen(text));
    specimen_clear();
    ife_problem *problem = NULL;
    cr_assert_eq(ife_problem_load(specimen_context(), "problem.ini", &problem, &latest.error),
                 IFE_OK, "%s", latest.error.message);
    latest.status =
        model_build(problem, MODEL_AS_STATED, &latest_model, &latest.warnings, &latest.error);
    ife_problem_free(problem);
    if (latest.status == IFE_OK) {
        latest.curve = latest_model->outlines[0].curve;
        latest.self = latest_model->outlines[0].self;
    }
    return &latest;
}

double specimen_level(const specimen *s, double x, double y) {
    double phi = NAN;
    if (s->status != IFE_OK)
        cr_assert_fail("%s", s->error.message);
    s->curve->level(s->self, 1, &x, &y, &phi);
    return phi;
}

int64_t specimen_segments(const specimen *s) {
    cr_assert_eq(s->status, IFE_OK, "%s", s->error.message);
    return s->curve->segment_count(s->self);
}

double specimen_area(const specimen *s) {
    enum { N = 256 };
    double t[N + 1], x[N + 1], y[N + 1], x0 = NAN, y0 = NAN, area = 0;
    for (int k = 0; k <= N; k++)
        t[k] = (double)k / N;
    for (int64_t index = 0, count = specimen_segments(s); index < count; index++) {
        s->curve->segment(s->self, index, N + 1, t, x, y);
        x0 = index ? x0 : x[0];
        y0 = index ? y0 : y[0];
        /* Richardson's extrapolation of two inscribed polygons. */
        for (int step = 1; step <= 2; step++)
            for (int k = 0; k < N; k += step)
                area += (step == 1 ? 4 : -1) *
                        ((x[k] - x0) * (y[k + step] - y[k]) - (y[k] - y0) * (x[k + step] - x[k])) /
                        6;
    }
    return fabs(area);
}

double solved_area(double side, const char *keys) {
    char text[4096];
    text_format(text, sizeof text,
                "[domain]\nx = 0, %.17g\ny = 0, %.17g\ncells = 12\n[background]\nbeta = 1\n"
                "[region a]\n%s\nbeta = 10\n[boundary left]\ndirichlet = 1\n",
                side, side, keys);
    file_write("solved.ini", text, strlen(text));
    ife_problem *problem = NULL;
    ife_solution *solution = NULL;
    ife_error error = {0};
    cr_assert(ife_problem_load(specimen_context(), "solved.ini", &problem, &error) == IFE_OK &&
                  ife_solve(problem, &solution, &error) == IFE_OK,
              "%s", error.message);
    const double area = ife_solution_region_get(solution, 1, IFE_REGION_AREA);
    ife_solution_free(solution);
    ife_problem_free(problem);
    return area;
}

void expect_sides(const specimen *s, double step) {
    int64_t wrong = 0;
    for (int64_t index = 0, count = specimen_segments(s); index < count; index++)
        for (int k = 0; k < 8; k++) {
            const double middle = 0.01 + 0.98 * uniform(),
                         t[3] = {middle - 0.005, middle, middle + 0.005};
            double x[3], y[3];
            s->curve->segment(s->self, index, 3, t, x, y);
            const double scale = step / hypot(x[2] - x[0], y[2] - y[0]);
            const double nx = scale * (y[2] - y[0]), ny = scale * (x[0] - x[2]);
            wrong += (specimen_level(s, x[1] + nx, y[1] + ny) < 0) ==
                     (specimen_level(s, x[1] - nx, y[1] - ny) < 0);
        }
    cr_expect_eq(wrong, 0, "%s: %d points have one sign on both sides", s->curve->head.name,
                 (int)wrong);
}

void expect_conforming(const specimen *s) {
    ife_report *report = NULL;
    cr_assert_eq(s->status, IFE_OK, "%s", s->error.message);
    cr_assert_eq(report_new(&report, NULL), IFE_OK);
    cr_assert_eq(verify_curve_instance(s->curve, s->self, report, NULL), IFE_OK);
    for (int64_t i = 0; i < ife_report_count(report); i++) {
        const ife_finding *f = ife_report_finding(report, i);
        cr_expect_eq(f->verdict, IFE_PASSED, "%s: %s: %g %s", s->curve->head.name, f->name,
                     f->value, f->note);
    }
    ife_report_free(report);
}

void expect_refusal(const specimen *s, const char *part) {
    cr_expect_eq(s->status, IFE_BAD_INPUT, "not refused with '%s'", part);
    EXPECT_TEXT(s->error.message, part);
    EXPECT_TEXT(s->error.message, "problem.ini:");
}
