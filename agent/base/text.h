/* Small text files as people and other systems save them. Any thread. */
#pragma once

#include <glib.h>

/*
 * The text without a byte-order mark, with UTF-16 turned into UTF-8 and each line ending in "\n"
 * alone. Other bytes stay as they are, since they may be part of a file name. NULL if the data is
 * not text: it holds a NUL, or is broken UTF-16.
 */
char *text_decode(const char *data, gsize length);
