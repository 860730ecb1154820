#include "hoard/index/node.h"

#include "base/path.h"
#include "hoard/index/node-cache.h"

#define MOST_CACHED_PATHS 8192

enum {
    COLUMN_ID,
    COLUMN_LOCATION,
    COLUMN_PARENT,
    COLUMN_NAME,
    COLUMN_FACTS,
    COLUMN_IS_ON_SOURCE = COLUMN_FACTS + 3,
    COLUMN_MOVED_FROM_PARENT,
    COLUMN_MOVED_FROM_NAME,
    COLUMN_BASE,
    COLUMN_DIGEST = COLUMN_BASE + 3,
    COLUMN_COPY,
    COLUMN_NEWER_SIZE,
    COLUMN_FLAGS,
    COLUMN_CHANGE,
    COLUMN_PROBLEM,
    COLUMN_TARGET,
    COLUMN_BASE_CTIME,
    COLUMN_LISTED_MTIME,
};

Slot slot_make(gint64 parent, const char *name)
{
    Slot slot = {.parent = parent};
    g_strlcpy(slot.name, name != NULL ? name : "", sizeof slot.name);
    return slot;
}

gboolean slot_equal(const Slot *first, const Slot *second)
{
    return first->parent == second->parent && g_str_equal(first->name, second->name);
}

Node node_make(gint64 location, Slot slot, const Facts *facts)
{
    return (Node){.location = location,
                  .place = slot,
                  .facts = *facts,
                  .origin = slot,
                  .base = *facts,
                  .newer_size = NODE_IS_CURRENT};
}

gboolean node_is_deleted(const Node *node)
{
    return node->place.parent == 0;
}

gboolean node_is_on_source(const Node *node)
{
    return node->origin.parent != 0;
}

gboolean node_is_moved(const Node *node)
{
    return node_is_on_source(node) && !slot_equal(&node->origin, &node->place);
}

void node_adopt(Node *node, const Facts *facts)
{
    /* What is at hand stays readable, even while the source lets nobody look. */
    guint32 kept = (node->flags & NODE_LISTED) ? S_IRUSR | S_IXUSR
                   : node->copy != COPY_NONE   ? S_IRUSR
                                               : 0;
    if (facts->mode != node->base.mode && !(node->flags & NODE_MODE_SET))
        node->facts.mode = facts->mode | (node->facts.mode & kept);
    if (facts->mtime_ns != node->base.mtime_ns && !(node->flags & NODE_MTIME_SET))
        node->facts.mtime_ns = facts->mtime_ns;
    node->facts.size = facts->size;
    node->base = *facts;
}

static Facts read_facts(DbRows *rows, int first)
{
    return (Facts){(guint32)db_int(rows, first), db_int(rows, first + 1), db_int(rows, first + 2)};
}

/* An errno of the source is stored as it is, and one of the local disk negated. */
static int encode_problem(Result problem)
{
    return problem.side == SIDE_LOCAL ? -problem.number : problem.number;
}

static Result decode_problem(int stored)
{
    return stored < 0 ? result_from_local(-stored) : result_from_source(stored);
}

gboolean node_next(DbRows *rows, Node *node)
{
    if (!db_next(rows))
        return FALSE;
    *node = (Node){
        .id = db_int(rows, COLUMN_ID),
        .location = db_int(rows, COLUMN_LOCATION),
        .place = slot_make(db_int(rows, COLUMN_PARENT), db_string(rows, COLUMN_NAME)),
        .facts = read_facts(rows, COLUMN_FACTS),
        .base = read_facts(rows, COLUMN_BASE),
        .copy = (NodeCopy)db_int(rows, COLUMN_COPY),
        .newer_size = db_int(rows, COLUMN_NEWER_SIZE),
        .flags = (NodeFlags)db_int(rows, COLUMN_FLAGS),
        .change = db_int(rows, COLUMN_CHANGE),
        .problem = decode_problem((int)db_int(rows, COLUMN_PROBLEM)),
        .listed_mtime_ns = db_int(rows, COLUMN_LISTED_MTIME),
    };
    node->base.ctime_ns = db_int(rows, COLUMN_BASE_CTIME);
    g_strlcpy(node->digest.hex, db_string(rows, COLUMN_DIGEST), sizeof node->digest.hex);
    gint64 moved_from = db_int(rows, COLUMN_MOVED_FROM_PARENT);
    if (moved_from != 0)
        node->origin = slot_make(moved_from, db_string(rows, COLUMN_MOVED_FROM_NAME));
    else if (db_int(rows, COLUMN_IS_ON_SOURCE))
        node->origin = node->place;
    return TRUE;
}

GArray *node_collect(DbRows *rows)
{
    GArray *nodes = g_array_new(FALSE, FALSE, sizeof(Node));
    for (Node node; node_next(rows, &node);)
        g_array_append_val(nodes, node);
    db_rows_finish(rows);
    return nodes;
}

static gboolean load_first(Hoard *hoard, DbRows *rows, Node *node)
{
    gboolean is_found = node_next(rows, node);
    db_rows_finish(rows);
    if (is_found)
        node_cache_keep(hoard->nodes, node);
    return is_found;
}

gboolean node_load(Hoard *hoard, gint64 id, Node *node)
{
    hoard_assert_locked(hoard);
    const Node *cached = node_cache_find(hoard->nodes, id);
    if (cached == NULL || db_has_failed(hoard->db))
        return load_first(hoard, db_query(hoard_db(hoard), "node", "i", id), node);
    *node = *cached;
    return TRUE;
}

Result node_require(Hoard *hoard, gint64 id, Node *node)
{
    return node_load(hoard, id, node) ? RESULT_OK : RESULT_CHANGED;
}

gboolean node_load_at(Hoard *hoard, gint64 parent, const char *name, Node *node)
{
    return load_first(hoard, db_query(hoard_db(hoard), "node-at", "is", parent, name), node);
}

gboolean node_load_from(Hoard *hoard, const Slot *slot, Node *node)
{
    g_autoptr(DbRows) rows = db_query(hoard_db(hoard), "node-from", "is", slot->parent, slot->name);
    return node_next(rows, node);
}

gboolean node_load_path(Hoard *hoard, gint64 root, const char *path, Node *node)
{
    g_auto(GStrv) names = g_strsplit(path, "/", -1);
    gboolean is_found = node_load(hoard, root, node);
    for (char **name = names; is_found && *name != NULL; name++)
        is_found = node_load_at(hoard, node->id, *name, node);
    return is_found;
}

void node_save(Hoard *hoard, Node *node)
{
    gboolean is_moved = node_is_moved(node);
    db_run(hoard_db(hoard), node->id == 0 ? "insert-node" : "update-node", "ninsdiidnsdiitdididii",
           node->id, node->location, node->place.parent, node->place.name, (int)node->facts.mode,
           node->facts.size, node->facts.mtime_ns, node_is_on_source(node),
           is_moved ? node->origin.parent : 0, is_moved ? node->origin.name : NULL,
           (int)node->base.mode, node->base.size, node->base.mtime_ns, node->digest.hex,
           (int)node->copy, node->newer_size, (int)node->flags, node->change,
           encode_problem(node->problem), node->base.ctime_ns, node->listed_mtime_ns);
    if (node->id == 0 && !db_has_failed(hoard->db))
        node->id = db_last_row_id(hoard->db);
}

void node_delete(Hoard *hoard, gint64 id)
{
    db_run(hoard_db(hoard), "delete-node", "i", id);
}

char *node_load_target(Hoard *hoard, gint64 id)
{
    return db_get_string(hoard_db(hoard), "target", "i", id);
}

void node_save_target(Hoard *hoard, gint64 id, const char *target)
{
    db_run(hoard_db(hoard), "set-target", "is", id, target);
}

static char *path_of(Hoard *hoard, Slot slot, gboolean on_source)
{
    g_autofree char *path = g_strdup("");
    while (slot.parent > 0) {
        char *longer = path_join(slot.name, path);
        g_free(path);
        path = longer;
        Node parent;
        if (!node_load(hoard, slot.parent, &parent))
            return NULL;
        slot = on_source ? parent.origin : parent.place;
    }
    return slot.parent < 0 ? g_steal_pointer(&path) : NULL;
}

char *node_view_path(Hoard *hoard, const Node *node)
{
    hoard_assert_locked(hoard);
    if (node->place.parent <= 0)
        return path_of(hoard, node->place, FALSE);
    /* Cached, because every open in the view asks. */
    char *folder = g_hash_table_lookup(hoard->folder_paths, ID_KEY(node->place.parent));
    if (folder == NULL) {
        folder = path_of(hoard, slot_make(node->place.parent, ""), FALSE);
        if (folder == NULL)
            return NULL;
        if (g_hash_table_size(hoard->folder_paths) >= MOST_CACHED_PATHS)
            node_forget_paths(hoard);
        g_hash_table_insert(hoard->folder_paths, ID_KEY(node->place.parent), folder);
    }
    return path_join(folder, node->place.name);
}

char *slot_source_path(Hoard *hoard, const Slot *slot)
{
    return path_of(hoard, *slot, TRUE);
}

char *node_source_path(Hoard *hoard, const Node *node)
{
    return slot_source_path(hoard, &node->origin);
}

char *node_source_path_by_id(Hoard *hoard, gint64 id)
{
    Node node;
    return node_load(hoard, id, &node) ? node_source_path(hoard, &node) : NULL;
}

void node_forget_paths(Hoard *hoard)
{
    hoard_assert_locked(hoard);
    g_hash_table_remove_all(hoard->folder_paths);
}
