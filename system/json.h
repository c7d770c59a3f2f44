/* Jansson, with automatic clean-up and the project's rules for bytes and numbers. */
#ifndef SL_SYSTEM_JSON_H
#define SL_SYSTEM_JSON_H

#include <glib.h>
#include <jansson.h>
#include <stdio.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

/* Valid UTF-8: any other byte, and NUL, becomes \xNN. */
char *sl_escape_bytes(const void *bytes, size_t size);

/* Two lower-case digits a byte. */
char *sl_hex_of(const void *bytes, size_t size);

/* A string of any bytes, escaped that way; null for NULL. */
json_t *sl_json_text(const char *text);

/* An array of such strings, from a list that is NULL or ends in NULL; and back. */
json_t *sl_json_texts(char *const *texts);
GStrv sl_json_to_texts(const json_t *array);

/* An integer if it is whole, and null if it is not finite. */
json_t *sl_json_number(double value);

/* A member of an object: NULL, or NaN, if it is absent or of another type. */
const char *sl_json_string_at(const json_t *object, const char *key);
double sl_json_number_at(const json_t *object, const char *key);

/* Indented, with a final newline. */
void sl_json_print(const json_t *value, FILE *stream);

#endif
