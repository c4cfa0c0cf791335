#include "formula/names.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

enum { LONGEST_GUESS = 48 };

/* The slot that holds the name, or the empty one where it belongs. */
static struct name_slot *slot_find(const name_table *table, span name) {
    uint64_t hash = 0xCBF29CE484222325U;
    for (const char *c = name.begin; c < name.end; c++)
        hash = (hash ^ (unsigned char)(table->any_case ? ascii_lower(*c) : *c)) * 0x100000001B3U;
    for (hash ^= hash >> 32;; hash++) {
        struct name_slot *slot = &table->slots[hash & (uint64_t)(table->capacity - 1)];
        if (!slot->name || (table->any_case ? span_equals_any_case : span_equals)(name, slot->name))
            return slot;
    }
}

int64_t name_find(const name_table *table, span name) {
    const struct name_slot *slot = table->count ? slot_find(table, name) : NULL;
    return slot && slot->name ? slot->index : -1;
}

static bool table_grow(name_table *table) {
    name_table larger = *table;
    larger.capacity = table->capacity ? 2 * table->capacity : 16;
    larger.slots = NEW(struct name_slot, larger.capacity);
    if (!larger.slots)
        return false;
    for (int64_t i = 0; i < table->capacity; i++)
        if (table->slots[i].name)
            *slot_find(&larger, span_of(table->slots[i].name)) = table->slots[i];
    free(table->slots);
    table->slots = larger.slots;
    table->capacity = larger.capacity;
    return true;
}

bool name_add(name_table *table, const char *name, int64_t index) {
    if (2 * table->count >= table->capacity && !table_grow(table))
        return false;
    *slot_find(table, span_of(name)) = (struct name_slot){name, index};
    table->count++;
    return true;
}

void name_table_free(name_table *table) {
    free(table->slots);
    *table = (name_table){.any_case = table->any_case};
}

static int32_t least(int32_t a, int32_t b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return ascii_lower(a) == ascii_lower(b);
}

/* Insertions, deletions, changes and swaps of neighbours; letter case is free. */
static int32_t edit_distance(const char *a, int32_t m, const char *b, int32_t n) {
    int32_t d[LONGEST_GUESS + 1][LONGEST_GUESS + 1];
    int32_t distance = 0;
    for (int32_t i = 0; i <= m; i++)
        for (int32_t j = 0; j <= n; j++) {
            distance = i + j;
            if (i > 0 && j > 0)
                distance = least(least(d[i - 1][j], d[i][j - 1]) + 1,
                                 d[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                distance = least(distance, d[i - 2][j - 2] + 1);
            d[i][j] = distance;
        }
    return distance;
}

void spelling_offer(spelling *guess, const char *choice) {
    const size_t used = strlen(guess->choices), m = span_length(guess->word), n = strlen(choice);
    if (used + n + sizeof ", , ..." <= sizeof guess->choices)
        text_format(guess->choices + used, sizeof guess->choices - used, "%s%s", used ? ", " : "",
                    choice);
    else if (used && guess->choices[used - 1] != '.')
        text_format(guess->choices + used, sizeof guess->choices - used, ", ...");
    if (m > LONGEST_GUESS || n > LONGEST_GUESS)
        return;
    const int32_t distance = edit_distance(guess->word.begin, (int32_t)m, choice, (int32_t)n);
    const size_t longer = m > n ? m : n;
    const bool shortened = m >= 3 && strncmp(choice, guess->word.begin, m) == 0;
    if ((shortened || 3 * (size_t)distance <= longer + 1) &&
        (!guess->nearest || distance < guess->distance)) {
        guess->nearest = choice;
        guess->distance = distance;
    }
}

const char *spelling_suggestion(spelling *guess) {
    if (guess->nearest)
        text_format(guess->advice, sizeof guess->advice, "; did you mean '%s'?", guess->nearest);
    return guess->advice;
}

const char *spelling_choices(spelling *guess) {
    const size_t used = strlen(spelling_suggestion(guess));
    if (guess->choices[0])
        text_format(guess->advice + used, sizeof guess->advice - used, " (choose from %s)",
                    guess->choices);
    return guess->advice;
}
