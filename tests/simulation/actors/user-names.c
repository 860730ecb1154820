#include "actors/user-names.h"

#include "actors/browsing.h"
#include "actors/choices.h"
#include "actors/user-files.h"
#include "machine/files.h"
#include "machine/scheduler.h"
#include "machine/world.h"
#include "oracle/reading.h"
#include "oracle/source-guard.h"
#include "oracle/survival.h"

static void make(gboolean is_symlink)
{
    g_autoptr(Entry) folder = browsing_find_folder();
    if (folder == NULL)
        return;
    const char *name = choose_name(!is_symlink);
    g_autofree char *path = g_build_filename(folder->path, name, NULL);
    g_autoptr(GBytes) target = is_symlink ? choose_target() : NULL;
    if (is_symlink)
        trace(TRACE_STEPS, "user: makes the symlink %s, v%d", path, versions_count());
    else
        trace(TRACE_STEPS, "user: makes %s", path);
    if (is_symlink)
        versions_add(target, NULL);
    browsing_succeeds(
        agent_make(folder->id, name, is_symlink ? g_bytes_get_data(target, NULL) : NULL));
}

void user_make_folder(void)
{
    make(FALSE);
}

void user_make_symlink(void)
{
    make(TRUE);
}

/* Tells the oracle that the user gives up what has this name, and returns that or NULL. */
static Entry *give_up(gint64 folder, const char *name, Version **version)
{
    g_auto(Atomic) atomic = atomic_begin();
    versions_end_request(FALSE);
    g_autoptr(Entry) parent = agent_peek(folder);
    Entry *entry = agent_peek_at(folder, name);
    *version = reading_peek(entry);
    if (parent != NULL && parent->source_path != NULL) {
        g_autofree char *path = g_build_filename(parent->source_path, name, NULL);
        source_guard_claim(path);
    }
    if (entry == NULL)
        return NULL;
    if (entry->source_path != NULL)
        source_guard_claim(entry->source_path);
    if (entry->is_folder)
        source_guard_allow_folder_removal();
    if (*version != NULL)
        trace(TRACE_STEPS, "  gives up v%d", (*version)->number);
    versions_delete(*version);
    versions_delete(user_open_version(entry->id));
    survival_forget_name(entry);
    return entry;
}

/* A call that fails may have taken effect, if it was the sync that failed. */
static gboolean conclude(int error, const Entry *given_up)
{
    source_guard_end_claims();
    g_autoptr(Entry) left = given_up != NULL && error != 0 ? agent_peek(given_up->id) : NULL;
    versions_end_request(left != NULL);
    if (given_up != NULL && left == NULL)
        user_note_deleted(given_up->id);
    return browsing_succeeds(error);
}

static gboolean remove_entry(const Entry *found)
{
    const char *name = files_name(found->path);
    trace(TRACE_STEPS, "user: deletes %s", found->path);
    Version *version = NULL;
    g_autoptr(Entry) entry = give_up(found->folder, name, &version);
    if (!conclude(agent_remove(found->folder, name, found->is_folder), entry))
        return FALSE;
    if (entry != NULL)
        survival_note_name_gone(entry, FALSE);
    return TRUE;
}

void user_delete(void)
{
    g_autoptr(Entry) entry = browsing_find_entry();
    if (entry != NULL)
        remove_entry(entry);
}

void user_delete_tree(void)
{
    g_autoptr(Entry) folder = browsing_find_folder();
    if (folder == NULL || folder->id == agent_root())
        return;
    g_autofree char *prefix = g_strconcat(folder->path, "/", NULL);
    g_autoptr(GPtrArray) entries = agent_peek_all();
    for (guint i = entries->len; i-- > 0;) {
        const Entry *entry = entries->pdata[i];
        if (g_str_has_prefix(entry->path, prefix) && !remove_entry(entry))
            return;
    }
    remove_entry(folder);
}

/* The entry is about to move. Returns its version, or NULL. */
static Version *leave_name(const Entry *entry)
{
    survival_forget_name(entry);
    Version *version = reading_peek(entry);
    /* What a lost file replaced may have come back, but now the user leaves that name empty. */
    gboolean is_lost = version != NULL && version->lost_from == entry->id;
    for (const Version *older = version; is_lost && older != NULL; older = older->parent)
        versions_delete(older->displaced);
    return version;
}

static void move(gint64 from_folder, const char *from, const Entry *folder, const char *name)
{
    g_autoptr(Entry) moved = agent_peek_at(from_folder, from);
    if (moved == NULL || (from_folder == folder->id && g_str_equal(from, name)))
        return;
    g_autofree char *path = g_build_filename(folder->path, name, NULL);
    trace(TRACE_STEPS, "user: renames %s to %s", moved->path, path);
    Version *version = leave_name(moved);
    Version *displaced = NULL;
    g_autoptr(Entry) replaced = give_up(folder->id, name, &displaced);
    gboolean is_save = replaced != NULL && moved->is_unsent && !user_has_open(moved->id);
    survival_allow_return(folder->id, name);
    if (!conclude(agent_rename(from_folder, from, folder->id, name), replaced))
        return;
    survival_note_name_gone(moved, is_save);
    if (version != NULL)
        version->displaced = displaced;
}

void user_rename(void)
{
    g_autoptr(Entry) entry = browsing_find_entry();
    g_autoptr(Entry) folder = browsing_find_folder();
    if (entry != NULL && folder != NULL)
        move(entry->folder, files_name(entry->path), folder, choose_name(entry->is_folder));
}

void user_save(void)
{
    g_autoptr(Entry) entry = browsing_find_file();
    g_autoptr(Entry) folder = entry != NULL ? agent_peek(entry->folder) : NULL;
    g_autofree char *draft = g_strdup_printf("save-%d", world->step);
    if (folder != NULL && user_write_new(folder, draft))
        move(folder->id, draft, folder, files_name(entry->path));
}

void user_set_mode(void)
{
    g_autoptr(Entry) entry = browsing_find_entry();
    if (entry == NULL || entry->is_symlink)
        return;
    static const guint32 modes[] = {0700, 0750, 0755};
    trace(TRACE_STEPS, "user: sets the mode of %s", entry->path);
    browsing_succeeds(agent_set_mode(entry->id, RANDOM_ITEM(modes)));
}

void user_resolve_conflict(void)
{
    g_autoptr(Entry) mine = NULL;
    g_autofree char *name = NULL;
    if (!agent_peek_conflict(&mine, &name))
        return;
    g_autoptr(Entry) theirs = agent_peek_at(mine->folder, name);
    if (mine->is_folder || (theirs != NULL && theirs->is_folder))
        return;
    gboolean keeps_mine = random_one_in(2);
    trace(TRACE_STEPS, "user: keeps %s for %s", keeps_mine ? "mine" : "theirs", mine->path);
    leave_name(mine);
    Version *version = NULL;
    g_autoptr(Entry) loser =
        give_up(mine->folder, keeps_mine ? name : files_name(mine->path), &version);
    survival_allow_return(mine->folder, name);
    conclude(agent_resolve(mine->path, keeps_mine), loser);
}
