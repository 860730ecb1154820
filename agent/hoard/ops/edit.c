#include "hoard/ops/edit.h"

#include <errno.h>
#include <string.h>

#include "hoard/index/pins.h"
#include "hoard/index/transaction.h"
#include "hoard/local/journal.h"
#include "hoard/local/own-edits.h"
#include "hoard/local/space.h"
#include "hoard/local/unsent.h"
#include "hoard/ops/saving.h"
#include "source/common/names.h"

void edited_clear(Edited *edited)
{
    g_clear_pointer(&edited->path, g_free);
    g_clear_pointer(&edited->new_path, g_free);
}

static Result prepare_name(Remote *remote, gint64 folder, const char *name)
{
    if (strlen(name) > NAME_MAX)
        return result_from_request(ENAMETOOLONG);
    if (name_is_temporary(name))
        return result_from_request(EINVAL);
    return browse_require_listing(remote, folder);
}

Result edit_prepare_new_name(Remote *remote, gint64 folder, const char *name)
{
    RETURN_UNLESS_OK(prepare_name(remote, folder, name));
    return space_claim(remote->location, 0, SPACE_FOR_WORK);
}

static Result make(Location *location, const Slot *slot, guint32 mode, const char *target,
                   Edited *edited)
{
    Node node;
    RETURN_UNLESS_OK(
        own_edit_add(location, slot, mode, target != NULL ? (gint64)strlen(target) : 0, &node));
    if (target != NULL) {
        node_save_target(location->hoard, node.id, target);
        RETURN_UNLESS_OK(unsent_add_symlink(location, &node, target));
    }
    edited->attributes = browse_describe(location, &node);
    edited->path = location_path_of(location, &node);
    return RESULT_OK;
}

Result edit_make(Remote *remote, gint64 folder, const char *name, guint32 mode, const char *target,
                 Edited *edited)
{
    Location *location = remote->location;
    RETURN_UNLESS_OK(edit_prepare_new_name(remote, folder, name));
    Slot slot = slot_make(folder, name);
    return IN_TRANSACTION(location->hoard, make(location, &slot, mode, target, edited));
}

/* Nobody can tell that a folder is empty before it has been listed. */
static Result require_listing_at(Remote *remote, const Slot *slot)
{
    Hoard *hoard = remote->location->hoard;
    Node node;
    g_auto(Transaction) transaction = transaction_begin(hoard);
    gboolean is_folder =
        node_load_at(hoard, slot->parent, slot->name, &node) && S_ISDIR(node.facts.mode);
    RETURN_UNLESS_OK(transaction_commit(&transaction));
    return is_folder ? browse_require_listing(remote, node.id) : RESULT_OK;
}

static Result check_removable(Hoard *hoard, const Node *node, gboolean is_folder)
{
    if (!S_ISDIR(node->facts.mode))
        return result_from_request(is_folder ? ENOTDIR : 0);
    if (!is_folder)
        return result_from_request(EISDIR);
    return result_from_request(nodes_has_children(hoard, node->id) ? ENOTEMPTY : 0);
}

static Result remove_at(Location *location, const Slot *slot, gboolean is_folder, Edited *edited)
{
    Node node;
    if (!node_load_at(location->hoard, slot->parent, slot->name, &node))
        return result_from_request(ENOENT);
    RETURN_UNLESS_OK(check_removable(location->hoard, &node, is_folder));
    edited->attributes = browse_describe(location, &node);
    edited->path = location_path_of(location, &node);
    own_edit_remove(location, &node);
    return RESULT_OK;
}

Result edit_remove(Remote *remote, gint64 folder, const char *name, gboolean is_folder,
                   Edited *edited)
{
    Location *location = remote->location;
    Slot slot = slot_make(folder, name);
    if (is_folder)
        RETURN_UNLESS_OK(require_listing_at(remote, &slot));
    return IN_TRANSACTION(location->hoard, remove_at(location, &slot, is_folder, edited));
}

static gboolean is_inside(Hoard *hoard, gint64 folder, gint64 ancestor)
{
    for (Node node; folder != ancestor && folder > 0 && node_load(hoard, folder, &node);)
        folder = node.place.parent;
    return folder == ancestor;
}

static Result move(Location *location, const Slot *from, const Slot *to, gboolean may_replace,
                   Edited *edited, gboolean *has_replaced_file)
{
    Hoard *hoard = location->hoard;
    Node node;
    Node replaced;
    if (!node_load_at(hoard, from->parent, from->name, &node))
        return result_from_request(ENOENT);
    RETURN_UNLESS_OK(own_edit_check_folder(hoard, to->parent));
    if (slot_equal(from, to))
        return RESULT_OK;
    gboolean is_folder = S_ISDIR(node.facts.mode);
    if (is_folder && is_inside(hoard, to->parent, node.id))
        return result_from_request(EINVAL);
    if (node_load_at(hoard, to->parent, to->name, &replaced)) {
        RETURN_UNLESS_OK(may_replace ? check_removable(hoard, &replaced, is_folder)
                                     : result_from_request(EEXIST));
        replaced.flags |= NODE_REPLACED;
        own_edit_remove(location, &replaced);
        *has_replaced_file = S_ISREG(node.facts.mode);
    }
    edited->attributes = browse_describe(location, &node);
    edited->path = location_path_of(location, &node);
    own_edit_move(location, &node, to);
    edited->new_path = location_path_of(location, &node);
    /* A file's pin waits until the move is sent, because editors move a file aside to save it. */
    if (is_folder)
        pins_move(location, edited->path, edited->new_path);
    if (pins_touch(location, &node))
        hoard_ask_for_fill(hoard);
    return RESULT_OK;
}

Result edit_move(Remote *remote, const Slot *from, const Slot *to, gboolean may_replace,
                 Edited *edited)
{
    Location *location = remote->location;
    RETURN_UNLESS_OK(prepare_name(remote, to->parent, to->name));
    RETURN_UNLESS_OK(require_listing_at(remote, to));
    /* A draft does not outlast a crash, and what it replaces would be gone too. */
    RETURN_UNLESS_OK(saving_commit_at(location, from));
    gboolean has_replaced_file = FALSE;
    RETURN_UNLESS_OK(IN_TRANSACTION(
        location->hoard, move(location, from, to, may_replace, edited, &has_replaced_file)));
    /* That is how most programs end a save, so it reaches the disk before it returns. */
    return has_replaced_file ? hoard_sync(location->hoard) : RESULT_OK;
}

static Result set_attributes(Location *location, gint64 id, const guint32 *mode,
                             const gint64 *mtime_ns)
{
    Node node;
    OpenFile *file = open_files_find(location->hoard, id);
    if (!node_load(location->hoard, id, &node) || open_file_is_superseded(file, &node))
        return RESULT_CHANGED;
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
    return RESULT_OK;
}

Result edit_set_attributes(Location *location, gint64 id, const guint32 *mode,
                           const gint64 *mtime_ns)
{
    return IN_TRANSACTION(location->hoard, set_attributes(location, id, mode, mtime_ns));
}
