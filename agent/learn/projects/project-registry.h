/*
 * The projects of earlier plans. Clusters are made anew for each plan; the project registry
 * recognises them, so that each keeps its id and what its user chose for it. Any thread.
 */
#pragma once

#include <glib.h>

#define PROJECT_LANDMARKS 8

typedef struct ProjectRegistry ProjectRegistry;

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
} ProjectEntry;

/* A project in search of its identity. */
typedef struct {
    const char *top;
    const char *landmarks[PROJECT_LANDMARKS + 1]; /* at least one, and then NULL */
    char *id; /* these two are results, for the caller to free */
    Choices choices;
} ProjectIdentity;

/* The place of the project whose own file this is, or -1. */
typedef int (*OwnerFunc)(const char *path, gpointer user_data);

ProjectRegistry *project_registry_new(void);
void project_registry_free(ProjectRegistry *registry);

/* Takes an entry that was stored. */
void project_registry_restore(ProjectRegistry *registry, ProjectEntry *entry);

/* `registry` may be NULL: ids then follow from their tops and files alone. */
void project_registry_identify(ProjectRegistry *registry, ProjectIdentity *identities, guint count,
                               OwnerFunc owner_of, gpointer user_data, gint64 now_us);

/* These two return FALSE for an unknown id. The name is copied both ways. */
gboolean project_registry_get_choices(ProjectRegistry *registry, const char *id, Choices *choices);
gboolean project_registry_set_choices(ProjectRegistry *registry, const char *id,
                                      const Choices *choices);

gboolean project_registry_has_pin(ProjectRegistry *registry);

void project_registry_move_folder(ProjectRegistry *registry, const char *from, const char *to);

/* Erases what lies in `folder`, which may also be a file. */
void project_registry_forget(ProjectRegistry *registry, const char *folder);

/* Copies of the ProjectEntries that changed since the last call. */
GPtrArray *project_registry_take_changes(ProjectRegistry *registry);

/* Has those handed out again, since they could not be stored. */
void project_registry_return_changes(ProjectRegistry *registry, const GPtrArray *changes);

void choices_clear(Choices *choices);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Choices, choices_clear)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ProjectRegistry, project_registry_free)
