#include "space/memo.h"

#include <string.h>

enum { KEY_WORDS = sizeof(memo_key) / sizeof(uint64_t), PROBES = 8 };

/* Fibonacci hashing (Knuth, The Art of Computer Programming, vol. 3, section 6.4). Round numbers
 * differ only in their high bits, so those are folded down at each step. */
static uint64_t hash_of(const uint64_t words[KEY_WORDS]) {
    uint64_t hash = 0;
    for (int32_t k = 0; k < KEY_WORDS; k++) {
        hash = (hash ^ words[k]) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    return hash;
}

void **memo_find(memo *known, const memo_key *key) {
    uint64_t words[KEY_WORDS];
    memcpy(words, key, sizeof words);
    const uint64_t home = hash_of(words);
    uint64_t slot = 0;
    for (uint64_t probe = 0; probe < PROBES; probe++) {
        slot = (home + probe) % MEMO_SLOTS;
        if (known->keys[slot].kind == 0)
            break;
        uint64_t held[KEY_WORDS];
        memcpy(held, &known->keys[slot], sizeof held);
        if (memcmp(words, held, sizeof words) == 0)
            return &known->results[slot];
    }
    known->keys[slot] = *key;
    known->results[slot] = NULL;
    return &known->results[slot];
}
