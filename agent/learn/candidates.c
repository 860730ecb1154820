#include "learn/candidates.h"

#define LISTED_MAX 200000

/* How long the catalog may go on listing a file that was seen to be deleted. */
#define CATALOG_LAG_US (10 * G_TIME_SPAN_MINUTE)

typedef struct {
    Candidates *candidates;
    GPtrArray *found;
} Listing;

static Candidate *intern(Candidates *candidates, const CatalogEntry *entry)
{
    Candidate *candidate = g_hash_table_lookup(candidates->by_path, entry->path);
    if (candidate != NULL)
        return candidate;
    char *path = g_string_chunk_insert(candidates->paths, entry->path);
    candidate = g_new0(Candidate, 1);
    candidate->file = (PlanFile){
        .path = path,
        .size = entry->size,
        .key = entry->key,
        .reason = PLAN_REASON_LIKELY,
        .is_hoarded = entry->is_hoarded,
        .is_local = entry->is_local,
    };
    g_hash_table_insert(candidates->by_path, path, candidate);
    g_ptr_array_add(candidates->all, candidate);
    return candidate;
}

static gboolean is_just_deleted(const Candidates *candidates, const FileRecord *record,
                                const CatalogEntry *entry)
{
    return record->deletion != 0 && entry->modified_us <= record->last_used_us &&
           candidates->request->now_us - record->last_used_us < CATALOG_LAG_US;
}

static Candidate *find_used(Candidates *candidates, const FileRecord *record)
{
    Catalog *catalog = candidates->request->catalog;
    CatalogEntry entry;
    if (record->path == NULL || !catalog->find(catalog, record->path, &entry) || entry.is_folder ||
        is_just_deleted(candidates, record, &entry))
        return NULL;
    entry.path = record->path;
    Candidate *candidate = intern(candidates, &entry);
    candidate->file.last_used_us = record->last_used_us;
    candidate->expected_use =
        files_expected_use(record, candidates->request->now_us, &candidates->model->params);
    candidate->folder = folders_note_file(candidates->folders, record->path);
    candidate->place = candidates->used->len;
    return candidate;
}

static void add_missed(Candidates *candidates)
{
    const char *const *misses = candidates->request->misses;
    for (; misses != NULL && *misses != NULL; misses++)
        candidates_expand(candidates, *misses, candidates->missed);
    for (guint i = 0; i < candidates->missed->len; i++) {
        Candidate *candidate = candidates->missed->pdata[i];
        candidate->is_missed = TRUE;
        candidate->expected_use = MAX(candidate->expected_use, 1);
        if (candidate->folder == NULL) {
            candidate->folder = folders_note_file(candidates->folders, candidate->file.path);
            candidate->place = candidates->used->len;
            g_ptr_array_add(candidates->used, candidate);
        }
    }
}

Candidates *candidates_new(const Model *model, const PlanRequest *request, GStringChunk *paths)
{
    Candidates *candidates = g_new(Candidates, 1);
    *candidates = (Candidates){
        .model = model,
        .request = request,
        .paths = paths,
        .folders = folders_new(request->catalog),
        .all = g_ptr_array_new(),
        .by_path = g_hash_table_new(g_str_hash, g_str_equal),
        .used = g_ptr_array_new(),
        .missed = g_ptr_array_new(),
    };
    for (FileId id = 0; id < model->rows->len; id++)
        g_ptr_array_add(candidates->used, find_used(candidates, files_get(&model->files, id)));
    add_missed(candidates);
    return candidates;
}

void candidates_free(Candidates *candidates)
{
    folders_free(candidates->folders);
    g_ptr_array_unref(candidates->all);
    g_hash_table_unref(candidates->by_path);
    g_ptr_array_unref(candidates->used);
    g_ptr_array_unref(candidates->missed);
    g_free(candidates);
}

static gboolean add_any(const CatalogEntry *entry, gpointer user_data)
{
    Listing *listing = user_data;
    if (!entry->is_folder)
        g_ptr_array_add(listing->found, intern(listing->candidates, entry));
    return TRUE;
}

void candidates_expand(Candidates *candidates, const char *path, GPtrArray *found)
{
    Catalog *catalog = candidates->request->catalog;
    Listing listing = {candidates, found};
    CatalogEntry entry;
    if (catalog->find(catalog, path, &entry) && !entry.is_folder) {
        entry.path = path;
        add_any(&entry, &listing);
    } else {
        catalog->list(catalog, path, TRUE, add_any, &listing);
    }
}

static gboolean add_lasting(const CatalogEntry *entry, gpointer user_data)
{
    Listing *listing = user_data;
    const Files *files = &listing->candidates->model->files;
    FileId id = files_find(files, entry->path);
    if (id != FILE_NONE && is_just_deleted(listing->candidates, files_get(files, id), entry))
        return TRUE;
    if (!names_is_temporary(entry->path))
        add_any(entry, listing);
    return listing->found->len < LISTED_MAX;
}

void candidates_list(Candidates *candidates, const Folder *folder, gboolean recursive,
                     GPtrArray *found)
{
    Catalog *catalog = candidates->request->catalog;
    catalog->list(catalog, folder->path, recursive, add_lasting, &(Listing){candidates, found});
}
