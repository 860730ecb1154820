/* The agent's answers as JSON. Any thread. */
#pragma once

#include <glib.h>

/*
 * One line of JSON for any value. Dictionaries with string keys become objects, other containers
 * arrays, and an empty maybe null. A byte string (ay) becomes a string in which each byte that is
 * not UTF-8 stands as \udcXX, as Python's "surrogateescape" reads it.
 */
char *json_from_variant(GVariant *value);
