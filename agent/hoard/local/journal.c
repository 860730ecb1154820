#include "config.h"

#include "hoard/local/journal.h"

#include <errno.h>
#include <glib/gi18n.h>

#include "hoard/local/bundle.h"
#include "hoard/local/open-file.h"
#include "hoard/send/sender.h"

static gboolean differs(const Node *node)
{
    if (node_is_deleted(node))
        return node_is_on_source(node);
    return !slot_equal(&node->origin, &node->place) || node->copy == COPY_UNSENT ||
           (node->flags & (NODE_MODE_SET | NODE_MTIME_SET));
}

static gint64 next_change(Hoard *hoard)
{
    hoard->last_change = MAX(hoard->last_change + 1, g_get_real_time());
    return hoard->last_change;
}

void journal_settle(Location *location, Node *node)
{
    Hoard *hoard = location->hoard;
    if (!differs(node) && !db_get_int(hoard->db, "has-intent", "i", node->id)) {
        node->change = 0;
        node->problem = 0;
    } else if (node->change == 0) {
        node->change = next_change(hoard);
        sender_note_change(location->sender);
    }
    if (node->change == 0 && node_is_deleted(node) && !open_files_has(hoard, node->id))
        db_run(hoard->db, "delete-node", "i", node->id);
    else
        node_save(hoard, node);
}

void journal_note(Location *location, Node *node)
{
    node->change = next_change(location->hoard);
    node->problem = 0;
    journal_settle(location, node);
    bundle_note_change(location->hoard, node->place.parent);
    if (node->origin.parent != node->place.parent)
        bundle_note_change(location->hoard, node->origin.parent);
    sender_note_change(location->sender);
    hoard_notify_changed(location->hoard);
}

void journal_drop_content(Location *location, Node *node)
{
    /* An upload that turned out to have happened would make this a deletion, or another size. */
    db_run(location->hoard->db, "remove-intent", "i", node->id);
    if (!node_is_on_source(node)) {
        location_announce_entries(location, node->place.parent);
        node->place = slot_make(0, "");
    }
    node->copy = COPY_NONE;
    node->facts.size = node->base.size;
    node->facts.mtime_ns = node->base.mtime_ns;
    journal_settle(location, node);
}

gboolean journal_holds(Location *location, const Node *node)
{
    return node->change != 0 || open_files_are_writing(location->hoard, node->id) ||
           bundle_is_frozen_at(location->hoard, &node->origin);
}

gboolean journal_is_replaced(Hoard *hoard, const Node *node)
{
    Node successor;
    return node_is_deleted(node) &&
           node_load_at(hoard, node->origin.parent, node->origin.name, &successor);
}

const char *journal_describe_problem(int problem)
{
    switch (problem) {
    case 0:
        return "";
    case ENOSPC:
    case EDQUOT:
        return _("The source is full.");
    case EROFS:
        return _("The source is read-only.");
    case EACCES:
        return _("The source denies permission.");
    case EPERM: /* all that SFTP has to say about most failures */
        return _("The source refuses it. It may be full or read-only, or not allow this.");
    case EIO:
        return _("The source reports an error. It may be full, or unable to hold this name or kind "
                 "of file.");
    case EINVAL:
    case EILSEQ:
    case ENOENT:
    case EBADMSG:
        return _("The source cannot hold this name. Rename it.");
    case ENAMETOOLONG:
        return _("The name is too long for the source. Rename it.");
    case EFBIG:
        return _("The file is too large for the source.");
    case ENOSYS:
    case EOPNOTSUPP:
        return _("The source cannot hold this kind of file.");
    case EMEDIUMTYPE:
        return _(
            "A disk or share inside the source is not mounted. If it is gone for good, add the "
            "location again.");
    case EXDEV:
        return _("The source cannot move it to another file system. Move it back, and copy it.");
    default:
        return g_strerror(problem);
    }
}
