#include "service/features/investigation/hoard-reader.h"

#include <fcntl.h>

#include "base/fd.h"
#include "base/log.h"
#include "base/path.h"
#include "hoard/index/catalog.h"
#include "hoard/local/files.h"
#include "hoard/top/runtime.h"
#include "learn/common/names.h"
#include "service/core/errors.h"
#include "source/calls/reads.h"

/* Where a file's bytes can be had. */
typedef struct {
    Location *location;
    char *on_source; /* below the root; NULL if the source does not have it */
    char *copy;
    gboolean is_unsent;
} ContentPlace;

static void content_place_clear(ContentPlace *where)
{
    g_clear_pointer(&where->location, location_unref);
    g_free(where->on_source);
    g_free(where->copy);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ContentPlace, content_place_clear)

/* A failure interrupts the inquiry, which is then made again later. */
static gboolean locate(HoardReader *self, const char *path, ContentPlace *where)
{
    Hoard *hoard = self->hoard;
    const char *below = NULL;
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    Location *location = location_by_source_path(hoard, path, &below);
    if (location != NULL && node_load_path(hoard, location->root, below, &node)) {
        where->on_source = node_source_path(hoard, &node);
        where->is_unsent = node.copy == COPY_UNSENT;
        if (where->is_unsent || (node.copy == COPY_HOARDED && node.newer_size == NODE_IS_CURRENT))
            where->copy = local_content_path(location, &node);
    } else {
        where->on_source = g_strdup(below);
    }
    where->location = location != NULL ? location_ref(location) : NULL;
    gboolean is_read = commit_or_log(&transaction, "finding a file to investigate");
    self->site.is_interrupted |= !is_read;
    return is_read;
}

static const char *root_of(Site *site, const char *path)
{
    Catalog *catalog = ((HoardReader *)site)->catalog;
    return catalog->root_of(catalog, path);
}

static char *leave_view(Site *site, const char *path)
{
    const GPtrArray *locations = ((HoardReader *)site)->locations;
    for (guint i = 0; i < locations->len; i++) {
        const Location *location = locations->pdata[i];
        const char *below = path_below(path, location->view_path);
        if (below != NULL)
            return path_join(location->source_path, below);
    }
    return NULL;
}

static Waiter waiter_for(const HoardReader *self)
{
    return (Waiter){.is_person = TRUE, .cancellable = self->cancellable};
}

static EntryKind look(Site *site, const char *path);

static GHashTable *list_source(HoardReader *self, const char *folder)
{
    GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_auto(ContentPlace) where = {0};
    g_autoptr(GPtrArray) entries = NULL;
    Waiter waiter = waiter_for(self);
    if (!locate(self, folder, &where) || where.location == NULL || where.on_source == NULL ||
        look(&self->site, folder) != ENTRY_FOLDER ||
        !result_is_ok(source_list(runtime_of(where.location)->remote->source, where.on_source,
                                  &waiter, &entries)))
        return names;
    for (guint i = 0; i < entries->len; i++) {
        const SourceEntry *entry = entries->pdata[i];
        if (S_ISREG(entry->facts.mode) || S_ISDIR(entry->facts.mode))
            g_hash_table_insert(
                names, g_strdup(entry->name),
                GINT_TO_POINTER(S_ISDIR(entry->facts.mode) ? ENTRY_FOLDER : ENTRY_FILE));
    }
    return names;
}

static EntryKind look(Site *site, const char *path)
{
    HoardReader *self = (HoardReader *)site;
    CatalogEntry entry;
    if (self->catalog->find(self->catalog, path, &entry))
        return entry.is_folder ? ENTRY_FOLDER : ENTRY_FILE;
    g_autofree char *folder = g_path_get_dirname(path);
    if (!self->distrusts_index || root_of(site, folder) == NULL || g_str_equal(folder, path))
        return ENTRY_ABSENT;
    GHashTable *names = g_hash_table_lookup(self->listings, folder);
    if (names == NULL) {
        names = list_source(self, folder);
        g_hash_table_insert(self->listings, g_steal_pointer(&folder), names);
    }
    return GPOINTER_TO_INT(g_hash_table_lookup(names, names_last(path)));
}

static GBytes *read_local(const char *path, gsize most_bytes)
{
    struct stat status;
    auto_fd fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (fd < 0 || fstat(fd, &status) != 0 || !S_ISREG(status.st_mode) ||
        (guint64)status.st_size > most_bytes)
        return NULL;
    g_autofree char *data = g_malloc(status.st_size + 1);
    gssize length = fd_read_at(fd, data, status.st_size, 0);
    return length >= 0 ? g_bytes_new_take(g_steal_pointer(&data), length) : NULL;
}

static GBytes *read_source(HoardReader *self, const ContentPlace *where, gsize most_bytes)
{
    g_autoptr(GBytes) bytes = NULL;
    Facts facts = {0};
    Waiter waiter = waiter_for(self);
    Result result = source_read(runtime_of(where->location)->remote->source, where->on_source, 0,
                                (gint64)most_bytes, &waiter, &bytes, &facts);
    self->site.is_interrupted |=
        result_is_interruption(result) || result.outcome == OUTCOME_CHANGED;
    return result_is_ok(result) && (guint64)facts.size <= most_bytes ? g_steal_pointer(&bytes)
                                                                     : NULL;
}

static GBytes *read_file(Site *site, const char *path, gsize most_bytes)
{
    HoardReader *self = (HoardReader *)site;
    CatalogEntry entry;
    gboolean is_indexed = self->catalog->find(self->catalog, path, &entry);
    if (is_indexed ? entry.is_folder || entry.size > most_bytes : look(site, path) != ENTRY_FILE)
        return NULL;
    g_auto(ContentPlace) where = {0};
    if (!locate(self, path, &where))
        return NULL;
    if (where.location == NULL) {
        g_autoptr(OwnUse) use = own_use_begin(self->hoard->own_uses, path, OWN_USE_READ);
        return read_local(path, most_bytes);
    }
    if (where.copy != NULL &&
        (where.is_unsent || !self->distrusts_index || !runtime_is_connected(where.location))) {
        GBytes *bytes = read_local(where.copy, most_bytes);
        if (bytes != NULL || where.is_unsent)
            return bytes;
    }
    return where.on_source != NULL ? read_source(self, &where, most_bytes) : NULL;
}

HoardReader *hoard_reader_new(Hoard *hoard, GCancellable *cancellable)
{
    HoardReader *reader = g_new(HoardReader, 1);
    *reader = (HoardReader){
        .site = {.look = look, .read = read_file, .root_of = root_of, .leave_view = leave_view},
        .hoard = hoard,
        .catalog = index_catalog_new(hoard),
        .locations = locations_list(hoard),
        .cancellable = cancellable,
        .listings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                          (GDestroyNotify)g_hash_table_unref),
    };
    return reader;
}

void hoard_reader_free(HoardReader *reader)
{
    log_failure("reading the index to investigate", index_catalog_free(reader->catalog));
    g_ptr_array_unref(reader->locations);
    g_hash_table_unref(reader->listings);
    g_free(reader);
}
