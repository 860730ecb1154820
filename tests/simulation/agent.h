/*
 * The hoard, called as the view and the service call it. No other file knows its interface.
 * Functions that return int give 0 or the errno that a program in the view would get.
 */
#pragma once

#include <glib.h>

/* A name in the view. */
typedef struct {
    gint64 id;
    gint64 folder;
    char *path;
    gboolean is_folder;
    gboolean is_symlink;
    gboolean is_unsent; /* its content */
    gboolean is_changed;
    gboolean is_held; /* changed, or in a repository that is */
    gboolean is_pinned;
    char *content_path; /* on the local disk, or NULL */
    char *source_path;  /* where the agent believes that the source has it, or NULL */
    gint64 source_mtime_ns;
    gint64 source_size;
} Entry;

typedef struct AgentFile AgentFile;

void agent_add_location(void);

/* Recovers what the last life left. Returns why it cannot, or NULL. */
char *agent_load(void);

/* Starts the work in the background. */
void agent_resume(void);
void agent_stop(void);

gint64 agent_root(void);

/* These disturb nothing, and each sees one moment. The first two may return NULL. */
Entry *agent_peek(gint64 id);
Entry *agent_peek_at(gint64 folder, const char *name);
GPtrArray *agent_peek_all(void); /* sorted by path */
guint agent_count_changes(void);
guint64 agent_get_budget(void);
void entry_free(Entry *entry);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Entry, entry_free)

/* The newest conflict: theirs is `name` in the folder of mine. FALSE if there is none. */
gboolean agent_peek_conflict(Entry **mine, char **name);

/* What programs do. */
int agent_list(gint64 folder, GPtrArray *names);
int agent_look_up(gint64 folder, const char *name);
int agent_get_size(gint64 id, gint64 *size);
int agent_read_link(gint64 id, char **target);
int agent_make(gint64 folder, const char *name, const char *target); /* with none, a folder */
int agent_remove(gint64 folder, const char *name, gboolean is_folder);
int agent_rename(gint64 folder, const char *name, gint64 new_folder, const char *new_name);
int agent_set_mode(gint64 id, guint32 mode);

int agent_create(gint64 folder, const char *name, AgentFile **file);
int agent_open(gint64 id, int flags, AgentFile **file);
gint64 agent_file_id(const AgentFile *file);
gboolean agent_file_is_local(const AgentFile *file);
int agent_read(AgentFile *file, char *buffer, gsize *length, gint64 offset);
int agent_write(AgentFile *file, gconstpointer data, gsize length, gint64 offset);
int agent_truncate(AgentFile *file, gint64 size);
int agent_fsync(AgentFile *file);
int agent_flush(AgentFile *file); /* gives the result of close */
void agent_release(AgentFile *file);

/* What people ask for. Paths are below the root. */
gboolean agent_sync(void);
gboolean agent_fill(const char *const *wanted_paths);
int agent_resolve(const char *path, gboolean keeps_mine);
void agent_set_budget(guint64 bytes);
void agent_set_pin(const char *path, gboolean is_pinned);
void agent_switch(gboolean is_online);

/* Adds the location again if the agent takes the source for empty, or for another. */
void agent_vouch_for_source(void);
