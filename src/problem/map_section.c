#include "problem/map_section.h"

#include "base/status.h"
#include "base/text.h"
#include "formula/formula.h"
#include "raster/raster.h"

#include <string.h>

static const char map_prefix[] = "map ";

bool heading_names_map(span heading, span *name) {
    const size_t word = strlen("map");
    if (span_length(heading) < word ||
        !span_equals_any_case((span){heading.begin, heading.begin + word}, "map"))
        return false;
    *name = span_trim((span){heading.begin + word, heading.end});
    return name->begin > heading.begin + word || !span_length(*name);
}

int64_t map_section_find(const ife_problem *problem, span name) {
    for (int64_t k = 0; k < problem->map_count; k++)
        if (span_equals(name, problem->maps[k].stated.name))
            return FIRST_MAP_SECTION + k;
    return -1;
}

ife_status map_section_open(ife_problem *problem, span name, const char *at, int64_t *index,
                            ife_error *error) {
    *index = map_section_find(problem, name);
    if (*index >= 0)
        return IFE_OK;
    if (!span_length(name))
        return FAIL(error, IFE_BAD_INPUT, "%sa map needs a name, as in [map k]", at);
    const char *objection = formula_name_objection(name);
    if (objection)
        return FAIL(error, IFE_BAD_INPUT, "%sa map cannot be named '%.*s', so rename it: %s", at,
                    SPAN_ARGUMENTS(name), objection);
    if (problem->map_count == MAX_MAPS)
        return FAIL(error, IFE_BAD_INPUT, "%sthere are more maps than the limit of %d", at,
                    MAX_MAPS);
    const size_t size = sizeof map_prefix + span_length(name);
    char *title = ARENA_NEW(&problem->names, char, (int64_t)size);
    if (!title || !ARRAY_RESERVE(problem->maps, problem->map_capacity, problem->map_count + 1))
        return FAIL_MEMORY(error);
    text_format(title, size, "%s%.*s", map_prefix, (int)span_length(name), name.begin);
    *index = FIRST_MAP_SECTION + problem->map_count;
    problem->maps[problem->map_count++] = (struct map_section){
        .stated = {.title = title, .name = title + strlen(map_prefix), .keys = {.any_case = true}}};
    return IFE_OK;
}

ife_status ife_problem_set_map(ife_problem *problem, const char *name, int64_t rows,
                               int64_t columns, const double *values, ife_error *error) {
    if (!name || !values)
        return FAIL(error, IFE_BAD_INPUT, "a map's name and values are needed, not NULL");
    if (rows < 1 || columns < 1 || rows > MAX_PIXELS / columns)
        return FAIL(error, IFE_BAD_INPUT,
                    "a map has from 1 to %d values, and not %lld rows of %lld", MAX_PIXELS,
                    (long long)rows, (long long)columns);
    char heading[256];
    text_format(heading, sizeof heading, "%s%s", map_prefix, name);
    double *copy = NEW(double, (rows * columns));
    if (!copy)
        return FAIL_MEMORY(error);
    int64_t index = 0;
    ife_status status = problem_open_section(problem, span_of(heading), 0, &index, error);
    if (status == IFE_OK)
        status = ife_problem_set(problem, heading, "file", NULL, error);
    if (status == IFE_OK)
        status = ife_problem_set(problem, heading, "page", NULL, error);
    if (status != IFE_OK) {
        free(copy);
        return status;
    }
    struct map_section *map = &problem->maps[index - FIRST_MAP_SECTION];
    free(map->values);
    map->values = memcpy(copy, values, (size_t)(rows * columns) * sizeof *values);
    map->rows = rows;
    map->columns = columns;
    return IFE_OK;
}
