/* Steps on a source that were begun, and whose outcome is not recorded yet. All Locked. */
#pragma once

#include "hoard/index/location.h"

/* hoard.db stores these numbers. */
typedef enum {
    INTENT_UPLOAD,
    INTENT_MAKE_FOLDER,
    INTENT_MOVE,
    INTENT_REMOVE,
} IntentKind;

typedef struct {
    gint64 node;
    IntentKind kind;
    Slot slot;          /* where the node is to be on the source, or to be no more */
    char temporary[64]; /* an upload's first name */
    Digest digest;      /* of an upload */
} Intent;

void intents_add(Location *location, const Intent *intent);
void intents_remove(Hoard *hoard, gint64 node);

/* An array of Intents. */
GArray *intents_list(Location *location);

gboolean intents_has(Hoard *hoard, gint64 node);
gboolean intents_has_at(Hoard *hoard, const Slot *slot);
gboolean intents_has_move(Location *location);
