#include "service/projects/hoard-site.h"

#include <errno.h>
#include <fcntl.h>

#include "base/fd.h"
#include "base/path.h"
#include "hoard/index/catalog.h"
#include "hoard/local/copies.h"
#include "learn/common/names.h"
#include "source/reads.h"

/* Where a file's bytes can be had. */
typedef struct {
    Location *location;
    char *on_source; /* below the root; NULL if the source does not have it */
    char *copy;
    gboolean is_unsent;
} Whereabouts;

static void whereabouts_clear(Whereabouts *where)
{
    g_clear_pointer(&where->location, location_unref);
    g_free(where->on_source);
    g_free(where->copy);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Whereabouts, whereabouts_clear)

static Whereabouts locate(Hoard *hoard, const char *path)
{
    Whereabouts where = {0};
    const char *below = NULL;
    Node node;
    hoard_begin(hoard);
    Location *location = location_by_source_path(hoard, path, &below);
    if (location != NULL && node_load_path(hoard, location->root, below, &node)) {
        where.on_source = node_source_path(hoard, &node);
        where.is_unsent = node.copy == COPY_UNSENT;
        if (where.is_unsent || (node.copy == COPY_HOARDED && node.newer_size == NODE_IS_CURRENT))
            where.copy = copies_content_path(location, &node);
    } else {
        where.on_source = g_strdup(below);
    }
    where.location = location != NULL ? location_ref(location) : NULL;
    hoard_commit(hoard, 0);
    return where;
}

static const char *root_of(Site *site, const char *path)
{
    Catalog *catalog = ((HoardSite *)site)->catalog;
    return catalog->root_of(catalog, path);
}

static char *leave_view(Site *site, const char *path)
{
    const GPtrArray *locations = ((HoardSite *)site)->locations;
    for (guint i = 0; i < locations->len; i++) {
        const Location *location = locations->pdata[i];
        const char *below = path_below(path, location->view_path);
        if (below != NULL)
            return path_join(location->source_path, below);
    }
    return NULL;
}

static Waiter waiter_for(const HoardSite *self)
{
    return (Waiter){.is_person = TRUE, .cancellable = self->cancellable};
}

static EntryKind look(Site *site, const char *path);

static GHashTable *list_source(HoardSite *self, const char *folder)
{
    GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_auto(Whereabouts) where = locate(self->hoard, folder);
    g_autoptr(GPtrArray) entries = NULL;
    Waiter waiter = waiter_for(self);
    if (where.location == NULL || where.on_source == NULL ||
        look(&self->site, folder) != ENTRY_FOLDER ||
        source_list(where.location->source, where.on_source, &waiter, &entries) != 0)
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
    HoardSite *self = (HoardSite *)site;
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

static GBytes *read_source(HoardSite *self, const Whereabouts *where, gsize most_bytes)
{
    g_autoptr(GBytes) bytes = NULL;
    Facts facts = {0};
    Waiter waiter = waiter_for(self);
    int error = source_read(where->location->source, where->on_source, 0, (gint64)most_bytes,
                            &waiter, &bytes, &facts);
    self->site.is_interrupted |= error == ENETDOWN || error == EAGAIN || error == ECANCELED;
    return error == 0 && (guint64)facts.size <= most_bytes ? g_steal_pointer(&bytes) : NULL;
}

static GBytes *read_file(Site *site, const char *path, gsize most_bytes)
{
    HoardSite *self = (HoardSite *)site;
    CatalogEntry entry;
    gboolean is_indexed = self->catalog->find(self->catalog, path, &entry);
    if (is_indexed ? entry.is_folder || entry.size > most_bytes : look(site, path) != ENTRY_FILE)
        return NULL;
    g_auto(Whereabouts) where = locate(self->hoard, path);
    if (where.location == NULL) {
        g_autoptr(OwnUse) use = own_use_begin(self->hoard->own_uses, path, OWN_USE_READ);
        return read_local(path, most_bytes);
    }
    if (where.copy != NULL &&
        (where.is_unsent || !self->distrusts_index || !location_is_connected(where.location))) {
        GBytes *bytes = read_local(where.copy, most_bytes);
        if (bytes != NULL || where.is_unsent)
            return bytes;
    }
    return where.on_source != NULL ? read_source(self, &where, most_bytes) : NULL;
}

HoardSite *hoard_site_new(Hoard *hoard, GCancellable *cancellable)
{
    HoardSite *site = g_new(HoardSite, 1);
    *site = (HoardSite){
        .site = {.look = look, .read = read_file, .root_of = root_of, .leave_view = leave_view},
        .hoard = hoard,
        .catalog = index_catalog_new(hoard),
        .locations = locations_list(hoard),
        .cancellable = cancellable,
        .listings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                          (GDestroyNotify)g_hash_table_unref),
    };
    return site;
}

void hoard_site_free(HoardSite *site)
{
    index_catalog_free(site->catalog);
    g_ptr_array_unref(site->locations);
    g_hash_table_unref(site->listings);
    g_free(site);
}
