/* SEER's five severities of a miss in plain words, the worst first. Any thread. */
#pragma once

#include <glib.h>

#define SEVERITY_COUNT 5

const char *severity_title(guint severity);
