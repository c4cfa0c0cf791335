#include "verify/report.h"

#include "base/memory.h"
#include "base/status.h"

#include <string.h>

struct ife_report {
    ife_finding *findings;
    int64_t count, capacity;
    arena texts;
};

ife_status report_new(ife_report **report, ife_error *error) {
    *report = NEW(ife_report, 1);
    return *report ? IFE_OK : FAIL_MEMORY(error);
}

static const char *keep(ife_report *report, const char *text) {
    const size_t size = strlen(text) + 1;
    char *copy = ARENA_NEW(&report->texts, char, (int64_t)size);
    return copy ? memcpy(copy, text, size) : NULL;
}

ife_status report_add(ife_report *report, ife_finding finding, ife_error *error) {
    finding.name = keep(report, finding.name);
    finding.note = keep(report, finding.note ? finding.note : "");
    if (!finding.name || !finding.note ||
        !ARRAY_RESERVE(report->findings, report->capacity, report->count + 1))
        return FAIL_MEMORY(error);
    report->findings[report->count++] = finding;
    return IFE_OK;
}

ife_status report_at_most(ife_report *report, const char *name, double value, double limit,
                          const char *note, ife_error *error) {
    const ife_verdict verdict = value <= limit ? IFE_PASSED : IFE_NOT_PASSED;
    return report_add(report, (ife_finding){name, note, value, limit, verdict}, error);
}

bool ife_report_passed(const ife_report *report) {
    for (int64_t i = 0; i < report->count; i++)
        if (report->findings[i].verdict == IFE_NOT_PASSED)
            return false;
    return true;
}

int64_t ife_report_count(const ife_report *report) {
    return report->count;
}

const ife_finding *ife_report_finding(const ife_report *report, int64_t index) {
    return index >= 0 && index < report->count ? &report->findings[index] : NULL;
}

void ife_report_free(ife_report *report) {
    if (!report)
        return;
    arena_free(&report->texts);
    free(report->findings);
    free(report);
}
