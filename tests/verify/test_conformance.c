/* The conformance suite for elements, on plugins that are wrong on purpose. */
#include "faults.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>

CORE_SUITE(conformance);

/* The caller frees the report. */
static ife_report *verified(const char *file, element_fault fault) {
    char path[1024];
    ife_report *report = NULL;
    ife_error error;
    snprintf(path, sizeof path, "%s/%s", getenv("IFE_BUILD_ROOT"), file);
    setenv("IFE_TEST_FAULT", (const char[]){(char)fault, '\0'}, 1);
    cr_assert_eq(ife_verify(support_context(), path, &report, &error), IFE_OK, "%s", error.message);
    return report;
}

Test(conformance, each_kind_of_check_catches_its_fault) {
    static const struct {
        element_fault fault;
        const char *check;
    } cases[] = {{FAULT_REPEATED_POLYNOMIAL, "unisolvence"},
                 {FAULT_NOT_FINITE, "unisolvence"},
                 {FAULT_NO_CONSTANT, "partition of unity"},
                 {FAULT_SCALED_FUNCTION, "partition of unity"},
                 {FAULT_SWAPPED_FUNCTIONS, "Kronecker property"},
                 {FAULT_SWAPPED_FUNCTIONS, "identities of Theorem 5.3"},
                 {FAULT_GAP, "continuity along the chord"},
                 {FAULT_NO_KINK, "flux continuity at F"},
                 {FAULT_NO_KINK, "patch test"},
                 {FAULT_WRONG_LIFT, "patch test with given jumps"},
                 {FAULT_BOASTED_DEGREE, "L2 rate"},
                 {FAULT_BOASTED_DEGREE, "H1 rate"},
                 {FAULT_READS_THREAD_COUNT, "same result on any thread count"}};
    for (int32_t k = 0; k < COUNT(cases); k++) {
        ife_report *report = verified("tests/verify/faulty.so", cases[k].fault);
        cr_expect_eq(finding_named(report, cases[k].check)->verdict, IFE_NOT_PASSED, "%s",
                     cases[k].check);
        ife_report_free(report);
    }
}

Test(conformance, sound_plugins_pass) {
    /* One that knows nothing of given jumps is sound too: its cut cells are then taken from it. */
    static const struct {
        const char *file;
        element_fault fault;
    } cases[] = {{"tests/verify/faulty.so", FAULT_NONE},
                 {"tests/verify/faulty.so", FAULT_NO_LIFT},
                 {"tests/verify/mixed-q1.so", FAULT_NONE},
                 {"experiments/cauchy/q3-cauchy.so", FAULT_NONE}};
    for (int32_t k = 0; k < COUNT(cases); k++) {
        ife_report *report = verified(cases[k].file, cases[k].fault);
        cr_expect(ife_report_passed(report), "%s", cases[k].file);
        ife_report_free(report);
    }
}
