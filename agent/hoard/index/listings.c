#include "hoard/index/listings.h"

#include <stdlib.h>
#include <string.h>

#include "base/path.h"
#include "hoard/index/transaction.h"

/* About a millisecond under the lock. */
#define SLICE_ROWS 1024

/* A mutex goes to whoever asks first, and a thread that waits for it must first wake up. */
#define SLICE_PAUSE_US 50

/* About 10 MB. Past that, folders are read again each time. */
#define MOST_KEPT_ENTRIES 131072

/* The entries of one folder in the order of their names, which stand in for their paths. */
typedef struct {
    GArray *entries;
    GStringChunk *names;
} Listing;

typedef struct {
    gint64 id; /* 0 if there is no such folder */
    gboolean was_read;
    Listing *kept;
} IndexedFolder;

typedef struct {
    gint64 id;
    gint64 mtime_ns;
} Dated;

struct Listings {
    Hoard *hoard;
    GHashTable *folders; /* path → IndexedFolder */
    guint kept_entries;
    Result result;
};

static void listing_free(Listing *listing)
{
    g_array_unref(listing->entries);
    g_string_chunk_free(listing->names);
    g_free(listing);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Listing, listing_free)

static void folder_free(gpointer data)
{
    IndexedFolder *folder = data;
    g_clear_pointer(&folder->kept, listing_free);
    g_free(folder);
}

Listings *listings_new(Hoard *hoard)
{
    Listings *listings = g_new0(Listings, 1);
    listings->hoard = hoard;
    listings->folders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, folder_free);
    return listings;
}

Result listings_free(Listings *listings)
{
    Result result = listings->result;
    g_hash_table_unref(listings->folders);
    g_free(listings);
    return result;
}

static void finish(Listings *listings, Transaction *transaction, DbRows *rows)
{
    db_rows_finish(rows);
    listings->result = transaction_end(transaction, listings->result);
}

static CatalogEntry describe_row(DbRows *row, const char *path)
{
    return (CatalogEntry){
        .path = path,
        .key = db_int(row, 1),
        .is_folder = db_int(row, 2) != 0,
        .size = db_int(row, 3),
        .is_hoarded = db_int(row, 4) != 0,
        .modified_us = db_int(row, 5),
    };
}

static gboolean read_entry(Listings *listings, gint64 folder, const char *name, CatalogEntry *entry)
{
    g_auto(Transaction) transaction = transaction_begin(listings->hoard);
    DbRows *row = db_query(listings->hoard->db, "entries-from", "isd", folder, name, 1);
    gboolean is_found = db_next(row) && g_str_equal(db_string(row, 0), name);
    if (is_found)
        *entry = describe_row(row, name);
    finish(listings, &transaction, row);
    return is_found;
}

static Listing *read_listing(Listings *listings, gint64 folder)
{
    Listing *listing = g_new(Listing, 1);
    GArray *entries = listing->entries = g_array_new(FALSE, FALSE, sizeof(CatalogEntry));
    listing->names = g_string_chunk_new(NAME_MAX + 1);
    for (const char *from = "";; g_usleep(SLICE_PAUSE_US)) {
        guint end = entries->len + SLICE_ROWS;
        g_auto(Transaction) transaction = transaction_begin(listings->hoard);
        DbRows *rows =
            db_query(listings->hoard->db, "entries-from", "isd", folder, from, SLICE_ROWS + 1);
        for (from = NULL; from == NULL && db_next(rows);) {
            CatalogEntry entry =
                describe_row(rows, g_string_chunk_insert(listing->names, db_string(rows, 0)));
            if (entries->len < end)
                g_array_append_val(entries, entry);
            else
                from = entry.path;
        }
        finish(listings, &transaction, rows);
        if (from == NULL)
            return listing;
    }
}

/* Returns the listing only if there was no room to keep it. */
static Listing *read_and_keep(Listings *listings, IndexedFolder *folder)
{
    Listing *listing = read_listing(listings, folder->id);
    folder->was_read = TRUE;
    if (listings->kept_entries + listing->entries->len > MOST_KEPT_ENTRIES)
        return listing;
    listings->kept_entries += listing->entries->len;
    folder->kept = listing;
    return NULL;
}

static IndexedFolder *find_folder(Listings *listings, const Location *location, const char *path)
{
    IndexedFolder *folder = g_hash_table_lookup(listings->folders, path);
    if (folder != NULL)
        return folder;
    CatalogEntry entry;
    folder = g_new0(IndexedFolder, 1);
    if (listings_find(listings, location, path, &entry) && entry.is_folder)
        folder->id = entry.key;
    g_hash_table_insert(listings->folders, g_strdup(path), folder);
    return folder;
}

static int compare_name(const void *name, const void *entry)
{
    return strcmp(name, ((const CatalogEntry *)entry)->path);
}

static gboolean search(const Listing *listing, const char *name, CatalogEntry *entry)
{
    const GArray *entries = listing->entries;
    const CatalogEntry *found =
        entries->len > 0 ? bsearch(name, entries->data, entries->len, sizeof *entry, compare_name)
                         : NULL;
    if (found != NULL)
        *entry = *found;
    return found != NULL;
}

gboolean listings_find(Listings *listings, const Location *location, const char *path,
                       CatalogEntry *entry)
{
    if (strlen(path) <= strlen(location->source_path)) {
        *entry = (CatalogEntry){.path = path, .key = location->root, .is_folder = TRUE};
        return TRUE;
    }
    g_autofree char *above = g_path_get_dirname(path);
    const char *name = strrchr(path, '/') + 1;
    IndexedFolder *folder = find_folder(listings, location, above);
    if (folder->id == 0)
        return FALSE;
    gboolean is_worth_reading =
        !folder->was_read && listings->kept_entries + SLICE_ROWS <= MOST_KEPT_ENTRIES;
    g_autoptr(Listing) passing = is_worth_reading ? read_and_keep(listings, folder) : NULL;
    gboolean is_found = folder->kept != NULL ? search(folder->kept, name, entry)
                                             : read_entry(listings, folder->id, name, entry);
    entry->path = path;
    return is_found;
}

typedef struct {
    Listings *listings;
    GString *path; /* of the entry at hand */
    gboolean recursive;
    CatalogFunc func;
    gpointer user_data;
} Visit;

static gboolean visit_listing(Visit *visit, const Listing *listing);

static gboolean visit_subfolder(Visit *visit, gint64 id)
{
    const IndexedFolder *folder = g_hash_table_lookup(visit->listings->folders, visit->path->str);
    if (folder != NULL && folder->kept != NULL)
        return visit_listing(visit, folder->kept);
    g_autoptr(Listing) listing = read_listing(visit->listings, id);
    return visit_listing(visit, listing);
}

static gboolean visit_listing(Visit *visit, const Listing *listing)
{
    if (!g_str_has_suffix(visit->path->str, "/"))
        g_string_append_c(visit->path, '/');
    gsize length = visit->path->len;
    for (guint i = 0; i < listing->entries->len; i++) {
        CatalogEntry entry = g_array_index(listing->entries, CatalogEntry, i);
        entry.path = g_string_append(g_string_truncate(visit->path, length), entry.path)->str;
        if (!(visit->recursive && entry.is_folder ? visit_subfolder(visit, entry.key)
                                                  : visit->func(&entry, visit->user_data)))
            return FALSE;
    }
    return TRUE;
}

void listings_visit(Listings *listings, const Location *location, const char *folder,
                    gboolean recursive, CatalogFunc func, gpointer user_data)
{
    IndexedFolder *indexed = find_folder(listings, location, folder);
    if (indexed->id == 0)
        return;
    g_autoptr(Listing) passing = indexed->kept == NULL ? read_and_keep(listings, indexed) : NULL;
    g_autoptr(GString) path = g_string_new(folder);
    visit_listing(&(Visit){listings, path, recursive, func, user_data},
                  passing != NULL ? passing : indexed->kept);
}

static int compare_newest_first(gconstpointer first, gconstpointer second)
{
    const Dated *a = first, *b = second;
    return (a->mtime_ns < b->mtime_ns) - (a->mtime_ns > b->mtime_ns);
}

static void keep_newest(GArray *files, guint limit)
{
    g_array_sort(files, compare_newest_first);
    g_array_set_size(files, MIN(files->len, limit));
}

/* An index by time would tax every write for the sake of the first few plans. */
static GArray *scan_for_newest(Listings *listings, guint limit)
{
    GArray *files = g_array_new(FALSE, FALSE, sizeof(Dated));
    gint64 too_old = G_MININT64;
    gint64 last_id = 0;
    for (guint count = SLICE_ROWS; limit > 0 && count == SLICE_ROWS; g_usleep(SLICE_PAUSE_US)) {
        g_auto(Transaction) transaction = transaction_begin(listings->hoard);
        DbRows *rows = db_query(listings->hoard->db, "file-times-after", "id", last_id, SLICE_ROWS);
        for (count = 0; db_next(rows); count++) {
            Dated file = {db_int(rows, 0), db_int(rows, 1)};
            last_id = file.id;
            if (file.mtime_ns > too_old)
                g_array_append_val(files, file);
        }
        finish(listings, &transaction, rows);
        if (files->len / 2 >= limit) {
            keep_newest(files, limit);
            too_old = g_array_index(files, Dated, limit - 1).mtime_ns;
        }
    }
    keep_newest(files, limit);
    return files;
}

void listings_visit_newest(Listings *listings, guint limit, CatalogFunc func, gpointer user_data)
{
    Hoard *hoard = listings->hoard;
    g_autoptr(GArray) files = scan_for_newest(listings, limit);
    for (guint i = 0; i < files->len; i++) {
        Node node;
        g_auto(Transaction) transaction = transaction_begin(hoard);
        Location *location = node_load(hoard, g_array_index(files, Dated, i).id, &node)
                                 ? location_by_id(hoard, node.location)
                                 : NULL;
        g_autofree char *path = location != NULL ? location_path_of(location, &node) : NULL;
        listings->result = transaction_end(&transaction, listings->result);
        CatalogEntry entry;
        if (path == NULL || !read_entry(listings, node.place.parent, node.place.name, &entry))
            continue;
        entry.path = path;
        if (!func(&entry, user_data))
            return;
    }
}
