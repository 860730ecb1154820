/*
 * Emblems from user.hoarder.state. A thread reads it for many files at once, and Nautilus is asked
 * to look again only at those whose state has changed.
 */
#include "config.h"

#include "file-managers/nautilus-emblems.h"

#include <sys/xattr.h>

#include "file-managers/nautilus-places.h"

#define STATE_KEY "hoarder-state"
#define LONGEST_STATE 16

/* A large folder's state is costly, so refreshing takes one part in so many of the time. */
#define REFRESH_RARITY 20

typedef struct {
    NautilusFileInfo *file; /* the thread leaves it alone */
    char *path;
    char state[LONGEST_STATE + 1];
} Reading;

static GHashTable *shown;   /* every file that Nautilus has asked about and still holds */
static GHashTable *waiting; /* those of them that are to be read */
static gboolean is_reading;
static gint64 reading_began;
static gint64 next_refresh;
static guint refresh_timer;

static gboolean start_reading(gpointer data);

const char *hoarder_emblems_state_of(NautilusFileInfo *file)
{
    return g_object_get_data(G_OBJECT(file), STATE_KEY);
}

static void read_states(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
    GArray *readings = data;
    for (guint i = 0; i < readings->len; i++) {
        Reading *reading = &g_array_index(readings, Reading, i);
        lgetxattr(reading->path, "user.hoarder.state", reading->state, LONGEST_STATE);
    }
    g_task_return_boolean(task, TRUE);
}

static void on_read(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GArray) readings = data;
    for (guint i = 0; i < readings->len; i++) {
        Reading *reading = &g_array_index(readings, Reading, i);
        const char *state = *reading->state != '\0' ? reading->state : NULL;
        if (g_strcmp0(state, hoarder_emblems_state_of(reading->file)) != 0) {
            g_object_set_data_full(G_OBJECT(reading->file), STATE_KEY, g_strdup(state), g_free);
            nautilus_file_info_invalidate_extension_info(reading->file);
        }
        g_object_unref(reading->file);
        g_free(reading->path);
    }
    next_refresh = reading_began + (g_get_monotonic_time() - reading_began) * REFRESH_RARITY;
    is_reading = g_hash_table_size(waiting) > 0;
    if (is_reading)
        start_reading(NULL);
}

static gboolean start_reading(gpointer data)
{
    GArray *readings = g_array_new(FALSE, FALSE, sizeof(Reading));
    GHashTableIter iter;
    g_hash_table_iter_init(&iter, waiting);
    for (gpointer file = NULL; g_hash_table_iter_next(&iter, &file, NULL);) {
        g_autoptr(GFile) place = nautilus_file_info_get_location(file);
        Reading reading = {g_object_ref(file), g_file_get_path(place)};
        g_array_append_val(readings, reading);
    }
    g_hash_table_remove_all(waiting);
    reading_began = g_get_monotonic_time();
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_read, readings);
    g_task_set_task_data(task, readings, NULL);
    g_task_run_in_thread(task, read_states);
    return G_SOURCE_REMOVE;
}

static void read_soon(gpointer file, gpointer value, gpointer data)
{
    if (hoarder_place_of(file) != PLACE_VIEW)
        return;
    g_hash_table_add(waiting, file);
    if (!is_reading)
        g_idle_add_full(G_PRIORITY_LOW, start_reading, NULL, NULL);
    is_reading = TRUE;
}

static gboolean read_all(gpointer data)
{
    refresh_timer = 0;
    g_hash_table_foreach(shown, read_soon, NULL);
    return G_SOURCE_REMOVE;
}

void hoarder_emblems_refresh(void)
{
    gint64 delay = MAX(next_refresh - g_get_monotonic_time(), 0);
    if (shown != NULL && refresh_timer == 0)
        refresh_timer = g_timeout_add(delay / G_TIME_SPAN_MILLISECOND, read_all, NULL);
}

static void on_file_gone(gpointer data, GObject *file)
{
    g_hash_table_remove(shown, file);
    g_hash_table_remove(waiting, file);
}

static NautilusOperationResult update_file_info(NautilusInfoProvider *provider,
                                                NautilusFileInfo *file, GClosure *update_complete,
                                                NautilusOperationHandle **handle)
{
    if (g_hash_table_add(shown, file)) {
        g_object_weak_ref(G_OBJECT(file), on_file_gone, NULL);
        read_soon(file, NULL, NULL);
    }
    const char *state = hoarder_emblems_state_of(file);
    if (state != NULL) {
        g_autofree char *emblem = g_strconcat("emblem-hoarder-", state, "-symbolic", NULL);
        nautilus_file_info_add_emblem(file, emblem);
    }
    return NAUTILUS_OPERATION_COMPLETE;
}

void hoarder_emblems_interface_init(gpointer interface, gpointer data)
{
    shown = g_hash_table_new(NULL, NULL);
    waiting = g_hash_table_new(NULL, NULL);
    ((NautilusInfoProviderInterface *)interface)->update_file_info = update_file_info;
}
