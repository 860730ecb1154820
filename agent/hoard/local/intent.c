#include "hoard/local/intent.h"

#include <errno.h>

#include "hoard/index/pins.h"
#include "hoard/local/journal.h"
#include "hoard/local/unsent.h"
#include "hoard/local/vanish.h"
#include "hoard/send/step.h"
#include "source/changes.h"

#define MOVE_WAIT (2 * G_TIME_SPAN_SECOND)
#define MOVE_STEP (10 * G_TIME_SPAN_MILLISECOND)

int intent_begin(Location *location, const Intent *intent)
{
    Hoard *hoard = location->hoard;
    Node node;
    hoard_begin(hoard);
    if (!node_load(hoard, intent->node, &node) || node.change == 0)
        return hoard_commit(hoard, EAGAIN);
    db_run(hoard->db, "add-intent", "iidistt", intent->node, location->id, (int)intent->kind,
           intent->slot.parent, intent->slot.name, intent->temporary, intent->digest.hex);
    int error = hoard_commit(hoard, 0);
    return error != 0 || intent->kind == INTENT_REMOVE ? error : db_sync(hoard->db);
}

static void carry_pin(Location *location, const Node *node)
{
    Node former = {.place = node->origin};
    Node successor;
    if (S_ISDIR(node->facts.mode) ||
        node_load_at(location->hoard, former.place.parent, former.place.name, &successor))
        return;
    g_autofree char *from = location_path_of(location, &former);
    g_autofree char *to = location_path_of(location, node);
    pins_move(location, from, to);
}

static void arrive(Location *location, Node *node, const Intent *intent, const Facts *stored)
{
    if (intent->kind == INTENT_MOVE)
        carry_pin(location, node);
    node->origin = intent->slot;
    if (intent->kind != INTENT_MOVE) {
        node->base = *stored;
        node->digest = intent->digest;
    }
    if (S_ISLNK(node->facts.mode))
        unsent_discard(location, node);
}

void intent_fulfil(Location *location, const Intent *intent, const Facts *stored)
{
    Hoard *hoard = location->hoard;
    Node node;
    Node folder;
    db_run(hoard->db, "remove-intent", "i", intent->node);
    location_note_sent(location, intent->slot.parent);
    if (node_load_from(hoard, &intent->slot, &node) && node.id != intent->node)
        vanish(location, node.id, VANISH_KEEP_CHANGES);
    if (!node_load(hoard, intent->node, &node))
        return;
    location_note_sent(location, node.origin.parent);
    node.problem = 0;
    if (intent->kind == INTENT_REMOVE)
        node.origin = slot_make(0, "");
    else if (node_load(hoard, intent->slot.parent, &folder) && node_is_on_source(&folder))
        arrive(location, &node, intent, stored);
    journal_settle(location, &node);
}

static void drop(Location *location, const Intent *intent)
{
    Node node;
    db_run(location->hoard->db, "remove-intent", "i", intent->node);
    if (node_load(location->hoard, intent->node, &node))
        journal_settle(location, &node);
}

static int look_after_move(Location *location, const Node *node, const char *from,
                           const Facts *found, gboolean *has_happened)
{
    Facts left;
    int error = from != NULL ? source_examine(location->source, from, &left, NULL) : 0;
    *has_happened = from != NULL && error == 0 && facts_same_kind(found, &node->base) &&
                    (!facts_same_kind(&left, &node->base) ||
                     (S_ISREG(left.mode) && facts_same_version(found, &node->base) &&
                      !facts_same_version(&left, &node->base)));
    return error;
}

static int look(Location *location, const Intent *intent, Facts *found, gboolean *has_happened)
{
    Hoard *hoard = location->hoard;
    Slot temporary = slot_make(intent->slot.parent, intent->temporary);
    Node node = {0};
    hoard_begin(hoard);
    g_autofree char *path = slot_source_path(hoard, &intent->slot);
    g_autofree char *temporary_path = slot_source_path(hoard, &temporary);
    g_autofree char *from =
        node_load(hoard, intent->node, &node) ? node_source_path(hoard, &node) : NULL;
    int error = hoard_commit(hoard, 0);
    if (error != 0 || path == NULL)
        return error;

    Digest digest = {0};
    gboolean is_upload = intent->kind == INTENT_UPLOAD;
    if (is_upload && (error = step_remove_temporary(location, temporary_path)) != 0)
        return error;
    error = source_examine(location->source, path, found, is_upload ? &digest : NULL);
    if (error != 0)
        return error;
    if (intent->kind == INTENT_MOVE)
        return look_after_move(location, &node, from, found, has_happened);
    *has_happened =
        is_upload ? digest_equal(&digest, &intent->digest) && facts_same_kind(found, &node.facts)
        : intent->kind == INTENT_REMOVE ? found->mode == 0
                                        : S_ISDIR(found->mode);
    return 0;
}

static int recover(Location *location, const Intent *intent)
{
    Facts found = {0};
    gboolean has_happened = FALSE;
    int error = look(location, intent, &found, &has_happened);
    /* Where the source will not let us look, the step cannot have happened either. */
    if (error == ENETDOWN || error == EAGAIN || source_has_stuck_change(location->source))
        return error == ENETDOWN ? error : STEP_WAIT;
    hoard_begin(location->hoard);
    if (has_happened)
        intent_fulfil(location, intent, &found);
    else
        drop(location, intent);
    return hoard_commit(location->hoard, 0);
}

int intent_finish(Location *location, const Intent *intent, int error, const Facts *stored)
{
    if (error != 0 && error != EAGAIN) {
        if (error != ENETDOWN && error != ECANCELED)
            recover(location, intent);
        return error;
    }
    /* The step held back, so whatever is there now is somebody else's. */
    if (error == EAGAIN && intent->kind == INTENT_UPLOAD)
        return recover(location, intent) == ENETDOWN ? ENETDOWN : error;
    hoard_begin(location->hoard);
    if (error == 0)
        intent_fulfil(location, intent, stored);
    else
        drop(location, intent);
    return hoard_commit(location->hoard, error);
}

void intents_recover(Pass *pass)
{
    Hoard *hoard = pass->location->hoard;
    g_autoptr(GArray) intents = g_array_new(FALSE, FALSE, sizeof(Intent));
    hoard_begin(hoard);
    DbRows *rows = db_query(hoard->db, "intents", "i", pass->location->id);
    while (db_next(rows)) {
        Intent intent = {db_int(rows, 0), (IntentKind)db_int(rows, 2),
                         slot_make(db_int(rows, 3), db_string(rows, 4))};
        g_strlcpy(intent.temporary, db_string(rows, 5), sizeof intent.temporary);
        g_strlcpy(intent.digest.hex, db_string(rows, 6), sizeof intent.digest.hex);
        g_array_append_val(intents, intent);
    }
    db_rows_finish(rows);
    hoard_commit(hoard, 0);
    for (guint i = 0; i < intents->len && pass_check_source(pass) == 0; i++) {
        const Intent *intent = &g_array_index(intents, Intent, i);
        /* Other steps may depend on where this one has left things. */
        if (pass_note(pass, intent->node, recover(pass->location, intent)) != 0)
            pass->outcome.goes_again = TRUE;
    }
}

gboolean intent_await_move(Location *location, gint64 id, const char *path)
{
    Hoard *hoard = location->hoard;
    for (gint64 deadline = g_get_monotonic_time() + MOVE_WAIT;; g_usleep(MOVE_STEP)) {
        Node node;
        hoard_begin(hoard);
        g_autofree char *current =
            node_load(hoard, id, &node) ? node_source_path(hoard, &node) : NULL;
        gboolean is_moving =
            db_get_int(hoard->db, "has-intent-of-kind", "id", location->id, INTENT_MOVE);
        hoard_commit(hoard, 0);
        if (g_strcmp0(current, path) != 0 || !is_moving || g_get_monotonic_time() > deadline)
            return current != NULL && !g_str_equal(current, path);
    }
}
