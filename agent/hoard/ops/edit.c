#include "hoard/ops/edit.h"

#include <errno.h>
#include <string.h>

#include "hoard/index/pins.h"
#include "hoard/local/bundle.h"
#include "hoard/local/copies.h"
#include "hoard/local/journal.h"
#include "hoard/local/unsent.h"
#include "hoard/ops/writing.h"

void edited_clear(Edited *edited)
{
    g_clear_pointer(&edited->path, g_free);
    g_clear_pointer(&edited->new_path, g_free);
}

/* A time that was set before, and is not sent yet, gives way to this one. */
static void touch_folder(Location *location, gint64 id)
{
    Node folder;
    if (db_run(location->hoard->db, "set-folder-time", "ii", id, facts_now()) > 0 &&
        node_load(location->hoard, id, &folder) && folder.change != 0)
        journal_settle(location, &folder);
}

static int check_folder(Hoard *hoard, gint64 id)
{
    Node folder;
    return node_load(hoard, id, &folder) && !node_is_deleted(&folder) ? 0 : ESTALE;
}

int edit_prepare_name(Location *location, gint64 folder, const char *name)
{
    if (strlen(name) > NAME_MAX)
        return ENAMETOOLONG;
    if (name_is_temporary(name))
        return EINVAL;
    return browse_require_listing(location, folder);
}

int edit_add_node(Location *location, const Slot *slot, guint32 mode, gint64 size, Node *node)
{
    Hoard *hoard = location->hoard;
    int error = check_folder(hoard, slot->parent);
    if (error != 0 || node_load_at(hoard, slot->parent, slot->name, node))
        return error != 0 ? error : EEXIST;
    if (!copies_disk_can_take_write(location, 0))
        return ENOSPC;
    *node = (Node){.location = location->id,
                   .place = *slot,
                   .facts = {mode, size, facts_now()},
                   .newer_size = NODE_IS_CURRENT,
                   .flags = NODE_MODE_SET | (S_ISDIR(mode) ? NODE_LISTED : 0)};
    journal_note(location, node);
    touch_folder(location, slot->parent);
    return db_has_failed(hoard->db) ? EIO : 0;
}

int edit_make(Location *location, gint64 folder, const char *name, guint32 mode, const char *target,
              Edited *edited)
{
    Hoard *hoard = location->hoard;
    int error = edit_prepare_name(location, folder, name);
    if (error != 0)
        return error;
    Slot slot = slot_make(folder, name);
    Node node;
    hoard_begin(hoard);
    error = edit_add_node(location, &slot, mode, target != NULL ? strlen(target) : 0, &node);
    if (error != 0)
        return hoard_commit(hoard, error);
    if (target != NULL) {
        db_run(hoard->db, "set-target", "is", node.id, target);
        if ((error = unsent_add_symlink(location, &node, target)) != 0)
            edit_remove_node(location, &node);
    }
    edited->attributes = browse_describe(location, &node);
    edited->path = location_path_of(location, &node);
    return hoard_commit(hoard, error);
}

void edit_remove_node(Location *location, Node *node)
{
    Hoard *hoard = location->hoard;
    gint64 folder = node->place.parent;
    gboolean is_doubted = (node->flags & NODE_RECHECK) != 0;
    copies_discard(location, node);
    if (!S_ISDIR(node->facts.mode) && (node->change != 0 || open_files_has(hoard, node->id)))
        unsent_discard(location, node);
    node->flags |= is_doubted ? NODE_RECHECK : 0;
    node->copy = COPY_NONE;
    node->newer_size = NODE_IS_CURRENT;
    node->place = slot_make(0, "");
    g_hash_table_remove(hoard->uploads, ID_KEY(node->id));
    g_hash_table_remove(hoard->folder_paths, ID_KEY(node->id));
    journal_note(location, node);
    touch_folder(location, folder);
}

/* Nobody can tell that a folder is empty before it has been listed. */
static int require_listing_at(Location *location, const Slot *slot)
{
    Node node;
    hoard_begin(location->hoard);
    gboolean is_folder =
        node_load_at(location->hoard, slot->parent, slot->name, &node) && S_ISDIR(node.facts.mode);
    int error = hoard_commit(location->hoard, 0);
    return error == 0 && is_folder ? browse_require_listing(location, node.id) : error;
}

static int check_removable(Hoard *hoard, const Node *node, gboolean is_folder)
{
    if (!S_ISDIR(node->facts.mode))
        return is_folder ? ENOTDIR : 0;
    if (!is_folder)
        return EISDIR;
    return db_get_int(hoard->db, "has-children", "i", node->id) ? ENOTEMPTY : 0;
}

int edit_remove(Location *location, gint64 folder, const char *name, gboolean is_folder,
                Edited *edited)
{
    Hoard *hoard = location->hoard;
    Slot slot = slot_make(folder, name);
    int error = is_folder ? require_listing_at(location, &slot) : 0;
    if (error != 0)
        return error;
    Node node;
    hoard_begin(hoard);
    error = node_load_at(hoard, folder, name, &node) ? check_removable(hoard, &node, is_folder)
                                                     : ENOENT;
    if (error == 0) {
        edited->attributes = browse_describe(location, &node);
        edited->path = location_path_of(location, &node);
        edit_remove_node(location, &node);
    }
    return hoard_commit(hoard, error);
}

void edit_move_node(Location *location, Node *node, const Slot *to)
{
    gint64 folder = node->place.parent;
    node->place = *to;
    if (S_ISDIR(node->facts.mode))
        node_forget_paths(location->hoard);
    journal_note(location, node);
    unsent_relabel(location, node);
    touch_folder(location, folder);
    touch_folder(location, to->parent);
}

static gboolean is_inside(Hoard *hoard, gint64 folder, gint64 ancestor)
{
    for (Node node; folder != ancestor && folder > 0 && node_load(hoard, folder, &node);)
        folder = node.place.parent;
    return folder == ancestor;
}

static int move(Location *location, const Slot *from, const Slot *to, gboolean may_replace,
                Edited *edited)
{
    Hoard *hoard = location->hoard;
    Node node;
    Node replaced;
    if (!node_load_at(hoard, from->parent, from->name, &node))
        return ENOENT;
    int error = check_folder(hoard, to->parent);
    if (error != 0 || slot_equal(from, to))
        return error;
    gboolean is_folder = S_ISDIR(node.facts.mode);
    if (is_folder && is_inside(hoard, to->parent, node.id))
        return EINVAL;
    if (node_load_at(hoard, to->parent, to->name, &replaced)) {
        error = may_replace ? check_removable(hoard, &replaced, is_folder) : EEXIST;
        if (error != 0)
            return error;
        edit_remove_node(location, &replaced);
    }
    edited->attributes = browse_describe(location, &node);
    edited->path = location_path_of(location, &node);
    edit_move_node(location, &node, to);
    edited->new_path = location_path_of(location, &node);
    /* A file's pin waits until the move is sent, because editors move a file aside to save it. */
    if (is_folder)
        pins_move(location, edited->path, edited->new_path);
    if (pins_touch(location, &node))
        hoard_ask_for_fill(hoard);
    return 0;
}

int edit_move(Location *location, const Slot *from, const Slot *to, gboolean may_replace,
              Edited *edited)
{
    int error = edit_prepare_name(location, to->parent, to->name);
    if (error == 0)
        error = require_listing_at(location, to);
    /* A draft does not outlast a crash, and what it replaces would be gone too. */
    if (error == 0)
        error = writing_commit_at(location, from);
    if (error != 0)
        return error;
    hoard_begin(location->hoard);
    return hoard_commit(location->hoard, move(location, from, to, may_replace, edited));
}

int edit_set_attributes(Location *location, gint64 id, const guint32 *mode, const gint64 *mtime_ns)
{
    Hoard *hoard = location->hoard;
    Node node;
    hoard_begin(hoard);
    OpenFile *file = open_files_find(hoard, id);
    if (!node_load(hoard, id, &node) || (file != NULL && file->is_superseded))
        return hoard_commit(hoard, ESTALE);
    if (mode != NULL && (*mode ^ node.facts.mode) & ALLPERMS) {
        node.facts.mode = (node.facts.mode & S_IFMT) | (*mode & ALLPERMS);
        node.flags |= NODE_MODE_SET;
        unsent_note_mode(location, &node);
    }
    if (mtime_ns != NULL) {
        node.facts.mtime_ns = *mtime_ns;
        node.flags |= NODE_MTIME_SET;
        if (file != NULL)
            file->mtime_ns = *mtime_ns;
    }
    /* The source's own folder is not ours to change. */
    if (id == location->root)
        node.flags &= ~(NODE_MODE_SET | NODE_MTIME_SET);
    journal_note(location, &node);
    return hoard_commit(hoard, 0);
}
