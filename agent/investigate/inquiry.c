#include "investigate/inquiry.h"

#include <limits.h>
#include <string.h>

#include "base/path.h"
#include "base/text.h"

#define FOLDERS_ABOVE 4

void inquiry_init(Inquiry *inquiry, Site *site, const char *path)
{
    *inquiry = (Inquiry){
        .site = site,
        .path = path,
        .folder = g_path_get_dirname(path),
        .gathered = g_ptr_array_new_with_free_func(g_free),
        .seen = g_hash_table_new(g_str_hash, g_str_equal),
    };
    g_variant_builder_init(&inquiry->relations, G_VARIANT_TYPE(FINDING_TYPE));
}

GVariant *inquiry_finish(Inquiry *inquiry)
{
    g_free(inquiry->folder);
    g_hash_table_unref(inquiry->seen);
    g_ptr_array_unref(inquiry->gathered);
    return g_variant_ref_sink(g_variant_builder_end(&inquiry->relations));
}

char *inquiry_read_text(Inquiry *inquiry, const char *path, gsize most_bytes)
{
    g_autoptr(GBytes) bytes = inquiry->site->read(inquiry->site, path, most_bytes);
    if (bytes == NULL || g_bytes_get_size(bytes) == 0)
        return NULL;
    return text_decode(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}

char *inquiry_resolve(Inquiry *inquiry, const char *folder, const char *name)
{
    /* GLib would keep exactly two leading slashes. */
    g_autofree char *path = g_canonicalize_filename(name + MAX(strspn(name, "/"), 1) - 1, folder);
    /* Tools that ran in a view write down its paths. */
    Site *site = inquiry->site;
    char *on_source = site->leave_view != NULL ? site->leave_view(site, path) : NULL;
    return on_source != NULL ? on_source : g_steal_pointer(&path);
}

void inquiry_gather(Inquiry *inquiry, char *path)
{
    if (g_hash_table_contains(inquiry->seen, path)) {
        g_free(path);
        return;
    }
    g_hash_table_add(inquiry->seen, path);
    g_ptr_array_add(inquiry->gathered, path);
}

static gboolean gather_as_spelled(Inquiry *inquiry, const char *folder, const char *name)
{
    if (*name == '\0' || strlen(name) >= PATH_MAX)
        return FALSE;
    g_autofree char *path = inquiry_resolve(inquiry, folder, name);
    if (g_hash_table_contains(inquiry->seen, path))
        return TRUE;
    if (inquiry->site->look(inquiry->site, path) != ENTRY_FILE)
        return FALSE;
    inquiry_gather(inquiry, g_steal_pointer(&path));
    return TRUE;
}

/* A text and a file system may spell an accent differently. The file's existence settles it. */
gboolean inquiry_gather_file(Inquiry *inquiry, const char *folder, const char *name)
{
    if (gather_as_spelled(inquiry, folder, name))
        return TRUE;
    if (g_str_is_ascii(name))
        return FALSE;
    g_autofree char *text = g_utf8_validate(name, -1, NULL)
                                ? g_strdup(name)
                                : g_convert(name, -1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
    if (text == NULL)
        return FALSE;
    g_autofree char *composed = g_utf8_normalize(text, -1, G_NORMALIZE_NFC);
    g_autofree char *decomposed = g_utf8_normalize(text, -1, G_NORMALIZE_NFD);
    return gather_as_spelled(inquiry, folder, composed) ||
           gather_as_spelled(inquiry, folder, decomposed);
}

gboolean inquiry_gather_nearby(Inquiry *inquiry, const char *name, const char *subfolder)
{
    g_autofree char *folder = g_strdup(inquiry->folder);
    for (int i = 0; i <= FOLDERS_ABOVE && inquiry->site->root_of(inquiry->site, folder); i++) {
        g_autofree char *beside = subfolder != NULL ? path_join(folder, subfolder) : NULL;
        if (inquiry_gather_file(inquiry, folder, name) ||
            (beside != NULL && inquiry_gather_file(inquiry, beside, name)))
            return TRUE;
        g_autofree char *below = folder;
        folder = g_path_get_dirname(below);
    }
    return FALSE;
}

void inquiry_relate(Inquiry *inquiry, RelationKind kind, int weight, const char *first)
{
    GPtrArray *paths = inquiry->gathered;
    g_hash_table_remove_all(inquiry->seen);
    if (first != NULL)
        g_ptr_array_insert(paths, 0, g_strdup(first));
    if (paths->len > 1)
        g_variant_builder_add(
            &inquiry->relations, "(yi@aay)", kind, weight,
            g_variant_new_bytestring_array((const char *const *)paths->pdata, paths->len));
    g_ptr_array_set_size(paths, 0);
}

void finding_add_to(GVariant *finding, Relations *relations)
{
    for (gsize i = 0; i < g_variant_n_children(finding); i++) {
        guchar kind = 0;
        gint32 weight = 0;
        g_autofree const char **paths = NULL;
        g_variant_get_child(finding, i, "(yi^a&ay)", &kind, &weight, &paths);
        guint count = 0;
        while (paths[count] != NULL && paths[count][0] == '/')
            count++;
        if (kind <= RELATION_TREE)
            relations_add(relations, kind, weight, paths, count);
    }
}
