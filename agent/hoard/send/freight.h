/*
 * Large content travels beside the passes, so that no other change waits for it. It gets as far as
 * a temporary name on the source. A later pass checks it and renames it into place.
 */
#pragma once

#include "hoard/send/pass.h"
#include "source/changes.h"

typedef struct {
    /* As they were when it set off. */
    Node node;
    Node occupant;
    char *to;
    char *temporary;
    gboolean has_twin; /* so that what is seen at `to` may be another file */

    /* Valid once it has arrived. */
    int error;
    Digest digest;
    Sighting sighting;  /* of `to` */
    gboolean is_staged; /* if not, the sighting spoke against it */
    Facts sent;

    GCancellable *called_off;
    guint64 number;
    gint64 arrival; /* 0 while it is under way; under the hoard's lock */
} Cargo;

Freight *freight_new(Location *location);
void freight_stop(Freight *freight);
void freight_free(Freight *freight);

/* Any thread. Waits for all that is under way now. Fails with ENETDOWN or ECANCELED. */
int freight_await(Freight *freight, const Errand *errand);

/* Call it before writing the temporary name, so that no crash leaves that behind. */
int freight_note_staging(Location *location, const Cargo *cargo);

/* The rest is for a pass. */

/* Calls off what the view has overtaken, and removes the temporary names that are left over. */
void freight_review(Pass *pass);

/* Returns STEP_PUT_OFF. */
int freight_dispatch(Freight *freight, const Node *node, const Node *occupant, const char *to,
                     gboolean has_twin);

/* Locked. May be NULL. */
const Cargo *freight_find(Freight *freight, gint64 id);

/* Forgets a cargo that has arrived. */
void freight_drop(Freight *freight, gint64 id, gboolean is_in_place);

/* Locked. STEP_PUT_OFF while something is under way to a place below `folder`, and otherwise 0. */
int freight_await_below(Freight *freight, gint64 folder);

/* Locked. STEP_PUT_OFF or STEP_WAIT while `folder` may hold a temporary name, and otherwise 0. */
int freight_await_in(Freight *freight, gint64 folder);
