#include "learn/projects/project-registry.h"

#include <string.h>

#include "learn/common/names.h"

#define ID_LENGTH 12
#define SEEN_STEP_US (7 * G_TIME_SPAN_DAY)
#define UNSEEN_LIFE_US (90 * G_TIME_SPAN_DAY)

/* A landmark is worth 1. */
#define SAME_TOP_SCORE (2 * PROJECT_LANDMARKS)
#define FAVOURED_SCORE (4 * PROJECT_LANDMARKS)

struct ProjectRegistry {
    GMutex lock;
    GHashTable *entries; /* by id */
    GHashTable *changed; /* ids */
};

typedef struct {
    ProjectEntry *entry;
    int identity;
    int score;
} Match;

static void entry_free(gpointer data)
{
    ProjectEntry *entry = data;
    g_free(entry->id);
    g_free(entry->top);
    g_strfreev(entry->landmarks);
    g_free(entry->choices.name);
    g_free(entry);
}

static Choices choices_copy(const Choices *choices)
{
    return (Choices){g_strdup(choices->name), choices->is_pinned, choices->is_excluded};
}

void choices_clear(Choices *choices)
{
    g_clear_pointer(&choices->name, g_free);
}

ProjectRegistry *project_registry_new(void)
{
    ProjectRegistry *registry = g_new(ProjectRegistry, 1);
    g_mutex_init(&registry->lock);
    registry->entries = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, entry_free);
    registry->changed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return registry;
}

void project_registry_free(ProjectRegistry *registry)
{
    g_hash_table_unref(registry->entries);
    g_hash_table_unref(registry->changed);
    g_mutex_clear(&registry->lock);
    g_free(registry);
}

void project_registry_restore(ProjectRegistry *registry, ProjectEntry *entry)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&registry->lock);
    g_hash_table_replace(registry->entries, entry->id, entry);
}

static void note_change(ProjectRegistry *registry, const ProjectEntry *entry)
{
    g_hash_table_add(registry->changed, g_strdup(entry->id));
}

static void add_score(GArray *matches, guint first, Match match)
{
    if (match.identity < 0)
        return;
    for (guint i = first; i < matches->len; i++) {
        if (g_array_index(matches, Match, i).identity == match.identity) {
            g_array_index(matches, Match, i).score += match.score;
            return;
        }
    }
    g_array_append_val(matches, match);
}

/* Where projects merge, a pin or a name lives on, and an exclusion never spreads. */
static void favour(Match *match)
{
    const Choices *choices = &match->entry->choices;
    if (match->score * 2 < (int)g_strv_length(match->entry->landmarks) || choices->is_excluded)
        return;
    match->score += FAVOURED_SCORE * (1 + (choices->name != NULL) + 2 * choices->is_pinned);
}

static int compare_matches(gconstpointer first, gconstpointer second)
{
    const Match *a = first, *b = second;
    if (a->score != b->score)
        return b->score - a->score;
    if (a->entry->seen_us != b->entry->seen_us)
        return a->entry->seen_us > b->entry->seen_us ? -1 : 1;
    return a->entry != b->entry ? strcmp(a->entry->id, b->entry->id) : a->identity - b->identity;
}

/* Best first. */
static GArray *list_matches(ProjectRegistry *registry, const ProjectIdentity *identities,
                            guint count, OwnerFunc owner_of, gpointer user_data)
{
    g_autoptr(GHashTable) by_top = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < count; i++)
        if (identities[i].top != NULL)
            g_hash_table_insert(by_top, (gpointer)identities[i].top, (gpointer)&identities[i]);

    GArray *matches = g_array_new(FALSE, FALSE, sizeof(Match));
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, registry->entries);
    for (ProjectEntry *entry; g_hash_table_iter_next(&iter, NULL, (gpointer *)&entry);) {
        guint first = matches->len;
        const ProjectIdentity *heir =
            entry->top != NULL ? g_hash_table_lookup(by_top, entry->top) : NULL;
        if (heir != NULL)
            add_score(matches, first, (Match){entry, (int)(heir - identities), SAME_TOP_SCORE});
        for (char **path = entry->landmarks; heir == NULL && *path != NULL; path++)
            add_score(matches, first, (Match){entry, owner_of(*path, user_data), 1});
        for (guint i = first; i < matches->len; i++)
            favour(&g_array_index(matches, Match, i));
    }
    g_array_sort(matches, compare_matches);
    return matches;
}

static char *make_id(const ProjectIdentity *identity, GHashTable *taken)
{
    const char *anchor = identity->top != NULL ? identity->top : identity->landmarks[0];
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA1, anchor, -1);
    for (;;) {
        digest[ID_LENGTH] = '\0';
        if (taken == NULL || !g_hash_table_contains(taken, digest))
            return g_steal_pointer(&digest);
        g_autofree char *tried = digest;
        digest = g_compute_checksum_for_string(G_CHECKSUM_SHA1, tried, -1);
    }
}

static void grant(ProjectRegistry *registry, ProjectEntry *entry, ProjectIdentity *identity,
                  gint64 now_us)
{
    identity->id = g_strdup(entry->id);
    identity->choices = choices_copy(&entry->choices);
    if (entry->landmarks != NULL && g_strcmp0(entry->top, identity->top) == 0 &&
        g_strv_equal((const char *const *)entry->landmarks, identity->landmarks) &&
        now_us - entry->seen_us < SEEN_STEP_US)
        return;
    g_free(entry->top);
    g_strfreev(entry->landmarks);
    entry->top = g_strdup(identity->top);
    entry->landmarks = g_strdupv((char **)identity->landmarks);
    entry->seen_us = now_us;
    note_change(registry, entry);
}

static void drop_unseen(ProjectRegistry *registry, gint64 now_us)
{
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, registry->entries);
    for (ProjectEntry *entry; g_hash_table_iter_next(&iter, NULL, (gpointer *)&entry);) {
        const Choices *choices = &entry->choices;
        if (now_us - entry->seen_us > UNSEEN_LIFE_US && choices->name == NULL &&
            !choices->is_pinned && !choices->is_excluded) {
            note_change(registry, entry);
            g_hash_table_iter_remove(&iter);
        }
    }
}

void project_registry_identify(ProjectRegistry *registry, ProjectIdentity *identities, guint count,
                               OwnerFunc owner_of, gpointer user_data, gint64 now_us)
{
    if (registry == NULL) {
        for (guint i = 0; i < count; i++)
            identities[i].id = make_id(&identities[i], NULL);
        return;
    }
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&registry->lock);
    g_autoptr(GArray) matches = list_matches(registry, identities, count, owner_of, user_data);
    g_autoptr(GHashTable) granted = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < matches->len; i++) {
        const Match *match = &g_array_index(matches, Match, i);
        if (identities[match->identity].id == NULL && g_hash_table_add(granted, match->entry))
            grant(registry, match->entry, &identities[match->identity], now_us);
    }
    for (guint i = 0; i < count; i++) {
        if (identities[i].id != NULL)
            continue;
        ProjectEntry *entry = g_new0(ProjectEntry, 1);
        entry->id = make_id(&identities[i], registry->entries);
        g_hash_table_insert(registry->entries, entry->id, entry);
        grant(registry, entry, &identities[i], now_us);
    }
    drop_unseen(registry, now_us);
}

gboolean project_registry_get_choices(ProjectRegistry *registry, const char *id, Choices *choices)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&registry->lock);
    const ProjectEntry *entry = g_hash_table_lookup(registry->entries, id);
    if (entry != NULL)
        *choices = choices_copy(&entry->choices);
    return entry != NULL;
}

gboolean project_registry_set_choices(ProjectRegistry *registry, const char *id,
                                      const Choices *choices)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&registry->lock);
    ProjectEntry *entry = g_hash_table_lookup(registry->entries, id);
    if (entry == NULL)
        return FALSE;
    g_free(entry->choices.name);
    entry->choices = choices_copy(choices);
    note_change(registry, entry);
    return TRUE;
}

static gboolean is_pinned(gpointer id, gpointer entry, gpointer unused)
{
    return ((const ProjectEntry *)entry)->choices.is_pinned;
}

gboolean project_registry_has_pin(ProjectRegistry *registry)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&registry->lock);
    return g_hash_table_find(registry->entries, is_pinned, NULL) != NULL;
}

static gboolean move_path(char **path, const char *from, const char *to)
{
    if (*path == NULL || !names_is_within(*path, from))
        return FALSE;
    g_autofree char *old = *path;
    *path = g_strconcat(to, old + strlen(from), NULL);
    return TRUE;
}

void project_registry_move_folder(ProjectRegistry *registry, const char *from, const char *to)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&registry->lock);
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, registry->entries);
    for (ProjectEntry *entry; g_hash_table_iter_next(&iter, NULL, (gpointer *)&entry);) {
        gboolean has_moved = move_path(&entry->top, from, to);
        for (char **path = entry->landmarks; *path != NULL; path++)
            has_moved |= move_path(path, from, to);
        if (has_moved)
            note_change(registry, entry);
    }
}

/* Returns whether there were any. */
static gboolean remove_landmarks(ProjectEntry *entry, const char *folder)
{
    char **kept = entry->landmarks;
    for (char **path = entry->landmarks; *path != NULL; path++) {
        if (names_is_within(*path, folder))
            g_free(*path);
        else
            *kept++ = *path;
    }
    return g_steal_pointer(kept) != NULL;
}

void project_registry_forget(ProjectRegistry *registry, const char *folder)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&registry->lock);
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, registry->entries);
    for (ProjectEntry *entry; g_hash_table_iter_next(&iter, NULL, (gpointer *)&entry);) {
        gboolean has_changed = remove_landmarks(entry, folder);
        gboolean is_gone =
            entry->top != NULL ? names_is_within(entry->top, folder) : entry->landmarks[0] == NULL;
        if (has_changed || is_gone)
            note_change(registry, entry);
        if (is_gone)
            g_hash_table_iter_remove(&iter);
    }
}

GPtrArray *project_registry_take_changes(ProjectRegistry *registry)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&registry->lock);
    GPtrArray *changes = g_ptr_array_new_with_free_func(entry_free);
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, registry->changed);
    for (char *id; g_hash_table_iter_next(&iter, (gpointer *)&id, NULL);) {
        const ProjectEntry *entry = g_hash_table_lookup(registry->entries, id);
        ProjectEntry *copy = g_new0(ProjectEntry, 1);
        if (entry != NULL)
            *copy = (ProjectEntry){NULL, g_strdup(entry->top), g_strdupv(entry->landmarks),
                                   entry->seen_us, choices_copy(&entry->choices)};
        copy->id = g_strdup(id);
        g_ptr_array_add(changes, copy);
    }
    g_hash_table_remove_all(registry->changed);
    return changes;
}

void project_registry_return_changes(ProjectRegistry *registry, const GPtrArray *changes)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&registry->lock);
    for (guint i = 0; i < changes->len; i++)
        note_change(registry, changes->pdata[i]);
}
