#include "config.h"

#include "cli/coda-pins.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/path.h"
#include "cli/agent-link.h"
#include "cli/describe.h"
#include "lab/traces/coda.h"

typedef struct {
    GVariantBuilder pins;
    GVariantBuilder failures;
} Outcome;

static gboolean is_about_a_path(const GError *error)
{
    return g_error_matches(error, HOARDER_ERROR, HOARDER_ERROR_NOT_FOUND) ||
           g_error_matches(error, HOARDER_ERROR, HOARDER_ERROR_INVALID);
}

/* One bad path fails a whole call, so a list that fails is tried in halves. */
static gboolean pin(const char *const *paths, gsize count, Outcome *outcome, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GVariant) pins = agent_call(
        "Pin", g_variant_new("(@aay)", g_variant_new_bytestring_array(paths, (gssize)count)),
        &cause);
    if (pins != NULL) {
        for (gsize i = 0; i < g_variant_n_children(pins); i++) {
            g_autoptr(GVariant) made = g_variant_get_child_value(pins, i);
            g_variant_builder_add_value(&outcome->pins, made);
        }
        return TRUE;
    }
    if (!is_about_a_path(cause)) {
        g_propagate_error(error, g_steal_pointer(&cause));
        return FALSE;
    }
    if (count > 1)
        return pin(paths, count / 2, outcome, error) &&
               pin(paths + count / 2, count - count / 2, outcome, error);
    g_printerr("hoarder: %s\n", cause->message);
    g_variant_builder_add_parsed(&outcome->failures, "{'path': <%^ay>, 'error': <%s>}", *paths,
                                 cause->message);
    return TRUE;
}

static char *make_absolute(const char *path, const char *directory, GError **error)
{
    g_autofree char *joined = NULL;
    if (g_str_has_prefix(path, "~/"))
        joined = path_join(g_get_home_dir(), path + 2);
    else if (*path != '/' && directory != NULL)
        joined = path_join(directory, path);
    return argument_to_path(joined != NULL ? joined : path, error);
}

/*
 * Coda names a bare folder only to keep the way to its files, which the index does anyway. A pin on
 * it would hoard them all.
 */
static gboolean is_only_a_way(const CodaEntry *entry, GHashTable *ancestors, const char *path)
{
    return entry->reach == CODA_ITSELF && g_hash_table_contains(ancestors, path);
}

static GPtrArray *choose_paths(const GPtrArray *entries, const char *directory, const PathMap *map,
                               GError **error)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) ancestors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < entries->len; i++) {
        g_autofree char *given =
            make_absolute(((CodaEntry *)entries->pdata[i])->path, directory, error);
        if (given == NULL)
            return NULL;
        char *path = path_map_apply(map, given);
        g_ptr_array_add(paths, path);
        for (const char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;)
            g_hash_table_add(ancestors, g_strndup(path, slash - path));
    }
    for (guint i = entries->len; i > 0; i--)
        if (is_only_a_way(entries->pdata[i - 1], ancestors, paths->pdata[i - 1]))
            g_ptr_array_remove_index(paths, i - 1);
    return g_steal_pointer(&paths);
}

gboolean coda_pins_import(Invocation *invocation, Lines *lines, const char *directory,
                          const PathMap *map, GError **error)
{
    g_autoptr(GPtrArray) entries = coda_read(lines, error);
    g_autoptr(GPtrArray) paths =
        entries != NULL ? choose_paths(entries, directory, map, error) : NULL;
    if (paths == NULL)
        return FALSE;
    Outcome outcome;
    g_variant_builder_init(&outcome.pins, G_VARIANT_TYPE("aa{sv}"));
    g_variant_builder_init(&outcome.failures, G_VARIANT_TYPE("aa{sv}"));
    gboolean is_done =
        paths->len == 0 || pin((const char *const *)paths->pdata, paths->len, &outcome, error);
    g_autoptr(GVariant) pins = g_variant_ref_sink(g_variant_builder_end(&outcome.pins));
    g_autoptr(GVariant) failures = g_variant_ref_sink(g_variant_builder_end(&outcome.failures));
    if (!is_done)
        return FALSE;

    invocation->is_partly_done = g_variant_n_children(failures) > 0;
    g_autoptr(GVariant) answer = g_variant_ref_sink(g_variant_new_parsed(
        "{'format': <'coda'>, 'pins': <%@aa{sv}>, 'failures': <%@aa{sv}>}", pins, failures));
    if (!invocation_print_json(invocation, answer))
        g_print(ngettext("Pinned %u of %u path.\n", "Pinned %u of %u paths.\n", paths->len),
                (guint)g_variant_n_children(pins), paths->len);
    return TRUE;
}
