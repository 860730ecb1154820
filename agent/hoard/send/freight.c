#include "hoard/send/freight.h"

#include <errno.h>
#include <string.h>

#include "hoard/send/sender.h"
#include "hoard/send/step.h"

/* Larger cargo has lanes of its own, so that a document does not queue behind films. */
#define LARGEST_LIGHT_BYTES ((gint64)64 << 20)
#define LIGHT_LANES 4
#define HEAVY_LANES 2

/* A pass holds the freight up, so arrivals are collected for a while. */
#define COLLECTING_TIME (2 * G_TIME_SPAN_SECOND)

/* Before another try at something that changed while it was read. */
#define REST_TIME (2 * G_TIME_SPAN_SECOND)

#define AWAIT_STEP (20 * G_TIME_SPAN_MILLISECOND)

struct Freight {
    Location *location;
    GThreadPool *light;
    GThreadPool *heavy;

    /* Under the hoard's lock. */
    GHashTable *cargoes; /* by node id */
    guint64 dispatched;
    GHashTable *destinations; /* folder id → how many are under way to it */
};

static void cargo_free(gpointer data)
{
    Cargo *cargo = data;
    g_object_unref(cargo->called_off);
    g_free(cargo->to);
    g_free(cargo->temporary);
    g_free(cargo);
}

static gboolean is_heavy(const Cargo *cargo)
{
    return cargo->node.facts.size > LARGEST_LIGHT_BYTES;
}

/* Locked. */
static void count_for_destination(Freight *freight, const Cargo *cargo, int more)
{
    gpointer folder = ID_KEY(cargo->node.place.parent);
    int count = GPOINTER_TO_INT(g_hash_table_lookup(freight->destinations, folder)) + more;
    if (count > 0)
        g_hash_table_insert(freight->destinations, folder, GINT_TO_POINTER(count));
    else
        g_hash_table_remove(freight->destinations, folder);
}

static void carry(gpointer item, gpointer data)
{
    Cargo *cargo = item;
    Freight *freight = data;
    Location *location = freight->location;
    Precedence precedence = is_heavy(cargo) ? PRECEDENCE_LAST : PRECEDENCE_SECOND;
    traffic_claim(source_get_traffic(location->source), precedence);
    cargo->error = upload_stage(location, cargo, precedence);
    traffic_release(source_get_traffic(location->source), precedence);

    hoard_begin(location->hoard);
    cargo->arrival = g_get_monotonic_time();
    count_for_destination(freight, cargo, -1);
    sender_wake(location->sender,
                g_hash_table_size(freight->destinations) > 0 ? COLLECTING_TIME : 0);
    hoard_commit(location->hoard, 0);
}

static int compare_sizes(gconstpointer first, gconstpointer second, gpointer unused)
{
    gint64 difference =
        ((const Cargo *)first)->node.facts.size - ((const Cargo *)second)->node.facts.size;
    return (difference > 0) - (difference < 0);
}

static GThreadPool *lanes_new(Freight *freight, int count)
{
    GThreadPool *lanes = g_thread_pool_new(carry, freight, count, FALSE, NULL);
    g_thread_pool_set_sort_function(lanes, compare_sizes, NULL);
    return lanes;
}

Freight *freight_new(Location *location)
{
    Freight *freight = g_new0(Freight, 1);
    freight->location = location;
    freight->light = lanes_new(freight, LIGHT_LANES);
    freight->heavy = lanes_new(freight, HEAVY_LANES);
    freight->cargoes = g_hash_table_new_full(NULL, NULL, NULL, cargo_free);
    freight->destinations = g_hash_table_new(NULL, NULL);
    return freight;
}

void freight_stop(Freight *freight)
{
    Hoard *hoard = freight->location->hoard;
    if (freight->light == NULL)
        return;
    hoard_begin(hoard);
    GThreadPool *light = g_steal_pointer(&freight->light);
    GThreadPool *heavy = g_steal_pointer(&freight->heavy);
    g_autoptr(GList) cargoes = g_hash_table_get_values(freight->cargoes);
    for (const GList *item = cargoes; item != NULL; item = item->next)
        g_cancellable_cancel(((Cargo *)item->data)->called_off);
    hoard_commit(hoard, 0);
    g_thread_pool_free(light, FALSE, TRUE);
    g_thread_pool_free(heavy, FALSE, TRUE);
}

void freight_free(Freight *freight)
{
    g_hash_table_unref(freight->cargoes);
    g_hash_table_unref(freight->destinations);
    g_free(freight);
}

int freight_dispatch(Freight *freight, const Node *node, const Node *occupant, const char *to,
                     gboolean has_twin)
{
    Hoard *hoard = freight->location->hoard;
    hoard_begin(hoard);
    if (freight->light == NULL)
        return hoard_commit(hoard, ENETDOWN);
    Cargo *cargo = g_new(Cargo, 1);
    *cargo = (Cargo){*node, *occupant, g_strdup(to), name_make_temporary(), has_twin};
    cargo->called_off = g_cancellable_new();
    cargo->number = ++freight->dispatched;
    count_for_destination(freight, cargo, 1);
    g_hash_table_insert(freight->cargoes, ID_KEY(node->id), cargo);
    g_thread_pool_push(is_heavy(cargo) ? freight->heavy : freight->light, cargo, NULL);
    return hoard_commit(hoard, STEP_PUT_OFF);
}

int freight_note_staging(Location *location, const Cargo *cargo)
{
    Hoard *hoard = location->hoard;
    const Slot *place = &cargo->node.place;
    int folder_length = (int)(strlen(cargo->to) - strlen(place->name));
    g_autofree char *path = g_strdup_printf("%.*s%s", folder_length, cargo->to, cargo->temporary);
    hoard_begin(hoard);
    db_run(hoard->db, "add-temporary", "iits", location->id, place->parent, cargo->temporary, path);
    int error = hoard_commit(hoard, 0);
    return error != 0 ? error : db_sync(hoard->db);
}

const Cargo *freight_find(Freight *freight, gint64 id)
{
    return g_hash_table_lookup(freight->cargoes, ID_KEY(id));
}

void freight_drop(Freight *freight, gint64 id, gboolean is_in_place)
{
    Hoard *hoard = freight->location->hoard;
    hoard_begin(hoard);
    if (is_in_place)
        db_run(hoard->db, "remove-temporary", "t", freight_find(freight, id)->temporary);
    g_hash_table_remove(hoard->uploads, ID_KEY(id));
    g_hash_table_remove(freight->cargoes, ID_KEY(id));
    hoard_commit(hoard, 0);
}

static gboolean is_current(Hoard *hoard, const Cargo *cargo)
{
    Node node;
    Node folder;
    return g_hash_table_contains(hoard->uploads, ID_KEY(cargo->node.id)) &&
           node_load(hoard, cargo->node.id, &node) && node.copy == COPY_UNSENT &&
           node.place.parent == cargo->node.place.parent &&
           node_load(hoard, node.place.parent, &folder) && node_is_on_source(&folder);
}

static gboolean should_start_over(const Cargo *cargo)
{
    return cargo->error == ENETDOWN || cargo->error == ECANCELED ||
           (cargo->error == EAGAIN && g_get_monotonic_time() - cargo->arrival > REST_TIME);
}

/* Locked. Adds the temporary names of those that stay to `in_use`. */
static void drop_overtaken(Freight *freight, GHashTable *in_use)
{
    Hoard *hoard = freight->location->hoard;
    GHashTableIter cargoes;
    gpointer item = NULL;
    g_hash_table_iter_init(&cargoes, freight->cargoes);
    while (g_hash_table_iter_next(&cargoes, NULL, &item)) {
        Cargo *cargo = item;
        gboolean is_wanted = is_current(hoard, cargo);
        if (!is_wanted)
            g_cancellable_cancel(cargo->called_off);
        if (cargo->arrival == 0 || (is_wanted && !should_start_over(cargo))) {
            g_hash_table_add(in_use, cargo->temporary);
        } else {
            g_hash_table_remove(hoard->uploads, ID_KEY(cargo->node.id));
            g_hash_table_iter_remove(&cargoes);
        }
    }
}

static int remove_leftover(Pass *pass, const Slot *slot, const char *first_path)
{
    Hoard *hoard = pass->location->hoard;
    hoard_begin(hoard);
    g_autofree char *path = slot_source_path(hoard, slot);
    int error = hoard_commit(hoard, 0);
    if (error != 0 || (error = pass_check_source(pass)) != 0 ||
        (error = step_remove_temporary(pass->location, first_path)) != 0 ||
        (path != NULL && !g_str_equal(path, first_path) &&
         (error = step_remove_temporary(pass->location, path)) != 0))
        return error;
    if (source_has_stuck_change(pass->location->source))
        return STEP_WAIT;
    hoard_begin(hoard);
    db_run(hoard->db, "remove-temporary", "t", slot->name);
    return hoard_commit(hoard, 0);
}

void freight_review(Pass *pass)
{
    Location *location = pass->location;
    g_autoptr(GHashTable) in_use = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) leftovers = g_array_new(FALSE, FALSE, sizeof(Slot));
    g_autoptr(GPtrArray) first_paths = g_ptr_array_new_with_free_func(g_free);
    hoard_begin(location->hoard);
    drop_overtaken(location->freight, in_use);
    DbRows *rows = db_query(location->hoard->db, "temporaries", "i", location->id);
    while (db_next(rows)) {
        Slot slot = slot_make(db_int(rows, 0), db_string(rows, 1));
        if (g_hash_table_contains(in_use, slot.name))
            continue;
        g_array_append_val(leftovers, slot);
        g_ptr_array_add(first_paths, g_strdup(db_string(rows, 2)));
    }
    db_rows_finish(rows);
    hoard_commit(location->hoard, 0);
    for (guint i = 0; i < leftovers->len; i++) {
        if (remove_leftover(pass, &g_array_index(leftovers, Slot, i), first_paths->pdata[i]) != 0)
            pass_note(pass, 0, STEP_WAIT);
    }
}

static gboolean is_within(Hoard *hoard, gint64 id, gint64 folder)
{
    for (Node node; id != folder; id = node.origin.parent) {
        if (id <= 0 || !node_load(hoard, id, &node))
            return FALSE;
    }
    return TRUE;
}

int freight_await_below(Freight *freight, gint64 folder)
{
    GHashTableIter destinations;
    gpointer destination = NULL;
    g_hash_table_iter_init(&destinations, freight->destinations);
    while (g_hash_table_iter_next(&destinations, &destination, NULL)) {
        if (is_within(freight->location->hoard, KEY_ID(destination), folder))
            return STEP_PUT_OFF;
    }
    return 0;
}

int freight_await_in(Freight *freight, gint64 folder)
{
    if (g_hash_table_contains(freight->destinations, ID_KEY(folder)))
        return STEP_PUT_OFF;
    return db_get_int(freight->location->hoard->db, "has-temporary", "i", folder) ? STEP_WAIT : 0;
}

/* `newest` is a cargo's number. It is set on the first call. */
static guint count_under_way(Freight *freight, guint64 *newest)
{
    GHashTableIter cargoes;
    gpointer item = NULL;
    guint count = 0;
    hoard_begin(freight->location->hoard);
    *newest = MIN(*newest, freight->dispatched);
    g_hash_table_iter_init(&cargoes, freight->cargoes);
    while (g_hash_table_iter_next(&cargoes, NULL, &item))
        count += ((Cargo *)item)->arrival == 0 && ((Cargo *)item)->number <= *newest;
    hoard_commit(freight->location->hoard, 0);
    return count;
}

int freight_await(Freight *freight, const Errand *errand)
{
    guint64 newest = G_MAXUINT64;
    guint total = count_under_way(freight, &newest);
    for (guint left = total, reported = 0; left > 0; left = count_under_way(freight, &newest)) {
        if (g_cancellable_is_cancelled(errand_cancellable(errand)))
            return ECANCELED;
        if (left != reported)
            errand_report(errand, "sending", total - left, total);
        reported = left;
        g_usleep(AWAIT_STEP);
    }
    return location_is_connected(freight->location) ? 0 : ENETDOWN;
}
