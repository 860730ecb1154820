#include "hoard/index/catalog.h"

#include "base/path.h"
#include "hoard/index/listings.h"
#include "hoard/index/transaction.h"

typedef struct {
    Catalog catalog;
    Hoard *hoard;
    GPtrArray *locations;
    GStrv delegated; /* folders that other tools fill */
    GStrv watched;
    Listings *listings;
    Result result;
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
    g_auto(Transaction) transaction = transaction_begin(self->hoard);
    DbRows *row = db_query(self->hoard->db, "delegated-at", "s", path);
    gboolean is_found = db_next(row);
    if (is_found)
        *entry = describe_delegated(row, path);
    db_rows_finish(row);
    self->result = transaction_end(&transaction, self->result);
    return is_found;
}

static gboolean find(Catalog *catalog, const char *path, CatalogEntry *entry)
{
    IndexCatalog *self = (IndexCatalog *)catalog;
    const Location *location = location_of(self, path);
    if (location != NULL)
        return listings_find(self->listings, location, path, entry);
    return find_delegated(self, path, entry) ||
           (root_of(catalog, path) != NULL && describe_local(self, path, entry));
}

static void entry_clear(gpointer entry)
{
    g_free((char *)((CatalogEntry *)entry)->path);
}

static void read_delegated(IndexCatalog *self, const char *folder, GArray *entries)
{
    g_auto(Transaction) transaction = transaction_begin(self->hoard);
    DbRows *rows = db_query(self->hoard->db, "delegated-in", "s", folder);
    while (db_next(rows)) {
        CatalogEntry entry = describe_delegated(rows, g_strdup(db_string(rows, 0)));
        g_array_append_val(entries, entry);
    }
    db_rows_finish(rows);
    self->result = transaction_end(&transaction, self->result);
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

static gboolean visit_local(IndexCatalog *self, const char *folder, gboolean recursive,
                            CatalogFunc func, gpointer user_data)
{
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(CatalogEntry));
    g_array_set_clear_func(entries, entry_clear);
    if (folder_holding(self->delegated, folder) != NULL)
        read_delegated(self, folder, entries);
    read_local(self, folder, entries);

    for (guint i = 0; i < entries->len; i++) {
        const CatalogEntry *entry = &g_array_index(entries, CatalogEntry, i);
        if (!(recursive && entry->is_folder ? visit_local(self, entry->path, TRUE, func, user_data)
                                            : func(entry, user_data)))
            return FALSE;
    }
    return TRUE;
}

static void list(Catalog *catalog, const char *folder, gboolean recursive, CatalogFunc func,
                 gpointer user_data)
{
    IndexCatalog *self = (IndexCatalog *)catalog;
    const Location *location = location_of(self, folder);
    if (location != NULL)
        listings_visit(self->listings, location, folder, recursive, func, user_data);
    else if (root_of(catalog, folder) != NULL)
        visit_local(self, folder, recursive, func, user_data);
}

static void list_newest(Catalog *catalog, guint limit, CatalogFunc func, gpointer user_data)
{
    listings_visit_newest(((IndexCatalog *)catalog)->listings, limit, func, user_data);
}

Catalog *index_catalog_new(Hoard *hoard)
{
    IndexCatalog *self = g_new0(IndexCatalog, 1);
    self->catalog =
        (Catalog){.find = find, .list = list, .root_of = root_of, .list_newest = list_newest};
    self->hoard = hoard;
    self->locations = locations_list(hoard);
    self->listings = listings_new(hoard);
    g_auto(Transaction) transaction = transaction_begin(hoard);
    self->delegated = hoard_collect_strings(db_query(hoard->db, "delegate-folders", ""));
    self->watched = hoard_collect_strings(db_query(hoard->db, "watched", ""));
    self->result = transaction_end(&transaction, self->result);
    return &self->catalog;
}

Result index_catalog_free(Catalog *catalog)
{
    g_autofree IndexCatalog *self = (IndexCatalog *)catalog;
    g_ptr_array_unref(self->locations);
    g_strfreev(self->delegated);
    g_strfreev(self->watched);
    RETURN_UNLESS_OK(listings_free(self->listings));
    return self->result;
}
