#include "spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

/* Whether so many insertions, deletions, replacements and swaps turn a into b. */
static bool within_edits(const char *a, const char *b, int edits) {
    for (; *a && tolower((unsigned char)*a) == *b; a++)
        b++;
    if (!*a || !*b)
        return strlen(a) + strlen(b) <= (size_t)edits;
    return edits-- > 0 && (within_edits(a + 1, b, edits) || within_edits(a, b + 1, edits) ||
                           within_edits(a + 1, b + 1, edits) ||
                           (a[0] == b[1] && a[1] == b[0] && within_edits(a + 2, b + 2, edits)));
}

void suggestion_offer(suggestion *s, const char *candidate) {
    const size_t length = strlen(s->word);
    const bool abbreviation = length > 0 && strncasecmp(s->word, candidate, length) == 0;
    for (int edits = 0; edits <= (length > 3 ? 2 : 1) && (!s->best || edits < s->distance); edits++)
        if (abbreviation || within_edits(s->word, candidate, edits))
            *s = (suggestion){s->word, candidate, edits};
}
