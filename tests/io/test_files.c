/* Problem files as people save them. */
#include "reading.h"

#include "io/input/decode.h"
#include "plugins/probe.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

INPUT_SUITE(files);

/* Every spelling of this problem has these values. */
static void expect_sample(const char *label) {
    cr_assert_eq(problem_build(MODEL_AS_STATED), IFE_OK, "%s: %s", label, the.error.message);
    const model *m = the.m;
    cr_assert_eq(m->material_count, 2, "%s", label);
    cr_expect(m->domain.y.low == -1 && m->nx == 4 && m->materials[1].beta[0].constant == 2.5 &&
                  m->materials[0].beta[0].constant == 1,
              "%s", label);
    cr_expect_str_eq(m->materials[1].name, "b\u00E9ton", "%s", label);
}

Test(files, encodings) {
    static const char sample[] = "\uFEFF[domain]\r\nx = 0, 2 ; 20 \u00B0C\r\ny =\u00A0-1, 1\r\n"
                                 "cells = 4\r\n[background]\r\nbeta = 1\r\n[region b\u00E9ton]\r\n"
                                 "curve = probe\r\npair = 0, 0\r\nbeta = 3 \u2013 0.5";
    static const char *const encodings[] = {"UTF-8",    "UTF-16LE", "UTF-16BE",
                                            "UTF-32LE", "UTF-32BE", "CP1252"};
    for (size_t k = 0; k < COUNT(encodings); k++)
        for (int marked = k == 3 || k == 4; marked <= (k != 5); marked++) {
            char bytes[1024], *out = bytes, *in = (char *)sample + (marked ? 0 : 3);
            size_t unread = strlen(in), room = sizeof bytes;
            iconv_t converter = iconv_open(encodings[k], "UTF-8");
            cr_assert_eq(iconv(converter, &in, &unread, &out, &room), 0);
            iconv_close(converter);
            cr_assert_eq(bytes_load(bytes, (size_t)(out - bytes)), IFE_OK, "%s", the.error.message);
            expect_sample(encodings[k]);
        }
}

Test(files, a_comment_may_be_in_any_code_page) {
    cr_expect_eq(model_of("; \x81\x8D\x95\x5C\n" PLAIN)->nx, 4);
}

Test(files, layouts) {
    static const char *const texts[] = {
        "[domain]\rx = 0, 2\ry = \u22121, 1\rcells = 4\r[background]\rbeta = 1\r"
        "[region b\u00E9ton]\rcurve = probe\rpair = 0, 0\rbeta = 2.5\r\x1A",
        "  [ DOMAIN ]\n\tX=0,2\n    Y : -1,1\n  Cells = 4  \n\n [Background]\n  BETA = \"1\"\n"
        "[Region \t b\u00E9ton ]\n  CURVE = 'PROBE' ; a = b\n   Pair = 0, 0\n    Beta = 2.5\n",
        "# top\n[domain];box\nx = 0, 2 # 3, 4\ny = -1, 1; metres\ncells = 4#coarse\n  ; cells = 8\n"
        "[background] # [air]\nbeta = 1 ;2\n[region b\u00E9ton] ; x]\ncurve = probe\npair = 0, 0\n"
        "beta = 2.5;W/mK",
        "[domain]\nx = 0, 2\ny =\n  -1, ; bottom\n\n  ; and top\n  1\ncells = 4\n[background]\n"
        "beta = if(\n1 <= 2,\n1 == 1,\n3\n)\n[region b\u00E9ton]\ncurve = probe\npair = 0, 0\n"
        "beta = 2 +\n0.5\n",
    };
    for (size_t k = 0; k < COUNT(texts); k++) {
        cr_assert_eq(bytes_load(texts[k], strlen(texts[k])), IFE_OK, "%s", the.error.message);
        expect_sample(texts[k]);
    }
}

Test(files, names_and_paths_keep_their_punctuation) {
    static const char *const paths[][2] = {{"a;b#c.csv ; note", "in/a;b#c.csv"},
                                           {"\"a ; b.csv\" # note", "in/a ; b.csv"},
                                           {"/data/it's.csv", "/data/it's.csv"}};
    const char *name = "<a & \"b\"> ; #[c] = a name well over the fifty bytes that inih would keep";
    for (size_t k = 0; k < COUNT(paths); k++) {
        char text[512];
        text_format(text, sizeof text,
                    PLAIN "[region %s]\ncurve = probe\npair = 0, 0\nbeta = 1\nfile = %s", name,
                    paths[k][0]);
        const material *region = &model_of(text)->materials[1];
        cr_expect_str_eq(region->name, name);
        cr_expect_str_eq(((const probe *)the.m->outlines[0].self)->arguments[PROBE_FILE].path,
                         paths[k][1]);
    }
}

Test(files, a_hundred_thousand_points_on_one_line_or_many) {
    enum { POINTS = 100000, ROOM = 32 };
    char *text = ARENA_NEW(&the.pool, char, (POINTS + 20) * ROOM);
    cr_assert(text);
    for (const char *gap = " \n"; *gap; gap++) {
        char *end = stpcpy(text, PLAIN REGION "list = ");
        for (int k = 0; k < POINTS; k++)
            end += snprintf(end, ROOM, "%d.5, -%d,%c", k, k, *gap);
        stpcpy(end, "7\nbeta = 1");
        const probe *p = model_of(text)->outlines[0].self;
        const ife_argument *list = &p->arguments[PROBE_LIST];
        cr_assert_eq(list->count, 2 * POINTS + 1);
        cr_expect(list->numbers[2 * POINTS - 2] == POINTS - 0.5 && list->numbers[2 * POINTS] == 7);
    }
}

static void expect_unreadable(const char *path, const char *cause) {
    cr_expect_eq(ife_problem_load(the.context, path, &the.problem, &the.error), IFE_BAD_INPUT);
    cr_expect_null(the.problem);
    expect_message(the.error.message, path);
    expect_message(the.error.message, cause);
}

Test(files, what_is_no_problem_file) {
    char path[4096];
    text_format(path, sizeof path, "%s/input-XXXXXX", getenv("IFE_BUILD_ROOT"));
    expect_unreadable(getenv("IFE_BUILD_ROOT"), "is a folder");
    expect_unreadable(path, "No such file");
    const int file = mkstemp(path);
    cr_assert_geq(file, 0);
    expect_unreadable(path, "is empty");
    cr_expect_eq(write(file, "\x89PNG\r\n\x1A\n\0\0", 10), 10);
    expect_unreadable(path, "binary");
    cr_expect_eq(ftruncate(file, MAX_FILE_BYTES + 1), 0);
    expect_unreadable(path, "limit of 64 MiB");
    close(file);
    unlink(path);
    cr_expect_eq(bytes_load(PLAIN "\0[method]", sizeof PLAIN + 8), IFE_BAD_INPUT);
    expect_message(the.error.message, "in/a.ini:8: this is binary");
    cr_expect_eq(bytes_load("\xFF\xFE[\0d", 5), IFE_BAD_INPUT);
}

Test(files, a_case_loads_from_disk) {
    char path[4096];
    text_format(path, sizeof path, "%s/experiments/cases/fibres.ini", getenv("IFE_SOURCE_ROOT"));
    cr_assert_eq(ife_problem_load(the.context, path, &the.problem, &the.error), IFE_OK);
    cr_assert_eq(problem_build(MODEL_AS_STATED), IFE_OK, "%s", the.error.message);
    cr_expect(the.m->nx == 256 && the.m->periodic[1] && the.m->materials[1].beta[0].constant == 10);
}
