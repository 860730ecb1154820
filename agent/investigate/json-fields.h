/* Reading JSON that anybody may have written. Any thread. */
#pragma once

#include <json-glib/json-glib.h>

/* Refuses an empty text, and nesting so deep that parsing it would exhaust the stack. */
JsonNode *json_parse_text(const char *given, GError **error);

/* These give NULL if `object` is none, or if the field is absent or of another type. */
JsonNode *json_field(JsonNode *object, const char *name);
const char *json_field_string(JsonNode *object, const char *name);
GStrv json_field_strings(JsonNode *object, const char *name);

/* Leaves `number` as it is if the field is absent. FALSE if it is not a number in the range. */
gboolean json_field_number(JsonNode *object, const char *name, double least, double most,
                           double *number);
