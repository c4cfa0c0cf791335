#include "base/text.h"

#include "base/memory.h"
#include "base/status.h"

#include <stdio.h>
#include <string.h>

locale_t locale_enter(void) {
    /* glibc hands out a static object for "C", so this neither allocates nor fails. */
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

void locale_leave(locale_t previous) {
    freelocale(uselocale(previous));
}

void text_vformat(char *buffer, size_t size, const char *format, va_list arguments) {
    locale_t previous = locale_enter();
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): the caller started it
    const int length = vsnprintf(buffer, size, format, arguments);
    locale_leave(previous);
    if (length < 0 || (size_t)length < size || size < 2)
        return;
    size_t last = size - 2;
    while (last > 0 && ((unsigned char)buffer[last] & 0xC0) == 0x80)
        last--;
    if ((unsigned char)buffer[last] >= 0xC0)
        buffer[last] = '\0';
}

void text_format(char *buffer, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vformat(buffer, size, format, arguments);
    va_end(arguments);
}

char *text_copy(const char *text) {
    const size_t size = strlen(text) + 1;
    char *copy = malloc(size);
    return copy ? memcpy(copy, text, size) : NULL;
}

ife_status warning_add(warning_list *list, ife_error *error, const char *format, ...) {
    char message[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(message, sizeof message, format, arguments);
    va_end(arguments);
    for (int64_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i], message) == 0)
            return IFE_OK;
    if (!ARRAY_RESERVE(list->items, list->capacity, list->count + 1))
        return FAIL_MEMORY(error);
    list->items[list->count] = text_copy(message);
    if (!list->items[list->count])
        return FAIL_MEMORY(error);
    list->count++;
    return IFE_OK;
}

void warning_list_free(warning_list *list) {
    for (int64_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (warning_list){0};
}
