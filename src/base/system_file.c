#include "base/system_file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double text_number(const char *text, int index) {
    char *end = NULL;
    const double number = (double)strtoll(text, &end, 10);
    if (end == text)
        return NAN;
    return index == 0 ? number : text_number(end, index - 1);
}

double system_file_number(const char *path, const char *key, int index) {
    FILE *file = fopen(path, "re");
    if (!file)
        return NAN;
    double number = NAN;
    char line[256];
    while (fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0) {
            number = text_number(line + strlen(key), index);
            break;
        }
    fclose(file);
    return number;
}
