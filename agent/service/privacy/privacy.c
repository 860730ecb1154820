#include "config.h"

#include "service/privacy/privacy.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"

#define EXCLUDED_MAX 256

struct Privacy {
    int is_paused; /* atomic */
    GMutex turn;   /* held for a whole change, which waits for the disk */
    GMutex lock;
    GStrv excluded; /* replaced under both */
};

Privacy *privacy_new(void)
{
    Privacy *privacy = g_new0(Privacy, 1);
    privacy->excluded = g_new0(char *, 1);
    g_mutex_init(&privacy->turn);
    g_mutex_init(&privacy->lock);
    return privacy;
}

void privacy_free(Privacy *privacy)
{
    g_mutex_clear(&privacy->turn);
    g_mutex_clear(&privacy->lock);
    g_strfreev(privacy->excluded);
    g_free(privacy);
}

static void replace_excluded(Privacy *privacy, GVariant *list)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&privacy->lock);
    g_strfreev(privacy->excluded);
    privacy->excluded = g_variant_dup_bytestring_array(list, NULL);
}

static GVariant *read_excluded(Hoard *hoard)
{
    g_autoptr(DbRows) rows = db_query(hoard->db, "setting", "t", "excluded");
    gsize length = 0;
    const void *data = db_next(rows) ? db_blob(rows, 0, &length) : NULL;
    g_autoptr(GBytes) bytes = g_bytes_new(data, length);
    return g_variant_ref_sink(
        g_variant_new_from_bytes(G_VARIANT_TYPE_BYTESTRING_ARRAY, bytes, FALSE));
}

void privacy_load(Privacy *privacy, Hoard *hoard)
{
    hoard_begin(hoard);
    g_atomic_int_set(&privacy->is_paused, hoard_setting(hoard, "paused", FALSE) != 0);
    g_autoptr(GVariant) list = read_excluded(hoard);
    hoard_commit(hoard, 0);
    replace_excluded(privacy, list);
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

gboolean privacy_set_paused(Privacy *privacy, Hoard *hoard, gboolean is_paused, GError **error)
{
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&privacy->turn);
    /* A full disk must not keep anybody from pausing. */
    g_atomic_int_set(&privacy->is_paused, is_paused);
    hoard_begin(hoard);
    db_run(hoard->db, "set-setting", "td", "paused", is_paused);
    return hoard_commit_durably(hoard, error);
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

gboolean privacy_set_excluded(Privacy *privacy, Hoard *hoard, const char *folder,
                              gboolean is_excluded, GError **error)
{
    g_autoptr(GMutexLocker) turn = g_mutex_locker_new(&privacy->turn);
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
    hoard_begin(hoard);
    db_run(hoard->db, "set-setting", "tb", "excluded", bytes);
    if (!hoard_commit_durably(hoard, error))
        return FALSE;
    replace_excluded(privacy, list);
    return TRUE;
}

gboolean privacy_censor(Privacy *privacy, Access *access)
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
