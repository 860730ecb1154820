#include "hoard/local/conflict-copy.h"

#include <string.h>

#include "base/log.h"
#include "base/path.h"
#include "hoard/index/conflicts.h"
#include "hoard/local/own-edits.h"

#define LONGEST_HOST 32

static char *describe_occasion(void)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_local();
    g_autofree char *date = g_date_time_format(now, "%F");
    g_autofree char *host =
        g_strndup(g_get_host_name(), MIN(strcspn(g_get_host_name(), "."), LONGEST_HOST));
    g_strcanon(host, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_", '-');
    return g_strdup_printf("conflict %s %s", date, host);
}

Slot conflict_copy_name(Hoard *hoard, const Slot *place, gboolean is_folder)
{
    g_autofree char *occasion = describe_occasion();
    for (int number = 1;; number++) {
        g_autofree char *note =
            number > 1 ? g_strdup_printf("%s %d", occasion, number) : g_strdup(occasion);
        g_autofree char *plain = g_strdup_printf("%s (%s)", place->name, note);
        g_autofree char *noted = path_name_with_note(place->name, note);
        Slot copy =
            slot_make(place->parent, is_folder && strlen(plain) <= NAME_MAX ? plain : noted);
        Node other;
        if (!node_load_at(hoard, copy.parent, copy.name, &other) &&
            !node_load_from(hoard, &copy, &other))
            return copy;
    }
}

void conflict_copy_announce(Location *location, const Node *node)
{
    view_cache_note_displacement(location->view_cache);
    view_cache_invalidate_node(location->view_cache, node->id);
    view_cache_invalidate_entries(location->view_cache, node->place.parent);
}

void conflict_copy_move(Location *location, Node *mine, const Slot *copy, gboolean is_told)
{
    Hoard *hoard = location->hoard;
    Conflict conflict = {mine->place, *copy, g_get_real_time() / G_TIME_SPAN_SECOND};
    g_autofree char *path = location_path_of(location, mine);
    own_edit_move(location, mine, copy);
    conflict_copy_announce(location, mine);
    if (!is_told || path == NULL)
        return;
    conflicts_add(location, &conflict);
    log_event("conflict", location->name, path, "node %" G_GINT64_FORMAT, mine->id);
    hoard->listener.conflict_found(path, hoard->user_data);
}
