/*
 * Keeps the accesses that say something about a person's work; docs/filtering.md has the rules.
 * No I/O and no clock: time is what the accesses say. One thread at a time.
 */
#pragma once

#include "learn/common/access.h"
#include "learn/common/rules.h"

typedef struct Filter Filter;

/* `sink` gets the accesses that pass, from within the calls below: in order, but misses early. */
Filter *filter_new(AccessFunc sink, gpointer user_data);

/* Drops what is still held back. */
void filter_free(Filter *filter);

/* In place of the defaults. */
void filter_set_rules(Filter *filter, Rules *rules);

/* Copies the access, and holds it back for some seconds, until what follows shows what it was. */
void filter_submit(Filter *filter, const Access *access);

/* Lets time pass without an access. Returns how long until more is due, or -1 if none is held. */
gint64 filter_advance(Filter *filter, gint64 now_us);

/* Decides now on all that is held back. Call it before reading the model, and at a trace's end. */
void filter_flush(Filter *filter);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Filter, filter_free)
