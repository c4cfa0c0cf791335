#include "formula/unicode.h"

#include <string.h>

static bool is_continuation(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

span span_of(const char *text) {
    return (span){text, text + strlen(text)};
}

size_t span_length(span text) {
    return (size_t)(text.end - text.begin);
}

int span_shown(span text) {
    span rest = text;
    for (int count = 0; count < SPAN_SHOWN; count++) {
        span next = rest;
        const int32_t character = span_take(&next);
        if (character < ' ' && character != '\t')
            break;
        rest = next;
    }
    return (int)(rest.begin - text.begin);
}

bool span_equals(span text, const char *word) {
    const size_t length = span_length(text);
    return strncmp(word, text.begin, length) == 0 && word[length] == '\0';
}

bool span_equals_any_case(span text, const char *word) {
    for (; text.begin < text.end && *word; text.begin++, word++)
        if (ascii_lower(*text.begin) != ascii_lower(*word))
            return false;
    return text.begin == text.end && !*word;
}

span span_trim(span text) {
    for (span rest = text; unicode_plain(span_take(&rest)) == ' ';)
        text = rest;
    while (text.begin < text.end) {
        const char *last = text.end - 1;
        while (last > text.begin && is_continuation(*last))
            last--;
        span rest = {last, text.end};
        if (unicode_plain(span_take(&rest)) != ' ' || rest.begin != text.end)
            break;
        text.end = last;
    }
    return text;
}

bool span_is_utf8(span text) {
    while (text.begin < text.end)
        if (span_take(&text) == UNICODE_INVALID)
            return false;
    return true;
}

int64_t span_characters(span text) {
    int64_t count = 0;
    for (; text.begin < text.end; text.begin++)
        count += !is_continuation(*text.begin);
    return count;
}

int32_t span_take(span *text) {
    static const int32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    if (text->begin == text->end)
        return 0;
    const unsigned char lead = (unsigned char)*text->begin++;
    if (lead < 0x80)
        return lead;
    const int extra = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC0 || lead > 0xF4 || text->end - text->begin < extra)
        return UNICODE_INVALID;
    int32_t character = lead & (0x3F >> extra);
    for (int i = 0; i < extra; i++) {
        if (!is_continuation(text->begin[i]))
            return UNICODE_INVALID;
        character = character << 6 | (text->begin[i] & 0x3F);
    }
    const bool surrogate = character >= 0xD800 && character <= 0xDFFF;
    if (character < smallest[extra] || character > 0x10FFFF || surrogate)
        return UNICODE_INVALID;
    text->begin += extra;
    return character;
}

int32_t unicode_plain(int32_t character) {
    static const struct {
        int32_t first, last, plain;
    } alike[] = {
        {0x00A0, 0x00A0, ' '}, {0x2000, 0x200B, ' '}, {0x202F, 0x202F, ' '}, {0x205F, 0x2060, ' '},
        {0x3000, 0x3000, ' '}, {0xFEFF, 0xFEFF, ' '}, {0x2010, 0x2014, '-'}, {0x2212, 0x2212, '-'},
        {0xFF0D, 0xFF0D, '-'}, {0x00B7, 0x00B7, '*'}, {0x00D7, 0x00D7, '*'}, {0x2217, 0x2217, '*'},
        {0x22C5, 0x22C5, '*'}, {0x00F7, 0x00F7, '/'}, {0x2215, 0x2215, '/'},
    };
    if (character < 0x80)
        return character >= '\t' && character <= '\r' ? ' ' : character;
    for (size_t i = 0; i < sizeof alike / sizeof *alike; i++)
        if (character >= alike[i].first && character <= alike[i].last)
            return alike[i].plain;
    return character;
}
