/* Judges each of the agent's changes on the source at the moment when it happens. */
#pragma once

#include "machine/call.h"

void source_guard_create(void);

/* Just before a call takes effect, and just after. */
void source_guard_check(const Call *call);
void source_guard_note(const Call *call);

/*
 * The user is changing what the view has for this path of the source. If other threads run before
 * the claim ends, the view may take in a newer version first, which is then the one that they mean.
 */
void source_guard_claim(const char *path);
void source_guard_end_claims(void);

void source_guard_allow_folder_removal(void);
