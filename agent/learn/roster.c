#include "learn/roster.h"

#include <string.h>

#include "learn/names.h"

#define ID_LENGTH 12
#define SEEN_STEP_US (7 * G_TIME_SPAN_DAY)
#define UNSEEN_LIFE_US (90 * G_TIME_SPAN_DAY)

/* A landmark is worth 1. */
#define SAME_TOP_SCORE (2 * ROSTER_LANDMARKS)
#define FAVOURED_SCORE (4 * ROSTER_LANDMARKS)

struct Roster {
    GMutex lock;
    GHashTable *entries; /* by id */
    GHashTable *changed; /* ids */
};

typedef struct {
    RosterEntry *entry;
    int claim;
    int score;
} Match;

static void entry_free(gpointer data)
{
    RosterEntry *entry = data;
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

Roster *roster_new(void)
{
    Roster *roster = g_new(Roster, 1);
    g_mutex_init(&roster->lock);
    roster->entries = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, entry_free);
    roster->changed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    return roster;
}

void roster_free(Roster *roster)
{
    g_hash_table_unref(roster->entries);
    g_hash_table_unref(roster->changed);
    g_mutex_clear(&roster->lock);
    g_free(roster);
}

void roster_restore(Roster *roster, RosterEntry *entry)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&roster->lock);
    g_hash_table_replace(roster->entries, entry->id, entry);
}

static void note_change(Roster *roster, const RosterEntry *entry)
{
    g_hash_table_add(roster->changed, g_strdup(entry->id));
}

static void add_score(GArray *matches, guint first, Match match)
{
    if (match.claim < 0)
        return;
    for (guint i = first; i < matches->len; i++) {
        if (g_array_index(matches, Match, i).claim == match.claim) {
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
    return a->entry != b->entry ? strcmp(a->entry->id, b->entry->id) : a->claim - b->claim;
}

/* Best first. */
static GArray *list_matches(Roster *roster, const Claim *claims, guint count, OwnerFunc owner_of,
                            gpointer user_data)
{
    g_autoptr(GHashTable) by_top = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < count; i++)
        if (claims[i].top != NULL)
            g_hash_table_insert(by_top, (gpointer)claims[i].top, (gpointer)&claims[i]);

    GArray *matches = g_array_new(FALSE, FALSE, sizeof(Match));
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, roster->entries);
    for (RosterEntry *entry; g_hash_table_iter_next(&iter, NULL, (gpointer *)&entry);) {
        guint first = matches->len;
        const Claim *heir = entry->top != NULL ? g_hash_table_lookup(by_top, entry->top) : NULL;
        if (heir != NULL)
            add_score(matches, first, (Match){entry, (int)(heir - claims), SAME_TOP_SCORE});
        for (char **path = entry->landmarks; heir == NULL && *path != NULL; path++)
            add_score(matches, first, (Match){entry, owner_of(*path, user_data), 1});
        for (guint i = first; i < matches->len; i++)
            favour(&g_array_index(matches, Match, i));
    }
    g_array_sort(matches, compare_matches);
    return matches;
}

static char *make_id(const Claim *claim, GHashTable *taken)
{
    const char *anchor = claim->top != NULL ? claim->top : claim->landmarks[0];
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA1, anchor, -1);
    for (;;) {
        digest[ID_LENGTH] = '\0';
        if (taken == NULL || !g_hash_table_contains(taken, digest))
            return g_steal_pointer(&digest);
        g_autofree char *tried = digest;
        digest = g_compute_checksum_for_string(G_CHECKSUM_SHA1, tried, -1);
    }
}

static void grant(Roster *roster, RosterEntry *entry, Claim *claim, gint64 now_us)
{
    claim->id = g_strdup(entry->id);
    claim->choices = choices_copy(&entry->choices);
    if (entry->landmarks != NULL && g_strcmp0(entry->top, claim->top) == 0 &&
        g_strv_equal((const char *const *)entry->landmarks, claim->landmarks) &&
        now_us - entry->seen_us < SEEN_STEP_US)
        return;
    g_free(entry->top);
    g_strfreev(entry->landmarks);
    entry->top = g_strdup(claim->top);
    entry->landmarks = g_strdupv((char **)claim->landmarks);
    entry->seen_us = now_us;
    note_change(roster, entry);
}

static void drop_unseen(Roster *roster, gint64 now_us)
{
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, roster->entries);
    for (RosterEntry *entry; g_hash_table_iter_next(&iter, NULL, (gpointer *)&entry);) {
        const Choices *choices = &entry->choices;
        if (now_us - entry->seen_us > UNSEEN_LIFE_US && choices->name == NULL &&
            !choices->is_pinned && !choices->is_excluded) {
            note_change(roster, entry);
            g_hash_table_iter_remove(&iter);
        }
    }
}

void roster_identify(Roster *roster, Claim *claims, guint count, OwnerFunc owner_of,
                     gpointer user_data, gint64 now_us)
{
    if (roster == NULL) {
        for (guint i = 0; i < count; i++)
            claims[i].id = make_id(&claims[i], NULL);
        return;
    }
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&roster->lock);
    g_autoptr(GArray) matches = list_matches(roster, claims, count, owner_of, user_data);
    g_autoptr(GHashTable) granted = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < matches->len; i++) {
        const Match *match = &g_array_index(matches, Match, i);
        if (claims[match->claim].id == NULL && g_hash_table_add(granted, match->entry))
            grant(roster, match->entry, &claims[match->claim], now_us);
    }
    for (guint i = 0; i < count; i++) {
        if (claims[i].id != NULL)
            continue;
        RosterEntry *entry = g_new0(RosterEntry, 1);
        entry->id = make_id(&claims[i], roster->entries);
        g_hash_table_insert(roster->entries, entry->id, entry);
        grant(roster, entry, &claims[i], now_us);
    }
    drop_unseen(roster, now_us);
}

gboolean roster_get_choices(Roster *roster, const char *id, Choices *choices)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&roster->lock);
    const RosterEntry *entry = g_hash_table_lookup(roster->entries, id);
    if (entry != NULL)
        *choices = choices_copy(&entry->choices);
    return entry != NULL;
}

gboolean roster_set_choices(Roster *roster, const char *id, const Choices *choices)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&roster->lock);
    RosterEntry *entry = g_hash_table_lookup(roster->entries, id);
    if (entry == NULL)
        return FALSE;
    g_free(entry->choices.name);
    entry->choices = choices_copy(choices);
    note_change(roster, entry);
    return TRUE;
}

static gboolean is_pinned(gpointer id, gpointer entry, gpointer unused)
{
    return ((const RosterEntry *)entry)->choices.is_pinned;
}

gboolean roster_has_pin(Roster *roster)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&roster->lock);
    return g_hash_table_find(roster->entries, is_pinned, NULL) != NULL;
}

static gboolean move_path(char **path, const char *from, const char *to)
{
    if (*path == NULL || !names_is_within(*path, from))
        return FALSE;
    g_autofree char *old = *path;
    *path = g_strconcat(to, old + strlen(from), NULL);
    return TRUE;
}

void roster_move_folder(Roster *roster, const char *from, const char *to)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&roster->lock);
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, roster->entries);
    for (RosterEntry *entry; g_hash_table_iter_next(&iter, NULL, (gpointer *)&entry);) {
        gboolean has_moved = move_path(&entry->top, from, to);
        for (char **path = entry->landmarks; *path != NULL; path++)
            has_moved |= move_path(path, from, to);
        if (has_moved)
            note_change(roster, entry);
    }
}

/* Returns whether there were any. */
static gboolean remove_landmarks(RosterEntry *entry, const char *folder)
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

void roster_forget(Roster *roster, const char *folder)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&roster->lock);
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, roster->entries);
    for (RosterEntry *entry; g_hash_table_iter_next(&iter, NULL, (gpointer *)&entry);) {
        gboolean has_changed = remove_landmarks(entry, folder);
        gboolean is_gone =
            entry->top != NULL ? names_is_within(entry->top, folder) : entry->landmarks[0] == NULL;
        if (has_changed || is_gone)
            note_change(roster, entry);
        if (is_gone)
            g_hash_table_iter_remove(&iter);
    }
}

GPtrArray *roster_take_changes(Roster *roster)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&roster->lock);
    GPtrArray *changes = g_ptr_array_new_with_free_func(entry_free);
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, roster->changed);
    for (char *id; g_hash_table_iter_next(&iter, (gpointer *)&id, NULL);) {
        const RosterEntry *entry = g_hash_table_lookup(roster->entries, id);
        RosterEntry *copy = g_new0(RosterEntry, 1);
        if (entry != NULL)
            *copy = (RosterEntry){NULL, g_strdup(entry->top), g_strdupv(entry->landmarks),
                                  entry->seen_us, choices_copy(&entry->choices)};
        copy->id = g_strdup(id);
        g_ptr_array_add(changes, copy);
    }
    g_hash_table_remove_all(roster->changed);
    return changes;
}

void roster_return_changes(Roster *roster, const GPtrArray *changes)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&roster->lock);
    for (guint i = 0; i < changes->len; i++)
        note_change(roster, changes->pdata[i]);
}
