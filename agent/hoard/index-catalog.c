#include "hoard/index-catalog.h"

#include <string.h>

#include "base/path.h"
#include "hoard/location.h"

typedef struct {
    Catalog catalog;
    Hoard *hoard;
    GPtrArray *locations;
    GStrv delegated; /* folders that other tools fill */
    GStrv watched;
    GHashTable *folders; /* path → node id, or 0 if there is none */
    int error;
} IndexCatalog;

static Location *location_of(const IndexCatalog *self, const char *path)
{
    for (guint i = 0; i < self->locations->len; i++) {
        Location *location = self->locations->pdata[i];
        if (path_below(path, location->source_path) != NULL)
            return location;
    }
    return NULL;
}

static const char *folder_holding(GStrv folders, const char *path)
{
    for (; *folders != NULL; folders++) {
        if (path_below(path, *folders) != NULL)
            return *folders;
    }
    return NULL;
}

static const char *root_of(Catalog *catalog, const char *path)
{
    const IndexCatalog *self = (IndexCatalog *)catalog;
    const Location *location = location_of(self, path);
    if (location != NULL)
        return location->source_path;
    const char *folder = folder_holding(self->delegated, path);
    return folder != NULL ? folder : folder_holding(self->watched, path);
}

static void unlock(IndexCatalog *self)
{
    self->error = hoard_commit(self->hoard, self->error);
}

static gboolean describe_node(const Node *node, const char *path, CatalogEntry *entry)
{
    *entry = (CatalogEntry){
        .path = path,
        .size = node->newer_size != NODE_IS_CURRENT ? node->newer_size : node->facts.size,
        .modified_us = node->facts.mtime_ns / 1000,
        .key = node->id,
        .is_folder = S_ISDIR(node->facts.mode),
        .is_hoarded = node->copy != COPY_NONE || !node_is_on_source(node),
    };
    return entry->is_folder || S_ISREG(node->facts.mode);
}

/* git-annex's repository is the way to the files, and does not make them all one project. */
static gboolean is_in_repository(const IndexCatalog *self, const char *path)
{
    const char *folder = folder_holding(self->delegated, path);
    return folder != NULL && path_below(path_below(path, folder), ".git") != NULL;
}

static gboolean describe_local(const IndexCatalog *self, const char *path, CatalogEntry *entry)
{
    struct stat status;
    if (is_in_repository(self, path) || lstat(path, &status) != 0)
        return FALSE;
    *entry = (CatalogEntry){
        .path = path,
        .size = S_ISREG(status.st_mode) ? status.st_size : 0,
        .modified_us = status.st_mtime * G_TIME_SPAN_SECOND,
        .is_folder = S_ISDIR(status.st_mode),
        .is_hoarded = TRUE,
        .is_local = TRUE,
    };
    return entry->is_folder || S_ISREG(status.st_mode);
}

static CatalogEntry describe_delegated(DbRows *row, const char *path)
{
    return (CatalogEntry){
        .path = path,
        .key = -db_int(row, 1),
        .is_folder = db_int(row, 2) != 0,
        .size = db_int(row, 3),
        .is_hoarded = db_int(row, 4) != 0,
    };
}

static gboolean find_delegated(IndexCatalog *self, const char *path, CatalogEntry *entry)
{
    if (folder_holding(self->delegated, path) == NULL)
        return FALSE;
    hoard_begin(self->hoard);
    DbRows *row = db_query(self->hoard->db, "delegated-at", "s", path);
    gboolean is_found = db_next(row);
    if (is_found)
        *entry = describe_delegated(row, path);
    db_rows_finish(row);
    unlock(self);
    return is_found;
}

/* Locked. */
static gint64 find_folder(IndexCatalog *self, const Location *location, const char *path)
{
    gpointer id = NULL;
    if (!g_hash_table_lookup_extended(self->folders, path, NULL, &id)) {
        Node node;
        const char *below = path_below(path, location->source_path);
        id = node_load_path(self->hoard, location->root, below, &node) ? ID_KEY(node.id) : NULL;
        g_hash_table_insert(self->folders, g_strdup(path), id);
    }
    return KEY_ID(id);
}

static gboolean find(Catalog *catalog, const char *path, CatalogEntry *entry)
{
    IndexCatalog *self = (IndexCatalog *)catalog;
    const Location *location = location_of(self, path);
    if (location == NULL)
        return find_delegated(self, path, entry) ||
               (root_of(catalog, path) != NULL && describe_local(self, path, entry));

    g_autofree char *folder = g_path_get_dirname(path);
    Node node;
    hoard_begin(self->hoard);
    gboolean is_found = g_str_equal(path, location->source_path)
                            ? node_load(self->hoard, location->root, &node)
                            : node_load_at(self->hoard, find_folder(self, location, folder),
                                           strrchr(path, '/') + 1, &node);
    unlock(self);
    return is_found && describe_node(&node, path, entry);
}

static void entry_clear(gpointer entry)
{
    g_free((char *)((CatalogEntry *)entry)->path);
}

static void read_indexed(IndexCatalog *self, const Location *location, const char *folder,
                         GArray *entries)
{
    hoard_begin(self->hoard);
    gint64 id = find_folder(self, location, folder);
    DbRows *rows = db_query(self->hoard->db, "children", "i", id);
    for (Node node; node_next(rows, &node);) {
        CatalogEntry entry;
        if (!describe_node(&node, NULL, &entry))
            continue;
        entry.path = path_join(folder, node.place.name);
        g_array_append_val(entries, entry);
    }
    db_rows_finish(rows);
    unlock(self);
}

static void read_delegated(IndexCatalog *self, const char *folder, GArray *entries)
{
    hoard_begin(self->hoard);
    DbRows *rows = db_query(self->hoard->db, "delegated-in", "s", folder);
    while (db_next(rows)) {
        CatalogEntry entry = describe_delegated(rows, g_strdup(db_string(rows, 0)));
        g_array_append_val(entries, entry);
    }
    db_rows_finish(rows);
    unlock(self);
}

/* Sources and views are passed over unseen, since looking at one could hang. */
static gboolean is_looked_after(const IndexCatalog *self, const char *path)
{
    for (guint i = 0; i < self->locations->len; i++) {
        const Location *location = self->locations->pdata[i];
        if (g_str_equal(path, location->source_path) || g_str_equal(path, location->view_path))
            return TRUE;
    }
    return FALSE;
}

/* Adds what `entries` does not have yet. */
static void read_local(const IndexCatalog *self, const char *folder, GArray *entries)
{
    g_autoptr(GHashTable) known = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < entries->len; i++)
        g_hash_table_add(known, (char *)g_array_index(entries, CatalogEntry, i).path);
    g_autoptr(OwnUse) use = own_use_begin(self->hoard->own_uses, folder, OWN_USE_READ);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *name = NULL; listing != NULL && (name = g_dir_read_name(listing)) != NULL;) {
        g_autofree char *path = path_join(folder, name);
        CatalogEntry entry;
        if (!g_hash_table_contains(known, path) && !is_looked_after(self, path) &&
            describe_local(self, path, &entry)) {
            entry.path = g_steal_pointer(&path);
            g_array_append_val(entries, entry);
        }
    }
}

static gboolean visit(IndexCatalog *self, const char *folder, gboolean recursive, CatalogFunc func,
                      gpointer user_data)
{
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(CatalogEntry));
    g_array_set_clear_func(entries, entry_clear);
    const Location *location = location_of(self, folder);
    if (location != NULL)
        read_indexed(self, location, folder, entries);
    else if (folder_holding(self->delegated, folder) != NULL)
        read_delegated(self, folder, entries);
    if (location == NULL && root_of(&self->catalog, folder) != NULL)
        read_local(self, folder, entries);

    for (guint i = 0; i < entries->len; i++) {
        const CatalogEntry *entry = &g_array_index(entries, CatalogEntry, i);
        if (!(recursive && entry->is_folder ? visit(self, entry->path, TRUE, func, user_data)
                                            : func(entry, user_data)))
            return FALSE;
    }
    return TRUE;
}

static void list(Catalog *catalog, const char *folder, gboolean recursive, CatalogFunc func,
                 gpointer user_data)
{
    visit((IndexCatalog *)catalog, folder, recursive, func, user_data);
}

static void list_newest(Catalog *catalog, guint limit, CatalogFunc func, gpointer user_data)
{
    IndexCatalog *self = (IndexCatalog *)catalog;
    Hoard *hoard = self->hoard;
    hoard_begin(hoard);
    g_autoptr(GArray) ids = hoard_collect_ids(db_query(hoard->db, "newest-files", "d", (int)limit));
    unlock(self);
    for (guint i = 0; i < ids->len; i++) {
        Node node;
        hoard_begin(hoard);
        Location *location = node_load(hoard, g_array_index(ids, gint64, i), &node)
                                 ? location_by_id(hoard, node.location)
                                 : NULL;
        g_autofree char *path = location != NULL ? location_path_of(location, &node) : NULL;
        unlock(self);
        CatalogEntry entry;
        if (path != NULL && describe_node(&node, path, &entry) && !func(&entry, user_data))
            return;
    }
}

Catalog *index_catalog_new(Hoard *hoard)
{
    IndexCatalog *self = g_new0(IndexCatalog, 1);
    self->catalog =
        (Catalog){.find = find, .list = list, .root_of = root_of, .list_newest = list_newest};
    self->hoard = hoard;
    self->locations = locations_list(hoard);
    self->folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    hoard_begin(hoard);
    self->delegated = hoard_collect_strings(db_query(hoard->db, "delegate-folders", ""));
    self->watched = hoard_collect_strings(db_query(hoard->db, "watched", ""));
    unlock(self);
    return &self->catalog;
}

int index_catalog_free(Catalog *catalog)
{
    g_autofree IndexCatalog *self = (IndexCatalog *)catalog;
    g_ptr_array_unref(self->locations);
    g_strfreev(self->delegated);
    g_strfreev(self->watched);
    g_hash_table_unref(self->folders);
    return self->error;
}
