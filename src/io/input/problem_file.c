/* inih splits `key = value`, but it cuts long lines and section names, hides empty sections and
 * takes an indented key for a continuation. So headings, comments and continued values are dealt
 * with as lines are fed to it, and it sees only the trimmed start of each key's line. */
#include "io/input/problem_file.h"

#include "base/status.h"
#include "io/input/decode.h"
#include "problem/problem.h"

#include <ini.h>
#include <limits.h>
#include <string.h>

enum { MAX_KEYS = 1000000 };

typedef struct {
    ife_problem *problem;
    char *next; /* the first line not yet read */
    int32_t lines_read;
    int64_t section, keys;

    /* The statement that inih is working on; `pending` until it reports a key. */
    bool pending;
    const char *line_start, *fed;
    span statement;
    int32_t line;

    ife_status status;
    ife_error *error;
} reader;

static bool starts_number(const char *text) {
    text += strspn(text, " ");
    span rest = {text, text + strnlen(text, 8)};
    int32_t character = unicode_plain(span_take(&rest));
    if (character == '-' || character == '+')
        character = span_take(&rest);
    return ascii_is_digit(character == '.' ? span_take(&rest) : character);
}

/* Whether the next word has an extension. */
static bool starts_file_name(const char *text) {
    for (int32_t k = 0; k < NAME_MAX && (unsigned char)text[k] > ' '; k++)
        if (text[k] == '.' && (unsigned char)text[k + 1] > ' ')
            return true;
    return false;
}

/* After a blank, ';' and '#' always start a comment. Otherwise they do unless what follows makes
 * them look like part of a list, as in 0;1, or of a file name, as in scan#b.png. */
static bool starts_comment(const char *line, const char *c) {
    if (*c != ';' && *c != '#')
        return false;
    if (c == line || c[-1] == ' ')
        return true;
    return !starts_number(c + 1) && !starts_file_name(c + 1);
}

static bool ends_line(const char *text) {
    text += strspn(text, " ");
    return !*text || strchr("\n;#", *text);
}

/* Where a comment may start: after a heading's bracket, or a value's closing quote. */
static char *literal_skip(char *line, const char *end) {
    char *first = line + strspn(line, " ");
    char closing = ']';
    if (*first != '[') {
        first += strcspn(first, "=:;#\n");
        if (*first != '=' && *first != ':')
            return line;
        first += 1 + strspn(first + 1, " ");
        closing = *first;
        if (closing != '"' && closing != '\'')
            return line;
    }
    for (char *c = first + 1; c < end; c++)
        if (*c == closing && ends_line(c + 1)) {
            if (c[1] == ';' || c[1] == '#')
                memset(c + 1, ' ', (size_t)(end - c - 1));
            return c + 1;
        }
    return line;
}

/* Takes the next line, with its comment overwritten by blanks. */
static span line_take(reader *r) {
    char *line = r->next, *end = strchrnul(line, '\n'), *c = literal_skip(line, end);
    r->next = *end ? end + 1 : end;
    r->lines_read++;
    while (c < end && !starts_comment(line, c))
        c++;
    memset(c, ' ', (size_t)(end - c));
    return span_trim((span){line, c});
}

/* Whether a line starts a section or a key. */
static bool starts_statement(span line) {
    for (const char *c = line.begin; c < line.end; c++)
        if (*c == '=' || *c == ':')
            return c[1] != '=' && (c == line.begin || !strchr("<>!", c[-1]));
    return *line.begin == '[';
}

/* A value goes on after a line that ends in a comma, an operator or '(', and before one that
 * starts with ')'. Indentation alone does not join lines: "0, 0" and "-1, 0" would subtract. */
static void statement_extend(reader *r) {
    while (*r->next) {
        reader ahead = *r;
        span line = line_take(&ahead);
        while (!span_length(line) && *ahead.next)
            line = line_take(&ahead);
        if (!span_length(line) || starts_statement(line) ||
            !(strchr("=,+-*/^(", r->statement.end[-1]) || *line.begin == ')'))
            return;
        *r = ahead;
        r->statement.end = line.end;
    }
}

static ife_status line_refuse(const reader *r, const char *cause) {
    return FAIL(r->error, IFE_BAD_INPUT, "%s:%d: '%.*s' %s", r->problem->path, r->line,
                SPAN_ARGUMENTS(r->statement), cause);
}

static ife_status heading_read(reader *r) {
    const span line = r->statement;
    if (line.end[-1] != ']')
        return line_refuse(r, "is not a section heading: it must end with ']'");
    return problem_open_section(r->problem, (span){line.begin + 1, line.end - 1}, r->line,
                                &r->section, r->error);
}

/* Moves on to the next line that should hold a key. */
static ife_status statement_find(reader *r) {
    if (r->pending)
        return line_refuse(r, "is neither 'key = value' nor '[section]'");
    while (*r->next && !r->pending) {
        r->line_start = r->next;
        r->statement = line_take(r);
        r->line = r->lines_read;
        if (*r->statement.begin == '[')
            TRY(heading_read(r));
        else
            r->pending = span_length(r->statement) > 0;
    }
    return IFE_OK;
}

static char *line_feed(char *buffer, int size, void *stream) {
    reader *r = stream;
    if (r->status == IFE_OK)
        r->status = statement_find(r);
    if (r->status != IFE_OK || !r->pending)
        return NULL;
    const size_t length = span_length(r->statement);
    const size_t fed = length < (size_t)size - 2 ? length : (size_t)size - 2;
    memcpy(buffer, r->statement.begin, fed);
    buffer[fed] = '\0';
    r->fed = buffer;
    return buffer;
}

static span quotes_strip(span value) {
    const bool quoted =
        span_length(value) >= 2 && strchr("\"'", *value.begin) && value.end[-1] == *value.begin;
    return quoted ? span_trim((span){value.begin + 1, value.end - 1}) : value;
}

/* `offset` is where the value starts in the statement. */
static ife_status key_read(reader *r, const char *key, ptrdiff_t offset) {
    if (r->section < 0)
        return line_refuse(r, "comes before any [section]");
    if (r->keys++ == MAX_KEYS)
        return FAIL(r->error, IFE_BAD_INPUT, "%s:%d: there are more keys than the limit of %d",
                    r->problem->path, r->line, MAX_KEYS);
    statement_extend(r);
    const span value =
        quotes_strip(span_trim((span){r->statement.begin + offset, r->statement.end}));
    int32_t line = r->line;
    const char *line_start = r->line_start;
    for (const char *c = line_start; c < value.begin; c++)
        if (*c == '\n') {
            line++;
            line_start = c + 1;
        }
    const int32_t column = 1 + (int32_t)span_characters((span){line_start, value.begin});
    return problem_put(r->problem, r->section, span_of(key), value, line, column, r->error);
}

static int key_handle(void *user, const char *heading, const char *key, const char *value) {
    (void)heading;
    reader *r = user;
    r->pending = false;
    r->status = key_read(r, key, value - r->fed);
    return r->status == IFE_OK;
}

static ife_status lines_read(reader *r, const char *path) {
    r->problem->path = arena_text(&r->problem->names, span_of(path));
    if (!r->problem->path)
        return FAIL_MEMORY(r->error);
    locale_t previous = locale_enter();
    const int outcome = ini_parse_stream(line_feed, r, key_handle, r);
    locale_leave(previous);
    if (outcome < 0)
        return FAIL_MEMORY(r->error);
    TRY(r->status);
    TRY(statement_find(r));
    if (r->section < 0)
        return FAIL(r->error, IFE_BAD_INPUT,
                    "%s: is empty: a problem needs at least [domain] and [background]", path);
    return IFE_OK;
}

ife_status problem_parse(const ife_context *context, const char *path, char *text,
                         ife_problem **problem, ife_error *error) {
    TRY(ife_problem_new(context, problem, error));
    reader r = {.problem = *problem, .section = -1, .error = error};
    r.next = text;
    const ife_status status = lines_read(&r, path);
    if (status != IFE_OK) {
        ife_problem_free(*problem);
        *problem = NULL;
    }
    return status;
}

ife_status ife_problem_load(const ife_context *context, const char *path, ife_problem **problem,
                            ife_error *error) {
    *problem = NULL;
    if (!path)
        return FAIL(error, IFE_BAD_INPUT, "a problem file's path is needed, not NULL");
    char *text = NULL;
    TRY(text_read(path, &text, error));
    const ife_status status = problem_parse(context, path, text, problem, error);
    free(text);
    return status;
}
