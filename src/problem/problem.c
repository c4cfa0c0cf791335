#include "problem/problem.h"

#include "base/status.h"
#include "problem/map_section.h"

#include <string.h>

enum { LONGEST_NAME = 150 };

static const char *const titles[SECTION_REGION] = {
    "parameters",    "domain",         "background",      "method",       "boundary",
    "boundary left", "boundary right", "boundary bottom", "boundary top", "boundary removed"};

/* The sections that have names, from SECTION_REGION on. */
static const struct {
    const char *word, *example;
} named_kinds[SECTION_KIND_COUNT - SECTION_REGION] = {
    {"region", "core"}, {"hole", "pipe"}, {"sheet", "strip"}};
enum { NAMED_KINDS = SECTION_KIND_COUNT - SECTION_REGION, TITLE_SIZE = LONGEST_NAME + 16 };

char *arena_text(arena *pool, span text) {
    char *copy = ARENA_NEW(pool, char, (int64_t)span_length(text) + 1);
    return copy ? memcpy(copy, text.begin, span_length(text)) : NULL;
}

bool entry_is_set(const entry *e) {
    return e->text || e->callback;
}

const entry *section_find(const section *s, const char *key) {
    const int64_t index = name_find(&s->keys, span_of(key));
    return index >= 0 && entry_is_set(&s->entries[index]) ? &s->entries[index] : NULL;
}

/* "circle.ini:14: ", or nothing without a line. */
static place line_place(const ife_problem *problem, int32_t line) {
    place at = {""};
    if (line)
        text_format(at.text, sizeof at.text, "%s:%d: ", problem->path, line);
    return at;
}

place entry_place(const ife_problem *problem, const entry *e) {
    place at;
    if (e->line)
        text_format(at.text, sizeof at.text, "%s:%d: %s", problem->path, e->line, e->key);
    else
        text_format(at.text, sizeof at.text, "[%s] %s", e->title, e->key);
    return at;
}

place section_place(const ife_problem *problem, const section *s) {
    place at;
    if (s->line)
        text_format(at.text, sizeof at.text, "%s:%d: %s", problem->path, s->line, s->title);
    else
        text_format(at.text, sizeof at.text, "[%s]", s->title);
    return at;
}

static bool section_add(ife_problem *problem, section_kind kind, const char *title,
                        const char *name) {
    if (!ARRAY_RESERVE(problem->sections, problem->section_capacity, problem->section_count + 1))
        return false;
    const bool any_case = problem->section_count != SECTION_PARAMETERS;
    problem->sections[problem->section_count++] =
        (section){.title = title, .name = name, .kind = kind, .keys = {.any_case = any_case}};
    return true;
}

ife_status ife_problem_new(const ife_context *context, ife_problem **problem, ife_error *error) {
    *problem = NULL;
    if (!context)
        return FAIL(error, IFE_BAD_INPUT, "a problem needs a context");
    ife_problem *p = NEW(ife_problem, 1);
    if (!p)
        return FAIL_MEMORY(error);
    *p = (ife_problem){.context = context, .titles = {.any_case = true}};
    for (int32_t kind = 0; kind < SECTION_REGION; kind++)
        if (!section_add(p, (section_kind)kind, titles[kind], titles[kind])) {
            ife_problem_free(p);
            return FAIL_MEMORY(error);
        }
    *problem = p;
    return IFE_OK;
}

static section *section_at(const ife_problem *problem, int64_t index) {
    return index < FIRST_MAP_SECTION ? &problem->sections[index]
                                     : &problem->maps[index - FIRST_MAP_SECTION].stated;
}

static void section_free(section *s) {
    for (int64_t k = 0; k < s->count; k++)
        free(s->entries[k].text);
    free(s->entries);
    name_table_free(&s->keys);
}

void ife_problem_free(ife_problem *problem) {
    if (!problem)
        return;
    for (int64_t i = 0; i < problem->map_count; i++) {
        section_free(&problem->maps[i].stated);
        free(problem->maps[i].values);
    }
    free(problem->maps);
    for (int64_t i = 0; i < problem->section_count; i++)
        section_free(&problem->sections[i]);
    free(problem->sections);
    free(problem->probes);
    name_table_free(&problem->titles);
    arena_free(&problem->names);
    free(problem);
}

/* Names go into messages and outputs, so they are short lines of UTF-8. */
static ife_status name_check(const ife_problem *problem, span name, int32_t line,
                             ife_error *error) {
    bool printable = span_is_utf8(name);
    for (const char *c = name.begin; c < name.end; c++)
        printable = printable && ((unsigned char)*c >= ' ' || *c == '\t');
    if (!printable)
        return FAIL(error, IFE_BAD_INPUT, "%sthe name that starts '%.*s' is not a line of UTF-8",
                    line_place(problem, line).text, SPAN_ARGUMENTS(name));
    if (span_length(name) > LONGEST_NAME)
        return FAIL(error, IFE_BAD_INPUT, "%sthe name '%.*s...' is over the limit of %d bytes",
                    line_place(problem, line).text, SPAN_ARGUMENTS(name), LONGEST_NAME);
    return IFE_OK;
}

/* -1 unless the word starts the heading of a section that has a name. */
static int32_t named_kind_of(span word) {
    for (int32_t k = 0; k < NAMED_KINDS; k++)
        if (span_equals_any_case(word, named_kinds[k].word))
            return SECTION_REGION + k;
    return -1;
}

static void title_format(char title[TITLE_SIZE], int32_t kind, span name) {
    text_format(title, TITLE_SIZE, "%s %.*s", named_kinds[kind - SECTION_REGION].word,
                (int)span_length(name), name.begin);
}

static int64_t named_find(const ife_problem *problem, int32_t kind, span name) {
    char title[TITLE_SIZE];
    title_format(title, kind, name);
    return name_find(&problem->titles, span_of(title));
}

/* Results list the fluxes of sides, holes and sheets together, by name. */
static ife_status surface_name_check(const ife_problem *problem, span name, int32_t line,
                                     ife_error *error) {
    bool taken = named_find(problem, SECTION_HOLE, name) >= 0 ||
                 named_find(problem, SECTION_SHEET, name) >= 0;
    for (int32_t side = 0; side < SIDE_COUNT; side++)
        taken = taken || span_equals_any_case(name, side_names[side]);
    if (!taken)
        return IFE_OK;
    return FAIL(error, IFE_BAD_INPUT,
                "%sa side, a hole or a sheet is already named '%.*s', and their fluxes are listed "
                "by name; choose another",
                line_place(problem, line).text, SPAN_ARGUMENTS(name));
}

static ife_status named_add(ife_problem *problem, section_kind kind, span name, int32_t line,
                            ife_error *error) {
    const char *word = named_kinds[kind - SECTION_REGION].word;
    if (!span_length(name))
        return FAIL(error, IFE_BAD_INPUT, "%sa %s needs a name, as in [%s %s]",
                    line_place(problem, line).text, word, word,
                    named_kinds[kind - SECTION_REGION].example);
    if (kind == SECTION_REGION && span_equals_any_case(name, titles[SECTION_BACKGROUND]))
        return FAIL(error, IFE_BAD_INPUT,
                    "%sa region cannot be named 'background': that is the section [background]",
                    line_place(problem, line).text);
    if (kind == SECTION_HOLE || kind == SECTION_SHEET)
        TRY(surface_name_check(problem, name, line, error));
    if (problem->section_count - SECTION_REGION + 1 >= MAX_MATERIALS)
        return FAIL(error, IFE_BAD_INPUT,
                    "%sthere are more regions than the limit of %d, holes and sheets counted",
                    line_place(problem, line).text, MAX_MATERIALS - 1);
    char text[TITLE_SIZE];
    title_format(text, kind, name);
    const char *title = arena_text(&problem->names, span_of(text));
    if (!title || !section_add(problem, kind, title, title + strlen(word) + 1))
        return FAIL_MEMORY(error);
    if (!name_add(&problem->titles, title, problem->section_count - 1)) {
        problem->section_count--;
        return FAIL_MEMORY(error);
    }
    return IFE_OK;
}

/* Takes the first word off a heading. */
static span word_take(span *heading) {
    span word = {heading->begin, heading->begin};
    for (span rest = *heading; rest.begin < rest.end && unicode_plain(span_take(&rest)) != ' ';)
        word.end = rest.begin;
    *heading = span_trim((span){word.end, heading->end});
    return word;
}

/* -1 when there is none. */
static int64_t section_index(const ife_problem *problem, span heading) {
    span map = {0};
    if (heading_names_map(heading, &map))
        return map_section_find(problem, map);
    const span word = word_take(&heading);
    if (named_kind_of(word) >= 0)
        return named_find(problem, named_kind_of(word), heading);
    const bool side = span_length(heading) && span_equals_any_case(word, titles[SECTION_BOUNDARY]);
    for (int32_t k = 0; side && k < SIDE_COUNT; k++)
        if (span_equals_any_case(heading, side_names[k]))
            return SECTION_SIDE + k;
    for (int32_t kind = 0; !span_length(heading) && kind < SECTION_SIDE; kind++)
        if (span_equals_any_case(word, titles[kind]))
            return kind;
    return -1;
}

static ife_status section_refuse(const ife_problem *problem, span heading, int32_t line,
                                 ife_error *error) {
    spelling guess = {.word = heading};
    for (int32_t kind = 0; kind < SECTION_REGION; kind++)
        spelling_offer(&guess, titles[kind]);
    spelling_offer(&guess, "map NAME");
    span name = heading;
    spelling first_word = {.word = word_take(&name)};
    char forms[NAMED_KINDS][TITLE_SIZE], meant[TITLE_SIZE];
    for (int32_t k = 0; k < NAMED_KINDS; k++) {
        spelling_offer(&first_word, named_kinds[k].word);
        title_format(forms[k], SECTION_REGION + k, span_of("NAME"));
        spelling_offer(&guess, forms[k]);
    }
    if (first_word.nearest && span_length(name)) {
        text_format(meant, sizeof meant, "%s %.*s", first_word.nearest, SPAN_ARGUMENTS(name));
        guess.nearest = meant;
    }
    return FAIL(error, IFE_BAD_INPUT, "%sunknown section [%.*s]%s", line_place(problem, line).text,
                SPAN_ARGUMENTS(heading), spelling_choices(&guess));
}

ife_status problem_open_section(ife_problem *problem, span heading, int32_t line, int64_t *index,
                                ife_error *error) {
    heading = span_trim(heading);
    TRY(name_check(problem, heading, line, error));
    *index = section_index(problem, heading);
    span map = {0};
    if (heading_names_map(heading, &map))
        TRY(map_section_open(problem, map, line_place(problem, line).text, index, error));
    if (*index < 0) {
        span name = heading;
        const int32_t kind = named_kind_of(word_take(&name));
        if (kind < 0)
            return section_refuse(problem, heading, line, error);
        TRY(named_add(problem, (section_kind)kind, name, line, error));
        *index = problem->section_count - 1;
    }
    section *s = section_at(problem, *index);
    if (line && s->line)
        return FAIL(error, IFE_BAD_INPUT, "%sduplicate section [%s]: it is already on line %d",
                    line_place(problem, line).text, s->title, s->line);
    s->line = line ? line : s->line;
    return IFE_OK;
}

static entry *entry_append(ife_problem *problem, section *s, span key) {
    char *name = arena_text(&problem->names, key);
    if (!name || !ARRAY_RESERVE(s->entries, s->capacity, s->count + 1))
        return NULL;
    for (char *c = name; s->keys.any_case && *c; c++)
        *c = ascii_lower(*c);
    if (name_find(&s->keys, key) < 0 && !name_add(&s->keys, name, s->count))
        return NULL;
    s->entries[s->count] = (entry){.title = s->title, .key = name};
    return &s->entries[s->count++];
}

/* The entry that a new value goes to. */
static ife_status entry_open(ife_problem *problem, int64_t index, span key, int32_t line,
                             entry **result, ife_error *error) {
    section *s = section_at(problem, index);
    TRY(name_check(problem, key, line, error));
    if (!span_length(key))
        return FAIL(error, IFE_BAD_INPUT, "%sa key of [%s] has no name",
                    line_place(problem, line).text, s->title);
    const int64_t first = name_find(&s->keys, key);
    const bool repeats = index == SECTION_DOMAIN && (span_equals_any_case(key, "remove") ||
                                                     span_equals_any_case(key, "refine"));
    if (first >= 0 && line && !repeats)
        return FAIL(error, IFE_BAD_INPUT, "%sduplicate key '%s' in [%s]: it is already on line %d",
                    line_place(problem, line).text, s->entries[first].key, s->title,
                    s->entries[first].line);
    const bool append = first < 0 || (repeats && entry_is_set(&s->entries[first]));
    *result = append ? entry_append(problem, s, key) : &s->entries[first];
    return *result ? IFE_OK : FAIL_MEMORY(error);
}

static void entry_clear(entry *e) {
    free(e->text);
    *e = (entry){.title = e->title, .key = e->key};
}

ife_status problem_put(ife_problem *problem, int64_t index, span key, span value, int32_t line,
                       int32_t column, ife_error *error) {
    entry *e = NULL;
    TRY(entry_open(problem, index, key, line, &e, error));
    char *text = NEW(char, (int64_t)span_length(value) + 1);
    if (!text)
        return FAIL_MEMORY(error);
    entry_clear(e);
    e->text = memcpy(text, value.begin, span_length(value));
    e->line = line;
    e->column = column;
    return IFE_OK;
}

static ife_status key_remove(ife_problem *problem, span heading, span key, ife_error *error) {
    const int64_t index = section_index(problem, heading);
    span map = {0};
    if (index < 0 && heading_names_map(heading, &map))
        return IFE_OK;
    span name = heading;
    if (index < 0)
        return named_kind_of(word_take(&name)) >= 0 ? IFE_OK
                                                    : section_refuse(problem, heading, 0, error);
    section *s = section_at(problem, index);
    const int64_t first = name_find(&s->keys, key);
    for (int64_t k = first; first >= 0 && k < s->count; k++)
        if (strcmp(s->entries[k].key, s->entries[first].key) == 0)
            entry_clear(&s->entries[k]);
    return IFE_OK;
}

ife_status ife_problem_set(ife_problem *problem, const char *title, const char *key,
                           const char *value, ife_error *error) {
    if (!title || !key)
        return FAIL(error, IFE_BAD_INPUT, "a section and a key are needed, not NULL");
    const span heading = span_trim(span_of(title)), name = span_trim(span_of(key));
    if (!value)
        return key_remove(problem, heading, name, error);
    int64_t index = 0;
    TRY(problem_open_section(problem, heading, 0, &index, error));
    return problem_put(problem, index, name, span_trim(span_of(value)), 0, 0, error);
}

ife_status ife_problem_set_field(ife_problem *problem, const char *title, const char *key,
                                 ife_field_fn field, void *user, ife_error *error) {
    if (!title || !key || !field)
        return ife_problem_set(problem, title, key, NULL, error);
    int64_t index = 0;
    TRY(problem_open_section(problem, span_of(title), 0, &index, error));
    entry *e = NULL;
    TRY(entry_open(problem, index, span_trim(span_of(key)), 0, &e, error));
    entry_clear(e);
    e->callback = field;
    e->user = user;
    return IFE_OK;
}

ife_status ife_problem_set_parameter(ife_problem *problem, const char *name, const char *formula,
                                     ife_error *error) {
    if (!name || !formula)
        return FAIL(error, IFE_BAD_INPUT, "a parameter's name and formula are needed, not NULL");
    const section *s = &problem->sections[SECTION_PARAMETERS];
    spelling guess = {.word = span_trim(span_of(name))};
    const int64_t index = name_find(&s->keys, guess.word);
    if (index >= 0 && entry_is_set(&s->entries[index]))
        return ife_problem_set(problem, s->title, name, formula, error);
    for (int64_t k = 0; k < s->count; k++)
        if (entry_is_set(&s->entries[k]))
            spelling_offer(&guess, s->entries[k].key);
    return FAIL(error, IFE_BAD_INPUT, "%s has no parameter '%.*s'%s",
                problem->path ? problem->path : "the problem", SPAN_ARGUMENTS(guess.word),
                spelling_choices(&guess));
}

void ife_problem_set_threads(ife_problem *problem, int32_t threads) {
    problem->threads = threads > 0 ? threads : 0;
}

void ife_problem_set_progress(ife_problem *problem, ife_progress_fn progress, void *user) {
    problem->progress = progress;
    problem->progress_user = user;
}
