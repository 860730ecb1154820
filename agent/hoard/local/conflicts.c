#include "hoard/local/conflicts.h"

#include <errno.h>
#include <string.h>

#include "base/path.h"
#include "hoard/local/bundle.h"
#include "hoard/local/open-file.h"
#include "hoard/ops/edit.h"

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

Slot conflicts_name_copy(Hoard *hoard, const Slot *place, gboolean is_folder)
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

static void announce_displacement(Location *location, const Node *node)
{
    location->last_displacement = g_get_monotonic_time();
    location_announce_change(location, node->id);
    location_announce_entries(location, node->place.parent);
}

void conflicts_displace(Location *location, Node *mine, const Slot *copy, gboolean is_told)
{
    Hoard *hoard = location->hoard;
    Slot place = mine->place;
    g_autofree char *path = location_path_of(location, mine);
    edit_move_node(location, mine, copy);
    announce_displacement(location, mine);
    if (!is_told || path == NULL)
        return;
    db_run(hoard->db, "add-conflict", "iissi", location->id, place.parent, copy->name, place.name,
           g_get_real_time() / G_TIME_SPAN_SECOND);
    hoard->listener.conflict_found(path, hoard->user_data);
}

GArray *conflicts_list(Location *location)
{
    GArray *conflicts = g_array_new(FALSE, FALSE, sizeof(Conflict));
    g_autoptr(DbRows) rows = db_query(location->hoard->db, "conflicts", "i", location->id);
    while (db_next(rows)) {
        Conflict conflict = {slot_make(db_int(rows, 0), db_string(rows, 2)),
                             slot_make(db_int(rows, 0), db_string(rows, 1)), db_int(rows, 3)};
        g_array_append_val(conflicts, conflict);
    }
    return conflicts;
}

static gboolean is_being_written(Hoard *hoard, const Slot *slot)
{
    Node node;
    if (!node_load_at(hoard, slot->parent, slot->name, &node))
        return FALSE;
    g_autoptr(GArray) files = hoard_collect_ids(db_query(hoard->db, "files-below", "i", node.id));
    for (guint i = 0; i < files->len; i++) {
        if (open_files_are_writing(hoard, g_array_index(files, gint64, i)))
            return TRUE;
    }
    return FALSE;
}

static void remove_tree(Location *location, const Slot *slot)
{
    Hoard *hoard = location->hoard;
    Node node;
    if (!node_load_at(hoard, slot->parent, slot->name, &node))
        return;
    g_autoptr(GArray) children = node_collect(db_query(hoard->db, "children", "i", node.id));
    for (guint i = 0; i < children->len; i++)
        remove_tree(location, &g_array_index(children, Node, i).place);
    node_load(hoard, node.id, &node);
    announce_displacement(location, &node);
    edit_remove_node(location, &node);
}

static void keep_one(Location *location, const Slot *place, const Slot *copy, ConflictKeep keep)
{
    Node mine;
    remove_tree(location, keep == KEEP_MINE ? place : copy);
    if (node_load_at(location->hoard, copy->parent, copy->name, &mine))
        conflicts_displace(location, &mine, place, FALSE);
}

static int settle(Location *location, const Conflict *conflict, ConflictKeep keep)
{
    Hoard *hoard = location->hoard;
    if (keep != KEEP_BOTH &&
        is_being_written(hoard, keep == KEEP_MINE ? &conflict->place : &conflict->copy))
        return EBUSY;
    gboolean is_database = bundle_is_database(location, &conflict->copy);
    db_run(hoard->db, "remove-conflict", "is", conflict->copy.parent, conflict->copy.name);
    for (const char *const *suffix = bundle_database_suffixes;
         keep != KEEP_BOTH && *suffix != NULL && (is_database || **suffix == '\0'); suffix++) {
        Slot place = bundle_database_member(&conflict->place, *suffix);
        Slot copy = bundle_database_member(&conflict->copy, *suffix);
        keep_one(location, &place, &copy, keep);
    }
    return 0;
}

/* Of several at one name, the newest. */
static int resolve(Location *location, const char *path, ConflictKeep keep)
{
    const char *slash = strrchr(path, '/');
    g_autofree char *folder_path = g_strndup(path, slash != NULL ? slash - path : 0);
    Node folder;
    if (!node_load_path(location->hoard, location->root, folder_path, &folder))
        return ENOENT;
    Slot slot = slot_make(folder.id, slash != NULL ? slash + 1 : path);
    g_autoptr(GArray) conflicts = conflicts_list(location);
    for (guint i = conflicts->len; i-- > 0;) {
        const Conflict *conflict = &g_array_index(conflicts, Conflict, i);
        if (slot_equal(&conflict->place, &slot) || slot_equal(&conflict->copy, &slot))
            return settle(location, conflict, keep);
    }
    return ENOENT;
}

int conflicts_resolve(Location *location, const char *path, ConflictKeep keep)
{
    hoard_begin(location->hoard);
    int error = hoard_commit(location->hoard, resolve(location, path, keep));
    hoard_notify_changed(location->hoard);
    return error != 0 ? error : db_sync(location->hoard->db);
}
