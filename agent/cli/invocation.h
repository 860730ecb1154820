/* One run of one subcommand: its arguments, and how it answers. Main thread. */
#pragma once

#include <glib.h>

#define ANY_NUMBER G_MAXUINT

typedef struct Invocation Invocation;

/* An error in the domain G_OPTION_ERROR means wrong usage. */
typedef gboolean CommandFunc(Invocation *invocation, GError **error);

typedef struct {
    const char *name;
    CommandFunc *run;
    guint least_operands;
    guint most_operands;
    const char *synopsis; /* what follows the name; untranslated, like the summary */
    const char *summary;
    const char *example; /* what follows the name; one on each line */
} Command;

struct Invocation {
    const Command *command;
    GStrv words;    /* the command's name and what follows it */
    GStrv operands; /* the words that are not options, once parsed */
    gboolean json;
    gboolean is_partly_done; /* set by a command that answered, but must exit with 1 */

    /* For the manual: if set, invocation_parse hands it the command's options, and fails. */
    void (*on_options)(const Command *command, const GOptionEntry *options);
};

void invocation_clear(Invocation *invocation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Invocation, invocation_clear)

/* Reads --json, the command's own `options` (or NULL) and its operands. Exits after --help. */
gboolean invocation_parse(Invocation *invocation, const GOptionEntry *options, GError **error);

/* Prints `answer` if JSON was asked for, and says whether it was. */
gboolean invocation_print_json(const Invocation *invocation, GVariant *answer);

/* Sets a usage error and returns FALSE. */
gboolean fail_usage(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Refuses a word that is not UTF-8, which D-Bus cannot carry as a string. */
gboolean argument_check_text(const char *word, GError **error);

/* Makes a path absolute by its spelling alone: looking at it could hang on a dead mount. */
char *argument_to_path(const char *word, GError **error);
GStrv arguments_to_paths(GStrv words, GError **error);
