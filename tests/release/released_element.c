/* The paper's bilinear element, under a name and with a key that were free in release 0.1. It stops
 * the program if a cut cell is not described as that release promised. */
#include <ife/kit.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(claim) require(claim, #claim)

static void require(bool holds, const char *claim) {
    if (!holds) {
        fprintf(stderr, "the library broke its promise that %s\n", claim);
        abort();
    }
}

static const ife_parameter parameters[] = {
    {"accuracy", "the degree, which must be 1", IFE_PARAMETER_NUMBERS, 1, .fallback = "1"},
    {0},
};

static void describe(const void *self, ife_reference *reference) {
    const ife_argument *arguments = self;
    REQUIRE(reference->size >= sizeof *reference);
    reference->shape = IFE_RECTANGLE;
    reference->degree = (int32_t)arguments[0].numbers[0];
    for (int32_t j = 0; j < 2; j++)
        for (int32_t i = 0; i < 2; i++)
            ife_kit_add_point(reference, i, j, i, j);
}

/* The areas fill the cell, and each frame maps its piece onto about [-1, 1]^2. */
static void check_pieces(const ife_cut *cut) {
    double area = 0;
    for (int32_t piece = 0; piece < 2; piece++) {
        const ife_rule *rule = &cut->area[piece];
        const ife_frame *frame = &cut->frame[piece];
        double reach = 0;
        for (int64_t k = 0; k < rule->count; k++) {
            area += rule->weight[k];
            for (int32_t axis = 0; axis < 2; axis++)
                reach = fmax(reach, fabs(frame->axes[axis][0] * (rule->s[k] - frame->origin[0]) +
                                         frame->axes[axis][1] * (rule->t[k] - frame->origin[1])));
        }
        REQUIRE(reach > 0.3 && reach < 4);
    }
    REQUIRE(fabs(area / (cut->hx * cut->hy) - 1) < 1e-9);
}

/* The normal's integral along the arc is the chord, turned by a right angle. */
static void check_arc(const ife_cut *cut) {
    double nx = 0, ny = 0;
    for (int64_t k = 0; k < cut->arc.count; k++) {
        nx += cut->arc.weight[k] * cut->arc.nx[k];
        ny += cut->arc.weight[k] * cut->arc.ny[k];
    }
    const double dx = (cut->ends[1][0] - cut->ends[0][0]) * cut->hx;
    const double dy = (cut->ends[1][1] - cut->ends[0][1]) * cut->hy;
    REQUIRE(fabs(fabs(nx) - fabs(dy)) + fabs(fabs(ny) - fabs(dx)) < 1e-8 * (cut->hx + cut->hy));
    REQUIRE(nx * cut->midway.normal[0] + ny * cut->midway.normal[1] > 0);
}

static bool immerse(const void *self, const ife_cut *cut, ife_cut_basis *basis) {
    REQUIRE(cut->size >= sizeof *cut && basis->size >= sizeof *basis);
    check_pieces(cut);
    check_arc(cut);
    return ife_kit_immerse_midway(self, cut, basis);
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "q6", .summary = "a user's bilinear element",
             .parameters = parameters},
    .describe = describe,
    .coupling = IFE_SHARED,
    .immerse = immerse,
};

IFE_PLUGIN(element);
