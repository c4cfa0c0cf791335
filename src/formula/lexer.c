#include "formula/lexer.h"

#include "base/text.h"

#include <stdlib.h>

/* A longer number is split, and so refused. */
enum { LONGEST_NUMBER = 1100 };

static int32_t character_peek(span text) {
    return unicode_plain(span_take(&text));
}

static bool character_accept(span *text, int32_t wanted) {
    if (character_peek(*text) != wanted)
        return false;
    span_take(text);
    return true;
}

/* Latin with its accents, Greek, Cyrillic, and the micro sign. */
static bool is_letter(int32_t c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == 0xB5 ||
           (c >= 0xC0 && c <= 0x24F) || (c >= 0x386 && c <= 0x52F);
}

static void digits_skip(span *text) {
    while (text->begin < text->end && ascii_is_digit(*text->begin))
        text->begin++;
}

static void number_skip(span *text) {
    digits_skip(text);
    if (character_accept(text, '.'))
        digits_skip(text);
    span exponent = *text;
    if (!character_accept(&exponent, 'e') && !character_accept(&exponent, 'E'))
        return;
    if (!character_accept(&exponent, '-'))
        character_accept(&exponent, '+');
    if (ascii_is_digit(character_peek(exponent))) {
        digits_skip(&exponent);
        *text = exponent;
    }
}

static double number_take(span *text) {
    span rest = *text;
    if (span_length(rest) > LONGEST_NUMBER)
        rest.end = rest.begin + LONGEST_NUMBER;
    number_skip(&rest);
    char plain[LONGEST_NUMBER + 1];
    size_t length = 0;
    while (text->begin < rest.begin)
        plain[length++] = (char)unicode_plain(span_take(text));
    plain[length] = '\0';
    locale_t previous = locale_enter();
    const double number = strtod(plain, NULL);
    locale_leave(previous);
    return number;
}

static int32_t word_take(span *text) {
    const char *begin = text->begin;
    while (is_letter(character_peek(*text)) || ascii_is_digit(character_peek(*text)))
        span_take(text);
    const span word = {begin, text->begin};
    return span_equals(word, "and")   ? TOKEN_AND
           : span_equals(word, "or")  ? TOKEN_OR
           : span_equals(word, "not") ? TOKEN_NOT
                                      : TOKEN_NAME;
}

static int32_t symbol_take(span *text) {
    static const struct {
        int32_t first, second, kind;
    } symbols[] = {
        {'*', '*', '^'},
        {'<', '=', TOKEN_LESS_EQUAL},
        {'>', '=', TOKEN_GREATER_EQUAL},
        {'=', '=', TOKEN_EQUAL},
        {'!', '=', TOKEN_NOT_EQUAL},
        {'&', '&', TOKEN_AND},
        {'|', '|', TOKEN_OR},
        {'!', 0, TOKEN_NOT},
        {0x2264, 0, TOKEN_LESS_EQUAL},
        {0x2265, 0, TOKEN_GREATER_EQUAL},
        {0x2260, 0, TOKEN_NOT_EQUAL},
    };
    const int32_t first = unicode_plain(span_take(text));
    for (size_t i = 0; i < sizeof symbols / sizeof *symbols; i++)
        if (symbols[i].first == first &&
            (!symbols[i].second || character_accept(text, symbols[i].second)))
            return symbols[i].kind;
    return first;
}

token token_take(span *text) {
    while (character_peek(*text) == ' ')
        span_take(text);
    token word = {.text = *text};
    span rest = *text;
    const int32_t first = unicode_plain(span_take(&rest));
    if (ascii_is_digit(first) || (first == '.' && ascii_is_digit(character_peek(rest)))) {
        word.kind = TOKEN_NUMBER;
        word.number = number_take(text);
    } else if (first == 0xB2 || first == 0xB3) {
        word.kind = TOKEN_SUPERSCRIPT;
        word.number = first - 0xB0;
        *text = rest;
    } else {
        word.kind = is_letter(first) ? word_take(text) : symbol_take(text);
    }
    word.text.end = text->begin;
    return word;
}

token token_peek(span text) {
    return token_take(&text);
}
