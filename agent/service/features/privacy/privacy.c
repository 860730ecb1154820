#include "config.h"

#include "service/features/privacy/privacy.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/log.h"
#include "base/path.h"
#include "hoard/index/stored-settings.h"
#include "service/bus/dict.h"
#include "service/core/errors.h"

#define EXCLUDED_MAX 256

struct Privacy {
    Hoard *hoard;
    Observer *observer;
    int is_paused;      /* atomic */
    GMutex change_lock; /* held for a whole change, which waits for the disk */
    GMutex lock;
    GStrv excluded; /* replaced under both */
};

static void replace_excluded(Privacy *privacy, GVariant *list)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&privacy->lock);
    g_strfreev(privacy->excluded);
    privacy->excluded = g_variant_dup_bytestring_array(list, NULL);
}

static void load(Privacy *privacy)
{
    g_auto(Transaction) transaction = transaction_begin(privacy->hoard);
    gboolean is_paused = hoard_setting(privacy->hoard, "paused", FALSE) != 0;
    g_autoptr(GBytes) bytes = stored_settings_get_bytes(privacy->hoard, "excluded");
    if (!commit_or_log(&transaction, "reading the privacy choices"))
        return;
    g_autoptr(GVariant) list =
        g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE_BYTESTRING_ARRAY, bytes, FALSE));
    replace_excluded(privacy, list);
    g_atomic_int_set(&privacy->is_paused, is_paused);
}

gboolean privacy_is_paused(Privacy *privacy)
{
    return g_atomic_int_get(&privacy->is_paused);
}

GStrv privacy_list_excluded(Privacy *privacy)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&privacy->lock);
    return g_strdupv(privacy->excluded);
}

gboolean privacy_set_paused(Privacy *privacy, gboolean is_paused, GError **error)
{
    /* What is still in the kernel's queue happened under the choice before. */
    observer_flush(privacy->observer);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&privacy->change_lock);
    /* A full disk must not keep anybody from pausing. */
    g_atomic_int_set(&privacy->is_paused, is_paused);
    log_event("learning", NULL, NULL, "%s", is_paused ? "paused" : "resumed");
    g_auto(Transaction) transaction = transaction_begin(privacy->hoard);
    stored_settings_set_int(privacy->hoard, "paused", is_paused);
    return transaction_commit_durably(&transaction, error);
}

/* The excluded folder that holds `path`, or NULL. */
static const char *find_cover(const Privacy *privacy, const char *path)
{
    for (char **folder = privacy->excluded; path != NULL && *folder != NULL; folder++)
        if (path_below(path, *folder) != NULL)
            return *folder;
    return NULL;
}

static gboolean refuse_to_include(const Privacy *privacy, const char *folder, GError **error)
{
    const char *cover = find_cover(privacy, folder);
    g_autofree char *shown = path_display(folder);
    if (cover == NULL)
        return fail(error, HOARDER_ERROR_NOT_FOUND,
                    _("%s is not excluded. “hoarder status” lists the folders that are."), shown);
    g_autofree char *shown_cover = path_display(cover);
    return fail(error, HOARDER_ERROR_INVALID, _("%s is excluded as a part of %s. Include that."),
                shown, shown_cover);
}

gboolean privacy_set_excluded(Privacy *privacy, const char *folder, gboolean is_excluded,
                              GError **error)
{
    observer_flush(privacy->observer);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&privacy->change_lock);
    g_autoptr(GPtrArray) folders = g_ptr_array_new();
    for (char **other = privacy->excluded; *other != NULL; other++)
        if (!g_str_equal(*other, folder))
            g_ptr_array_add(folders, *other);
    if (!is_excluded && folders->len == g_strv_length(privacy->excluded))
        return refuse_to_include(privacy, folder, error);
    if (is_excluded)
        g_ptr_array_add(folders, (char *)folder);
    if (folders->len > EXCLUDED_MAX)
        return fail(error, HOARDER_ERROR_INVALID, _("At most %d folders can be excluded."),
                    EXCLUDED_MAX);

    g_autoptr(GVariant) list = g_variant_ref_sink(
        g_variant_new_bytestring_array((const char *const *)folders->pdata, folders->len));
    g_autoptr(GBytes) bytes = g_variant_get_data_as_bytes(list);
    g_auto(Transaction) transaction = transaction_begin(privacy->hoard);
    stored_settings_set_bytes(privacy->hoard, "excluded", bytes);
    if (!transaction_commit_durably(&transaction, error))
        return FALSE;
    replace_excluded(privacy, list);
    log_event("learning", NULL, NULL, "%u folders are excluded", folders->len);
    return TRUE;
}

/* Whether to record the access. A move into or out of an excluded folder loses that side. */
static gboolean censor(Privacy *privacy, Access *access)
{
    if (privacy_is_paused(privacy))
        return FALSE;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&privacy->lock);
    gboolean hides_path = find_cover(privacy, access->path) != NULL;
    gboolean hides_target = find_cover(privacy, access->target) != NULL;
    if (access->target == NULL || hides_path == hides_target)
        return !hides_path;
    access->op = hides_path ? ACCESS_CREATE : ACCESS_DELETE;
    access->path = hides_path ? access->target : access->path;
    access->target = NULL;
    return TRUE;
}

static void revise_access(RevisedAccess *revised, gpointer data)
{
    Privacy *privacy = data;
    Access *access = &revised->access;
    revised->is_dropped =
        revised->is_dropped || !censor(privacy, access) ||
        ((access->flags & ACCESS_FLAG_VIEW) && !observer_identify(privacy->observer, access));
}

static void put_status(GVariantDict *dict, gpointer privacy)
{
    g_auto(GStrv) excluded = privacy_list_excluded(privacy);
    put_flag(dict, "paused", privacy_is_paused(privacy));
    g_variant_dict_insert(dict, "excluded", "^aay", excluded);
}

Privacy *privacy_new(Core *core, Status *status)
{
    static const CoreListener core_listener = {.revise_access = revise_access};
    static const StatusListener status_listener = {put_status};
    Privacy *privacy = g_new(Privacy, 1);
    *privacy =
        (Privacy){core->hoard, core->observer, .is_paused = TRUE, .excluded = g_new0(char *, 1)};
    g_mutex_init(&privacy->change_lock);
    g_mutex_init(&privacy->lock);
    load(privacy);
    core_listen(core, &core_listener, privacy);
    status_listen(status, &status_listener, privacy);
    return privacy;
}

void privacy_free(Privacy *privacy)
{
    g_mutex_clear(&privacy->change_lock);
    g_mutex_clear(&privacy->lock);
    g_strfreev(privacy->excluded);
    g_free(privacy);
}
