#include "hoard/send/upload-queue.h"

#include <errno.h>
#include <string.h>

#include "hoard/send/sender.h"
#include "hoard/send/step.h"

/* Larger cargo has lanes of its own, so that a document does not queue behind films. */
#define LARGEST_LIGHT_BYTES ((gint64)64 << 20)
#define LIGHT_LANES 4
#define HEAVY_LANES 2

/* A pass holds the upload queue up, so arrivals are collected for a while. */
#define COLLECTING_TIME (2 * G_TIME_SPAN_SECOND)

/* Before another try at something that changed while it was read. */
#define REST_TIME (2 * G_TIME_SPAN_SECOND)

#define AWAIT_STEP (20 * G_TIME_SPAN_MILLISECOND)

struct UploadQueue {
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
    StagedUpload *cargo = data;
    g_object_unref(cargo->called_off);
    g_free(cargo->to);
    g_free(cargo->temporary);
    g_free(cargo);
}

static gboolean is_heavy(const StagedUpload *cargo)
{
    return cargo->node.facts.size > LARGEST_LIGHT_BYTES;
}

/* Locked. */
static void count_for_destination(UploadQueue *upload_queue, const StagedUpload *cargo, int more)
{
    gpointer folder = ID_KEY(cargo->node.place.parent);
    int count = GPOINTER_TO_INT(g_hash_table_lookup(upload_queue->destinations, folder)) + more;
    if (count > 0)
        g_hash_table_insert(upload_queue->destinations, folder, GINT_TO_POINTER(count));
    else
        g_hash_table_remove(upload_queue->destinations, folder);
}

static void carry(gpointer item, gpointer data)
{
    StagedUpload *cargo = item;
    UploadQueue *upload_queue = data;
    Location *location = upload_queue->location;
    Precedence precedence = is_heavy(cargo) ? PRECEDENCE_LAST : PRECEDENCE_SECOND;
    traffic_claim(source_get_traffic(location->source), precedence);
    cargo->error = upload_stage(location, cargo, precedence);
    traffic_release(source_get_traffic(location->source), precedence);

    hoard_begin(location->hoard);
    cargo->arrival = g_get_monotonic_time();
    count_for_destination(upload_queue, cargo, -1);
    sender_wake(location->sender,
                g_hash_table_size(upload_queue->destinations) > 0 ? COLLECTING_TIME : 0);
    hoard_commit(location->hoard, 0);
}

static int compare_sizes(gconstpointer first, gconstpointer second, gpointer unused)
{
    gint64 difference = ((const StagedUpload *)first)->node.facts.size -
                        ((const StagedUpload *)second)->node.facts.size;
    return (difference > 0) - (difference < 0);
}

static GThreadPool *lanes_new(UploadQueue *upload_queue, int count)
{
    GThreadPool *lanes = g_thread_pool_new(carry, upload_queue, count, FALSE, NULL);
    g_thread_pool_set_sort_function(lanes, compare_sizes, NULL);
    return lanes;
}

UploadQueue *upload_queue_new(Location *location)
{
    UploadQueue *upload_queue = g_new0(UploadQueue, 1);
    upload_queue->location = location;
    upload_queue->light = lanes_new(upload_queue, LIGHT_LANES);
    upload_queue->heavy = lanes_new(upload_queue, HEAVY_LANES);
    upload_queue->cargoes = g_hash_table_new_full(NULL, NULL, NULL, cargo_free);
    upload_queue->destinations = g_hash_table_new(NULL, NULL);
    return upload_queue;
}

void upload_queue_stop(UploadQueue *upload_queue)
{
    Hoard *hoard = upload_queue->location->hoard;
    if (upload_queue->light == NULL)
        return;
    hoard_begin(hoard);
    GThreadPool *light = g_steal_pointer(&upload_queue->light);
    GThreadPool *heavy = g_steal_pointer(&upload_queue->heavy);
    g_autoptr(GList) cargoes = g_hash_table_get_values(upload_queue->cargoes);
    for (const GList *item = cargoes; item != NULL; item = item->next)
        g_cancellable_cancel(((StagedUpload *)item->data)->called_off);
    hoard_commit(hoard, 0);
    g_thread_pool_free(light, FALSE, TRUE);
    g_thread_pool_free(heavy, FALSE, TRUE);
}

void upload_queue_free(UploadQueue *upload_queue)
{
    g_hash_table_unref(upload_queue->cargoes);
    g_hash_table_unref(upload_queue->destinations);
    g_free(upload_queue);
}

int upload_queue_dispatch(UploadQueue *upload_queue, const Node *node, const Node *occupant,
                          const char *to, gboolean has_twin)
{
    Hoard *hoard = upload_queue->location->hoard;
    hoard_begin(hoard);
    if (upload_queue->light == NULL)
        return hoard_commit(hoard, ENETDOWN);
    StagedUpload *cargo = g_new(StagedUpload, 1);
    *cargo = (StagedUpload){*node, *occupant, g_strdup(to), name_make_temporary(), has_twin};
    cargo->called_off = g_cancellable_new();
    cargo->number = ++upload_queue->dispatched;
    count_for_destination(upload_queue, cargo, 1);
    g_hash_table_insert(upload_queue->cargoes, ID_KEY(node->id), cargo);
    g_thread_pool_push(is_heavy(cargo) ? upload_queue->heavy : upload_queue->light, cargo, NULL);
    return hoard_commit(hoard, STEP_PUT_OFF);
}

int upload_queue_note_staging(Location *location, const StagedUpload *cargo)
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

const StagedUpload *upload_queue_find(UploadQueue *upload_queue, gint64 id)
{
    return g_hash_table_lookup(upload_queue->cargoes, ID_KEY(id));
}

void upload_queue_drop(UploadQueue *upload_queue, gint64 id, gboolean is_in_place)
{
    Hoard *hoard = upload_queue->location->hoard;
    hoard_begin(hoard);
    if (is_in_place)
        db_run(hoard->db, "remove-temporary", "t", upload_queue_find(upload_queue, id)->temporary);
    g_hash_table_remove(hoard->uploads, ID_KEY(id));
    g_hash_table_remove(upload_queue->cargoes, ID_KEY(id));
    hoard_commit(hoard, 0);
}

static gboolean is_current(Hoard *hoard, const StagedUpload *cargo)
{
    Node node;
    Node folder;
    return g_hash_table_contains(hoard->uploads, ID_KEY(cargo->node.id)) &&
           node_load(hoard, cargo->node.id, &node) && node.copy == COPY_UNSENT &&
           node.place.parent == cargo->node.place.parent &&
           node_load(hoard, node.place.parent, &folder) && node_is_on_source(&folder);
}

static gboolean should_start_over(const StagedUpload *cargo)
{
    return cargo->error == ENETDOWN || cargo->error == ECANCELED ||
           (cargo->error == EAGAIN && g_get_monotonic_time() - cargo->arrival > REST_TIME);
}

/* Locked. Adds the temporary names of those that stay to `in_use`. */
static void drop_overtaken(UploadQueue *upload_queue, GHashTable *in_use)
{
    Hoard *hoard = upload_queue->location->hoard;
    GHashTableIter cargoes;
    gpointer item = NULL;
    g_hash_table_iter_init(&cargoes, upload_queue->cargoes);
    while (g_hash_table_iter_next(&cargoes, NULL, &item)) {
        StagedUpload *cargo = item;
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

void upload_queue_review(Pass *pass)
{
    Location *location = pass->location;
    g_autoptr(GHashTable) in_use = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) leftovers = g_array_new(FALSE, FALSE, sizeof(Slot));
    g_autoptr(GPtrArray) first_paths = g_ptr_array_new_with_free_func(g_free);
    hoard_begin(location->hoard);
    drop_overtaken(location->upload_queue, in_use);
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

int upload_queue_await_below(UploadQueue *upload_queue, gint64 folder)
{
    GHashTableIter destinations;
    gpointer destination = NULL;
    g_hash_table_iter_init(&destinations, upload_queue->destinations);
    while (g_hash_table_iter_next(&destinations, &destination, NULL)) {
        if (is_within(upload_queue->location->hoard, KEY_ID(destination), folder))
            return STEP_PUT_OFF;
    }
    return 0;
}

int upload_queue_await_in(UploadQueue *upload_queue, gint64 folder)
{
    if (g_hash_table_contains(upload_queue->destinations, ID_KEY(folder)))
        return STEP_PUT_OFF;
    return db_get_int(upload_queue->location->hoard->db, "has-temporary", "i", folder) ? STEP_WAIT
                                                                                       : 0;
}

/* `newest` is a cargo's number. It is set on the first call. */
static guint count_under_way(UploadQueue *upload_queue, guint64 *newest)
{
    GHashTableIter cargoes;
    gpointer item = NULL;
    guint count = 0;
    hoard_begin(upload_queue->location->hoard);
    *newest = MIN(*newest, upload_queue->dispatched);
    g_hash_table_iter_init(&cargoes, upload_queue->cargoes);
    while (g_hash_table_iter_next(&cargoes, NULL, &item))
        count += ((StagedUpload *)item)->arrival == 0 && ((StagedUpload *)item)->number <= *newest;
    hoard_commit(upload_queue->location->hoard, 0);
    return count;
}

int upload_queue_await(UploadQueue *upload_queue, const Progress *progress)
{
    guint64 newest = G_MAXUINT64;
    guint total = count_under_way(upload_queue, &newest);
    for (guint left = total, reported = 0; left > 0;
         left = count_under_way(upload_queue, &newest)) {
        if (g_cancellable_is_cancelled(progress_cancellable(progress)))
            return ECANCELED;
        if (left != reported)
            progress_report(progress, "sending", total - left, total);
        reported = left;
        g_usleep(AWAIT_STEP);
    }
    return location_is_connected(upload_queue->location) ? 0 : ENETDOWN;
}
