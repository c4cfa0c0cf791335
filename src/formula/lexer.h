/* The words of a formula. */
#ifndef FORMULA_LEXER_H
#define FORMULA_LEXER_H

#include "formula/unicode.h"

/* Any other token's kind is its character: an operator, a bracket or a mistake. */
enum {
    TOKEN_END = 0,
    TOKEN_NUMBER = 0x110000,
    TOKEN_NAME,
    TOKEN_SUPERSCRIPT,
    TOKEN_LESS_EQUAL,
    TOKEN_GREATER_EQUAL,
    TOKEN_EQUAL,
    TOKEN_NOT_EQUAL,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_NOT
};

typedef struct {
    int32_t kind;
    span text;
    double number; /* of a number or a superscript */
} token;

token token_take(span *text);
token token_peek(span text);

#endif
