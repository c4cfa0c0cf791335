#include "problem/value.h"

#include "problem/seams.h"

#include <math.h>
#include <string.h>

enum { MAX_WARNINGS = 50 };

void entry_blame(const builder *b, const entry *e, const char *format, ...) {
    char cause[sizeof b->error->message];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_write(b->error, IFE_BAD_INPUT, "%s: %s", entry_place(b->problem, e).text, cause);
}

ife_status builder_vwarn(builder *b, const char *origin, const char *format, va_list arguments) {
    if (!b->warnings || b->warning_count > MAX_WARNINGS)
        return IFE_OK;
    if (b->warning_count++ == MAX_WARNINGS)
        return warning_add(b->warnings, b->error, "%s: further warnings about it are left out",
                           b->m->origin);
    char cause[sizeof b->error->message];
    text_vformat(cause, sizeof cause, format, arguments);
    return warning_add(b->warnings, b->error, "%s: %s", origin, cause);
}

ife_status builder_warn(builder *b, const char *origin, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const ife_status status = builder_vwarn(b, origin, format, arguments);
    va_end(arguments);
    return status;
}

/* Key k of the section's own and then the plugin's; NULL after the last. */
static const char *key_at(const char *const *keys, const ife_plugin *plugin, int32_t k) {
    for (; *keys; keys++, k--)
        if (k == 0)
            return *keys;
    return plugin && plugin->parameters ? plugin->parameters[k].name : NULL;
}

ife_status section_check_keys(const builder *b, const section *s, const char *const *keys,
                              const ife_plugin *plugin) {
    for (int64_t i = 0; i < s->count; i++) {
        const entry *e = &s->entries[i];
        bool known = !entry_is_set(e);
        for (int32_t k = 0; !known && key_at(keys, plugin, k); k++)
            known = strcmp(e->key, key_at(keys, plugin, k)) == 0;
        if (known)
            continue;
        spelling guess = {.word = span_of(e->key)};
        for (int32_t k = 0; key_at(keys, plugin, k); k++)
            spelling_offer(&guess, key_at(keys, plugin, k));
        return REFUSE(b, e, "unknown key in [%s]%s", s->title, spelling_choices(&guess));
    }
    return IFE_OK;
}

ife_status section_require(const builder *b, const section *s, const char *key, const char *purpose,
                           const entry **e) {
    *e = section_find(s, key);
    if (*e)
        return IFE_OK;
    if (s->line)
        return FAIL(b->error, IFE_BAD_INPUT, "%s:%d: [%s] is missing the key '%s': %s",
                    b->m->origin, s->line, s->title, key, purpose);
    return FAIL(b->error, IFE_BAD_INPUT, "%s: [%s] is missing%s the key '%s': %s", b->m->origin,
                s->title, s->count ? "" : ", and with it", key, purpose);
}

ife_status entry_text(const builder *b, const entry *e, span *text) {
    if (!e->text)
        return REFUSE(b, e, "this key cannot be set to a callback");
    *text = span_of(e->text);
    return *e->text ? IFE_OK : REFUSE(b, e, "the value is missing");
}

bool list_take(span *list, span *item) {
    if (!list->begin)
        return false;
    const char *end = list->begin;
    for (int64_t depth = 0; end < list->end && (*end != ',' || depth > 0); end++)
        depth += (*end == '(') - (*end == ')');
    *item = span_trim((span){list->begin, end});
    list->begin = end < list->end ? end + 1 : NULL;
    return true;
}

int64_t list_count(span list) {
    int64_t count = 0;
    for (span item; list_take(&list, &item);)
        count++;
    return count;
}

span decimal_comma_find(span text) {
    for (const char *c = text.begin; c + 2 < text.end; c++) {
        if (!ascii_is_digit(c[0]) || c[1] != ',' || !ascii_is_digit(c[2]))
            continue;
        span number = {c, c + 2};
        while (number.begin > text.begin && ascii_is_digit(number.begin[-1]))
            number.begin--;
        while (number.end < text.end && ascii_is_digit(*number.end))
            number.end++;
        const bool has_point = (number.begin > text.begin && number.begin[-1] == '.') ||
                               (number.end < text.end && *number.end == '.');
        if (!has_point)
            return number;
    }
    return (span){text.end, text.end};
}

static place decimal_comma_hint(span text) {
    place hint = {""};
    const span number = decimal_comma_find(text);
    if (span_length(number))
        text_format(hint.text, sizeof hint.text,
                    "; if '%.*s' has a decimal comma, write a decimal point instead",
                    SPAN_ARGUMENTS(number));
    return hint;
}

static ife_status refuse_at(const builder *b, const entry *e, const char *at, const char *cause,
                            const char *hint) {
    entry there = *e;
    const char *line_start = e->text;
    for (const char *c = e->text; e->line && c < at; c++)
        if (*c == '\n') {
            there.line++;
            there.column = 1;
            line_start = c + 1;
        }
    const long long column = span_characters((span){line_start, at}) + (e->line ? there.column : 1);
    if (e->line)
        return REFUSE(b, &there, "column %lld: %s%s", column, cause, hint);
    return REFUSE(b, e, "column %lld of '%.*s': %s%s", column, SPAN_ARGUMENTS(span_of(e->text)),
                  cause, hint);
}

ife_status list_refuse(const builder *b, const entry *e, const char *wanted) {
    const span text = span_of(e->text);
    const long long count = list_count(text);
    return REFUSE(b, e, "expected %s, but '%.*s' has %lld%s%s", wanted, SPAN_ARGUMENTS(text), count,
                  count == 1 ? "; commas separate a list" : "", decimal_comma_hint(text).text);
}

/* No one writes 05 for 5, so "0,05" is one number even where a list of two would fit. */
static ife_status item_check(const builder *b, const entry *e, span item) {
    if (!span_length(item))
        return refuse_at(b, e, item.begin, "an item of the list is missing", "");
    const char *start = item.begin - e->text >= 2 ? item.begin - 2 : item.begin;
    for (const char *c = start; c + 3 < item.end; c++)
        if (ascii_is_digit(c[0]) && c[1] == ',' && c[2] == '0' && ascii_is_digit(c[3]))
            return refuse_at(b, e, c + 1, "this is a decimal comma or a thousands separator",
                             "; numbers are written as 0.05 and 1000");
    return IFE_OK;
}

static ife_status formula_report(const builder *b, const entry *e, span item, ife_status status,
                                 const formula_fault *fault, double value) {
    if (status == IFE_NO_MEMORY)
        return FAIL_MEMORY(b->error);
    if (status != IFE_OK)
        return refuse_at(b, e, fault->at, fault->message,
                         fault->comma ? decimal_comma_hint(item).text : "");
    if (!isfinite(value))
        return REFUSE(b, e, "'%.*s' is not finite: it comes to %s", SPAN_ARGUMENTS(item),
                      isnan(value) ? "NaN" : "infinity");
    return IFE_OK;
}

ife_status item_number(const builder *b, const entry *e, span item, double *number) {
    TRY(item_check(b, e, item));
    formula_fault fault;
    const ife_status status = formula_number(item, &b->scope, number, &fault);
    return formula_report(b, e, item, status, &fault, *number);
}

ife_status entry_numbers(const builder *b, const entry *e, int64_t count, double *numbers) {
    span list = {0}, item = {0};
    TRY(entry_text(b, e, &list));
    if (list_count(list) != count) {
        char wanted[48];
        text_format(wanted, sizeof wanted, "%lld number%s", (long long)count, count > 1 ? "s" : "");
        return list_refuse(b, e, wanted);
    }
    for (int64_t i = 0; list_take(&list, &item); i++)
        TRY(item_number(b, e, item, &numbers[i]));
    return IFE_OK;
}

static ife_status field_start(const builder *b, const entry *e, field_kind kind, ife_field *field) {
    const place at = entry_place(b->problem, e);
    *field = (ife_field){.kind = kind,
                         .callback = e->callback,
                         .user = e->user,
                         .origin = arena_text(b->pool, span_of(at.text))};
    return field->origin ? IFE_OK : FAIL_MEMORY(b->error);
}

ife_status item_field(const builder *b, const entry *e, span item, field_use use,
                      ife_field *field) {
    if (use.derivable && span_equals_any_case(item, "exact"))
        return field_start(b, e, FIELD_FROM_EXACT, field);
    TRY(item_check(b, e, item));
    TRY(field_start(b, e, FIELD_CONSTANT, field));
    formula_fault fault;
    const ife_status status = formula_compile(item, &b->scope, use.order, b->pool, &field->formula,
                                              &field->constant, &fault);
    if (field->formula) {
        field->kind = FIELD_FORMULA;
        seams_note(b->m, !use.geometric, field);
    }
    return formula_report(b, e, item, status, &fault, field->constant);
}

ife_status entry_field(const builder *b, const entry *e, field_use use, ife_field *field) {
    if (!e)
        return IFE_OK;
    if (e->callback)
        return field_start(b, e, FIELD_CALLBACK, field);
    span text = {0};
    TRY(entry_text(b, e, &text));
    return list_count(text) == 1 ? item_field(b, e, text, use, field)
                                 : list_refuse(b, e, "1 value");
}

ife_status item_choice(const builder *b, const entry *e, span item, const char *const *words,
                       int32_t count, int32_t *choice) {
    spelling guess = {.word = item};
    for (int32_t k = 0; k < count; k++) {
        if (span_equals_any_case(item, words[k])) {
            *choice = k;
            return IFE_OK;
        }
        spelling_offer(&guess, words[k]);
    }
    return REFUSE(b, e, "unknown value '%.*s'%s", SPAN_ARGUMENTS(item), spelling_choices(&guess));
}

ife_status entry_choice(const builder *b, const entry *e, const char *const *words, int32_t count,
                        int32_t *choice) {
    if (!e)
        return IFE_OK;
    span text = {0};
    TRY(entry_text(b, e, &text));
    return item_choice(b, e, text, words, count, choice);
}

ife_status entry_yes_no(const builder *b, const entry *e, bool *yes) {
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    int32_t choice = *yes;
    TRY(entry_choice(b, e, words, 8, &choice));
    *yes = choice % 2;
    return IFE_OK;
}
