/* Text that does not depend on the host program's locale. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <ife/types.h>

#include <locale.h>
#include <stdarg.h>

/* Puts the calling thread in the "C" locale, until locale_leave is given the result. */
locale_t locale_enter(void);
void locale_leave(locale_t previous);

/* snprintf in the "C" locale. Text that does not fit is cut between UTF-8 characters. */
void text_vformat(char *buffer, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
void text_format(char *buffer, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The caller frees the copy; NULL when out of memory. */
char *text_copy(const char *text);

/* Distinct messages, in the order of their arrival. Starts zeroed. */
typedef struct {
    char **items;
    int64_t count, capacity;
} warning_list;

ife_status warning_add(warning_list *list, ife_error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void warning_list_free(warning_list *list);

#endif
