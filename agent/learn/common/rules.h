/*
 * What the control file says, after the built-in defaults; docs/filtering.md has the syntax. The
 * last rule that matches decides. Never changed once made; any thread.
 */
#pragma once

#include <glib.h>

typedef struct Rules Rules;

typedef enum {
    RULING_NONE,
    RULING_IGNORE,
    RULING_LEARN,
    RULING_CRITICAL,
    RULING_ORDINARY,
    RULING_CRAWLER,    /* what it reads in folders that it listed means nothing */
    RULING_BACKGROUND, /* nothing that it or its children read means anything */
    RULING_TRUST,      /* never taken for a crawler */
} Ruling;

/* Lines count from 1. */
typedef void (*RulesProblemFunc)(guint line, const char *problem, gpointer user_data);

/* A line with a mistake is reported and skipped. "~" stands for `home`. */
Rules *rules_parse(const char *text, const char *home, RulesProblemFunc report, gpointer user_data);
Rules *rules_new_default(void);
Rules *rules_ref(Rules *rules);
void rules_unref(Rules *rules);

/* RULING_IGNORE, RULING_LEARN or none. */
Ruling rules_on_learning(const Rules *rules, const char *path);

/* RULING_CRITICAL, RULING_ORDINARY or none. */
Ruling rules_on_hoarding(const Rules *rules, const char *path);

/* One of the last three, or none. `program` is a name or a path. */
Ruling rules_on_program(const Rules *rules, const char *program);

/* Whether there is any "critical" rule. */
gboolean rules_name_critical_files(const Rules *rules);

/* The files and folders that "critical" names in full, without wildcards. Ends in NULL. */
const char *const *rules_critical_paths(const Rules *rules);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rules, rules_unref)
