#include "learn/candidates/candidates.h"

#define LISTED_MAX 200000
#define BLOCK_CANDIDATES 512

/* For a file that comes too late for the forecast, or is local. */
#define LOG_ODDS_UNKNOWN (-20)

/* How long the catalog may go on listing a file that was seen to be deleted. */
#define CATALOG_LAG_US (10 * G_TIME_SPAN_MINUTE)

typedef struct {
    Candidates *candidates;
    GPtrArray *found; /* may be NULL */
    Folder *folder;
    guint limit; /* of all candidates */
} Listing;

static Candidate *add(Candidates *candidates, const CatalogEntry *entry)
{
    GPtrArray *blocks = candidates->plan->blocks;
    guint slot = candidates->all->len % BLOCK_CANDIDATES;
    if (slot == 0)
        g_ptr_array_add(blocks, g_new(Candidate, BLOCK_CANDIDATES));
    Candidate *candidate = (Candidate *)blocks->pdata[blocks->len - 1] + slot;
    char *path = g_string_chunk_insert(candidates->plan->paths, entry->path);
    *candidate = (Candidate){.modified_us = entry->modified_us, .log_odds = LOG_ODDS_UNKNOWN};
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

static Candidate *intern(Candidates *candidates, const CatalogEntry *entry)
{
    Candidate *candidate = g_hash_table_lookup(candidates->by_path, entry->path);
    return candidate != NULL ? candidate : add(candidates, entry);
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
    Candidate *candidate = add(candidates, &entry);
    candidate->usage = &record->usage;
    if (!entry.is_local && record->last_used_us <= candidates->request->now_us)
        candidates->latest_us = MAX(candidates->latest_us, record->last_used_us);
    candidate->file.last_used_us = record->last_used_us;
    candidate->expected_use =
        files_expected_use(record, candidates->request->now_us, &candidates->model->params);
    candidate->near = candidate->folder = folders_note_file(candidates->folders, record->path);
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
            candidate->near = candidate->folder;
            candidate->place = candidates->used->len;
            g_ptr_array_add(candidates->used, candidate);
        }
    }
}

Candidates *candidates_new(const Model *model, const PlanRequest *request, Plan *plan)
{
    Candidates *candidates = g_new(Candidates, 1);
    *candidates = (Candidates){
        .model = model,
        .request = request,
        .plan = plan,
        .folders = folders_new(request->catalog),
        .all = g_ptr_array_new(),
        .by_path = g_hash_table_new(names_hash, g_str_equal),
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
    Listing listing = {.candidates = candidates, .found = found};
    CatalogEntry entry;
    if (catalog->find(catalog, path, &entry) && !entry.is_folder) {
        entry.path = path;
        add_any(&entry, &listing);
    } else {
        catalog->list(catalog, path, TRUE, add_any, &listing);
    }
}

static gboolean is_lasting(const Candidates *candidates, const CatalogEntry *entry)
{
    const Files *files = &candidates->model->files;
    FileId id = files->deleted > 0 ? files_find(files, entry->path) : FILE_NONE;
    return !names_is_temporary(entry->path) &&
           (id == FILE_NONE || !is_just_deleted(candidates, files_get(files, id), entry));
}

static gboolean add_lasting(const CatalogEntry *entry, gpointer user_data)
{
    Listing *listing = user_data;
    Candidates *candidates = listing->candidates;
    if (entry->is_folder)
        return TRUE;
    Candidate *candidate = g_hash_table_lookup(candidates->by_path, entry->path);
    if (candidate == NULL && is_lasting(candidates, entry)) {
        candidate = add(candidates, entry);
        candidate->near = listing->folder;
    }
    if (candidate != NULL && listing->found != NULL)
        g_ptr_array_add(listing->found, candidate);
    return candidates->all->len < listing->limit;
}

static void list(Listing *listing, gboolean recursive)
{
    Catalog *catalog = listing->candidates->request->catalog;
    catalog->list(catalog, listing->folder->path, recursive, add_lasting, listing);
}

void candidates_list(Candidates *candidates, const Folder *folder, gboolean recursive,
                     GPtrArray *found)
{
    list(&(Listing){candidates, found, (Folder *)folder, candidates->all->len + LISTED_MAX},
         recursive);
}

guint candidates_add_listed(Candidates *candidates, Folder *folder, gboolean recursive, guint limit)
{
    guint before = candidates->all->len;
    list(&(Listing){candidates, NULL, folder, before + limit}, recursive);
    return candidates->all->len - before;
}

void candidates_list_newest(Candidates *candidates, guint limit, GPtrArray *found)
{
    Catalog *catalog = candidates->request->catalog;
    if (catalog->list_newest != NULL)
        catalog->list_newest(catalog, limit, add_lasting,
                             &(Listing){candidates, found, NULL, G_MAXUINT});
}

Folder *candidates_area(Candidates *candidates, Folder *folder)
{
    Folder *top = folders_project_top(candidates->folders, folder);
    while (top == NULL && folder->depth > 1)
        folder = folder->parent;
    return top != NULL ? top : folder;
}
