#include "bench/text/generate.h"

#include "system/random.h"

#include <string.h>

static GBytes *draw_bytes(const uint8_t *letters, size_t count, size_t bytes, uint64_t seed) {
    sl_random random = {seed};
    uint8_t *text = g_malloc(bytes);
    for (size_t i = 0; i < bytes; i++)
        text[i] = letters[(sl_random_next(&random) >> 32) * count >> 32];
    return g_bytes_new_take(text, bytes);
}

static GBytes *draw_characters(size_t alphabet, size_t bytes, uint64_t seed) {
    enum { FIRST = 0x100, SURROGATES = 0xd800, SURROGATE_COUNT = 0x800 };
    sl_random random = {seed};
    char *text = memset(g_malloc(bytes), ' ', bytes);
    for (size_t at = 0;;) {
        gunichar character = FIRST + (gunichar)sl_random_below(&random, alphabet);
        if (character >= SURROGATES)
            character += SURROGATE_COUNT;
        if ((size_t)g_unichar_to_utf8(character, NULL) > bytes - at)
            return g_bytes_new_take(text, bytes);
        at += (size_t)g_unichar_to_utf8(character, text + at);
    }
}

GBytes *sl_generate_random(size_t alphabet, size_t bytes, uint64_t seed) {
    if (alphabet > 256)
        return draw_characters(alphabet, bytes, seed);
    uint8_t letters[256] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS;
    size_t count = strlen((const char *)letters);
    for (unsigned byte = ' '; count < 256; byte = (byte + 1) % 256)
        if (!g_ascii_isalnum(byte))
            letters[count++] = (uint8_t)byte;
    return draw_bytes(letters, alphabet, bytes, seed);
}

GBytes *sl_generate_letters(const char *letters, size_t bytes, uint64_t seed) {
    return draw_bytes((const uint8_t *)letters, strlen(letters), bytes, seed);
}

GBytes *sl_generate_periodic(const char *unit, size_t bytes) {
    char *text = g_malloc(bytes);
    const size_t period = strlen(unit);
    for (size_t at = 0; at < bytes; at += period)
        memcpy(text + at, unit, MIN(period, bytes - at));
    return g_bytes_new_take(text, bytes);
}

GBytes *sl_generate_fibonacci(size_t bytes) {
    /* The word is its own image under a -> ab, b -> a, so it can be read as it is written. */
    char *text = g_malloc(bytes + 1);
    for (size_t read = 0, written = 0; written < bytes; read++) {
        text[written++] = 'a';
        if (text[read] == 'a')
            text[written++] = 'b';
    }
    return g_bytes_new_take(text, bytes);
}
