#include "hoard/send/step.h"

#include <errno.h>
#include <fcntl.h>

#include "base/fd.h"
#include "hoard/local/bundle.h"
#include "hoard/local/conflicts.h"
#include "hoard/local/open-file.h"
#include "hoard/local/unsent.h"
#include "hoard/local/vanish.h"
#include "hoard/pull/health.h"
#include "hoard/send/change-group.h"
#include "source/reads.h"

/* A file that stays open, but was closed once and then left alone for this long, is done. */
#define REST_TIME (10 * G_TIME_SPAN_SECOND)

int step_load(Step *step, Pass *pass, gint64 id)
{
    Hoard *hoard = pass->location->hoard;
    step_clear(step);
    *step = (Step){pass, pass->location};
    Node *node = &step->node;
    if (!node_load(hoard, id, node) || node->change == 0)
        return STEP_NOTHING;
    if (!node_is_deleted(node))
        node_load_from(hoard, &node->place, &step->occupant);
    step->from = node_source_path(hoard, node);
    step->to = slot_source_path(hoard, &node->place);
    return 0;
}

int step_admit(const Step *step)
{
    const Node *node = &step->node;
    const Change *change = g_hash_table_lookup(step->pass->by_id, ID_KEY(node->id));
    if (change == NULL || db_get_int(step->location->hoard->db, "has-intent", "i", node->id))
        return STEP_WAIT;
    if (change->node.problem != 0 && node->problem != 0 && !step->pass->options.retries_refusals)
        return STEP_SKIP;
    if (change->convoy == NULL)
        return 0;
    /* A convoy goes as it was at one moment. */
    if (node->change != change->node.change)
        return STEP_WAIT;
    return change_group_is_stalled(change->convoy) ? STEP_NOTHING : 0;
}

void step_clear(Step *step)
{
    g_clear_pointer(&step->from, g_free);
    g_clear_pointer(&step->to, g_free);
}

gboolean step_is_unfinished(Hoard *hoard, const Node *node)
{
    const OpenFile *file = open_files_find(hoard, node->id);
    if (file == NULL || (file->writers == 0 && !file->is_dirty))
        return FALSE;
    if (file->is_dirty || node->facts.size == 0)
        return TRUE;
    return !file->is_synced && ABS(g_get_real_time() - node->change) < REST_TIME;
}

gboolean step_opens_folder(const Node *node)
{
    return S_ISDIR(node->facts.mode) && (node->flags & NODE_MODE_SET) && !node_is_deleted(node) &&
           node_is_on_source(node) && (node->facts.mode & ~node->base.mode & S_IRWXU);
}

int step_await_readers(const Step *step, const Node *node)
{
    Hoard *hoard = step->location->hoard;
    hoard_begin(hoard);
    return hoard_commit(hoard, open_files_are_streaming(hoard, node->id) ? STEP_WAIT : 0);
}

static int check_not_stopped(const void *piece, gsize length, gint64 offset, gpointer stop)
{
    return g_cancellable_is_cancelled(stop) ? ECANCELED : 0;
}

int step_digest_mine(Location *location, const Node *node, GCancellable *stop, Digest *digest)
{
    if (S_ISLNK(node->facts.mode)) {
        hoard_begin(location->hoard);
        g_autofree char *target = db_get_string(location->hoard->db, "target", "i", node->id);
        if (target != NULL)
            *digest = digest_of_target(target);
        return hoard_commit(location->hoard, target != NULL ? 0 : EAGAIN);
    }
    g_autofree char *path = unsent_path(location, node->id, "");
    auto_fd file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno == ENOENT ? EAGAIN : errno;
    return digest_file(file, check_not_stopped, stop, digest);
}

static gboolean could_be(const Facts *found, const Facts *facts)
{
    return facts_same_kind(found, facts) && (!S_ISREG(found->mode) || found->size == facts->size);
}

static gboolean needs_content(const Facts *found, Expected expected)
{
    const Node *seen = expected.seen;
    if (S_ISDIR(found->mode))
        return FALSE;
    if (seen != NULL && S_ISREG(found->mode) && facts_same_version(found, &seen->base) &&
        (seen->digest.hex[0] == '\0' ||
         (found->size > expected.trusted_size && !(seen->flags & NODE_RECHECK))))
        return FALSE;
    return (seen != NULL && seen->digest.hex[0] != '\0' && could_be(found, &seen->base)) ||
           (expected.mine != NULL && could_be(found, &expected.mine->facts));
}

static Finding judge(const Sighting *sighting, Expected expected)
{
    const Facts *found = &sighting->facts;
    const Node *seen = expected.seen;
    if (found->mode == 0)
        return FOUND_NOTHING;
    gboolean has_digests =
        seen != NULL && seen->digest.hex[0] != '\0' && sighting->digest.hex[0] != '\0';
    gboolean is_seen =
        seen != NULL && could_be(found, &seen->base) &&
        (has_digests ? digest_equal(&sighting->digest, &seen->digest)
                     : S_ISDIR(found->mode) || facts_same_version(found, &seen->base));
    if (expected.mine != NULL && could_be(found, &expected.mine->facts) &&
        digest_equal(is_seen && !has_digests ? &seen->digest : &sighting->digest, expected.digest))
        return FOUND_MINE;
    return is_seen ? FOUND_SEEN : FOUND_UNSEEN;
}

static gboolean still_holds(const Sighting *earlier, const Facts *found)
{
    return earlier != NULL && earlier->digest.hex[0] != '\0' && !earlier->is_too_fresh &&
           facts_same_version(&earlier->facts, found);
}

int step_find(Location *location, const char *path, Expected expected, Sighting *sighting,
              Finding *finding)
{
    int error = source_sight(location->source, path, FALSE, sighting);
    if (error == 0 && sighting->facts.mode != 0 && needs_content(&sighting->facts, expected)) {
        if (still_holds(expected.earlier, &sighting->facts))
            sighting->digest = expected.earlier->digest;
        else
            error = source_sight(location->source, path, TRUE, sighting);
    }
    *finding = judge(sighting, expected);
    return error;
}

int step_remove_temporary(Location *location, const char *path)
{
    Sighting leftover;
    int error = source_sight(location->source, path, FALSE, &leftover);
    if (error == 0 && leftover.facts.mode != 0)
        error = source_remove(location->source, path, &leftover);
    /* One that will not go is no reason to hold up the user's file. */
    return error == ENETDOWN || error == EAGAIN ? error : 0;
}

static char *fold(const char *name)
{
    if (!g_utf8_validate(name, -1, NULL))
        return g_ascii_strdown(name, -1);
    g_autofree char *composed = g_utf8_normalize(name, -1, G_NORMALIZE_NFC);
    return g_utf8_casefold(composed, -1);
}

int step_claim_place(const Step *step)
{
    g_autofree char *name = fold(step->node.place.name);
    char *key = g_strdup_printf("%" G_GINT64_FORMAT "/%s", step->node.place.parent, name);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&step->pass->lock);
    return g_hash_table_add(step->pass->claimed, key) ? 0 : STEP_WAIT;
}

static GHashTable *fold_names(Hoard *hoard, gint64 folder)
{
    GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(DbRows) rows = db_query(hoard->db, "source-children", "i", folder);
    for (Node node; node_next(rows, &node);)
        g_hash_table_insert(names, fold(node.origin.name), ID_KEY(node.id));
    return names;
}

gint64 step_find_twin(const Step *step, gboolean *is_leaving)
{
    Hoard *hoard = step->location->hoard;
    const Slot *place = &step->node.place;
    g_autofree char *name = fold(place->name);
    Node twin;
    hoard_begin(hoard);
    GHashTable *names = g_hash_table_lookup(step->pass->twins, ID_KEY(place->parent));
    if (names == NULL) {
        names = fold_names(hoard, place->parent);
        g_hash_table_insert(step->pass->twins, ID_KEY(place->parent), names);
    }
    gboolean has_twin = node_load(hoard, KEY_ID(g_hash_table_lookup(names, name)), &twin) &&
                        twin.origin.parent == place->parent && !slot_equal(&twin.origin, place);
    *is_leaving = has_twin && !slot_equal(&twin.origin, &twin.place);
    hoard_commit(hoard, 0);
    return has_twin ? twin.id : 0;
}

/* Locked. */
static void yield(const Step *step, const Facts *theirs, gboolean is_mere_index)
{
    Location *location = step->location;
    Hoard *hoard = location->hoard;
    const Slot *place = &step->node.place;
    Node node;
    if (!node_load(hoard, step->node.id, &node) || !slot_equal(&node.place, place))
        return;
    if (step->occupant.id != 0)
        vanish(location, step->occupant.id, VANISH_KEEP_ALL);
    if (!node_load(hoard, step->node.id, &node))
        return;
    Slot copy = is_mere_index ? bundle_name_replaced_index(place->parent)
                              : conflicts_name_copy(hoard, place, S_ISDIR(node.facts.mode));
    conflicts_displace(location, &node, &copy, !is_mere_index);
    location_note_sent(location, place->parent);
    /* At once, or an editor would see its file deleted. */
    if (theirs != NULL && S_ISREG(theirs->mode)) {
        node = node_make(location->id, *place, theirs);
        node_save(hoard, &node);
    }
}

int step_yield(const Step *step, const Facts *theirs)
{
    const Change *change = g_hash_table_lookup(step->pass->by_id, ID_KEY(step->node.id));
    const ChangeGroup *convoy =
        change != NULL && !S_ISDIR(change->node.facts.mode) ? change->convoy : NULL;
    gboolean is_checked = convoy != NULL && change_group_is_checked(convoy);
    GHashTable *hesitant = step->location->hesitant;
    hoard_begin(step->location->hoard);
    /* They have changed the bundle since its check. The next one may set it apart as a whole. */
    if (is_checked && g_hash_table_add(hesitant, ID_KEY(step->node.id)))
        return hoard_commit(step->location->hoard, EAGAIN);
    g_hash_table_remove(hesitant, ID_KEY(step->node.id));
    yield(step, theirs, convoy != NULL && !is_checked);
    int error = hoard_commit(step->location->hoard, EAGAIN);
    pass_note_surprise(step->pass, &step->node.place);
    return error;
}

int step_settle_absence(Pass *pass, gint64 id)
{
    Location *location = pass->location;
    Hoard *hoard = location->hoard;
    Node node;
    hoard_begin(hoard);
    g_autofree char *path = node_load(hoard, id, &node) ? node_source_path(hoard, &node) : NULL;
    int error = hoard_commit(hoard, path != NULL ? 0 : EAGAIN);
    Facts found = {0};
    if (error != 0 || id == location->root ||
        (error = source_examine(location->source, path, &found, NULL)) != 0 ||
        facts_same_kind(&found, &node.base))
        return error;
    if ((error = step_settle_absence(pass, node.origin.parent)) != 0)
        return error;
    /* A source that has just gone can look as if its files had. */
    if (!health_check(location, HEALTH_QUICK))
        return ENETDOWN;
    hoard_begin(hoard);
    vanish(location, id, VANISH_KEEP_CHANGES);
    location_note_sent(location, node.origin.parent);
    hoard_notify_changed(hoard);
    return hoard_commit(hoard, EAGAIN);
}
