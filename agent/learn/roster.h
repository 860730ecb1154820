/*
 * The projects of earlier plans. Clusters are made anew for each plan; the roster recognises them,
 * so that each keeps its id and what its user chose for it. Any thread.
 */
#pragma once

#include <glib.h>

#define ROSTER_LANDMARKS 8

typedef struct Roster Roster;

typedef struct {
    char *name; /* NULL for the automatic one */
    gboolean is_pinned;
    gboolean is_excluded;
} Choices;

typedef struct {
    char *id;
    char *top;       /* its marked folder, or NULL */
    GStrv landmarks; /* a sample of its files; NULL in a change that drops the entry */
    gint64 seen_us;  /* to within a week */
    Choices choices;
} RosterEntry;

/* A project in search of its identity. */
typedef struct {
    const char *top;
    const char *landmarks[ROSTER_LANDMARKS + 1]; /* at least one, and then NULL */
    char *id;                                    /* these two are results, for the caller to free */
    Choices choices;
} Claim;

/* The place of the Claim whose own file this is, or -1. */
typedef int (*OwnerFunc)(const char *path, gpointer user_data);

Roster *roster_new(void);
void roster_free(Roster *roster);

/* Takes an entry that was stored. */
void roster_restore(Roster *roster, RosterEntry *entry);

/* `roster` may be NULL: ids then follow from the claims alone. */
void roster_identify(Roster *roster, Claim *claims, guint count, OwnerFunc owner_of,
                     gpointer user_data, gint64 now_us);

/* These two return FALSE for an unknown id. The name is copied both ways. */
gboolean roster_get_choices(Roster *roster, const char *id, Choices *choices);
gboolean roster_set_choices(Roster *roster, const char *id, const Choices *choices);

gboolean roster_has_pin(Roster *roster);

void roster_move_folder(Roster *roster, const char *from, const char *to);

/* Erases what lies in `folder`, which may also be a file. */
void roster_forget(Roster *roster, const char *folder);

/* Copies of the RosterEntries that changed since the last call. */
GPtrArray *roster_take_changes(Roster *roster);

/* Has those handed out again, since they could not be stored. */
void roster_return_changes(Roster *roster, const GPtrArray *changes);

void choices_clear(Choices *choices);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Choices, choices_clear)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Roster, roster_free)
