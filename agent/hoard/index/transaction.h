/*
 * The hoard's lock and one transaction on hoard.db, held for a scope:
 *
 *     g_auto(Transaction) transaction = transaction_begin(hoard);
 *     RETURN_UNLESS_OK(change_something(hoard));
 *     return transaction_commit(&transaction);
 *
 * Leaving the scope without an end rolls back and unlocks, which is all that a look at memory
 * needs. Any thread; they do not nest. A failed query finds nothing, so trust what was read from
 * the database only once the transaction has ended well.
 */
#pragma once

#include "base/result.h"
#include "hoard/index/hoard.h"

typedef struct {
    Hoard *hoard; /* NULL once it has ended */
} Transaction;

Transaction transaction_begin(Hoard *hoard);

/*
 * Rolls back if `result` is a failure, and commits otherwise. Returns the database's own failure,
 * if it had one, or else `result`. A commit outlasts a crash at once, and a power cut once synced.
 */
CHECKED Result transaction_end(Transaction *transaction, Result result);
CHECKED Result transaction_commit(Transaction *transaction);

/* Commits, and begins the next transaction without giving up the lock. */
CHECKED Result transaction_commit_and_hold(Transaction *transaction);

/* Commits and forces it to the disk, for what a person has asked for. */
CHECKED gboolean transaction_commit_durably(Transaction *transaction, GError **error);

/* Rolls back one that has not ended. */
void transaction_clear(Transaction *transaction);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Transaction, transaction_clear)

/* Locked. Fails if the transaction is doomed, for callers that are about to touch a file. */
CHECKED Result transaction_check(Hoard *hoard);

/*
 * Locked. What to do with a local file once the transaction has ended, before the lock is given up.
 * These take their paths. A file that cannot be moved is removed, once the commit is on the disk.
 */
void transaction_remove_on_commit(Hoard *hoard, char *path);
void transaction_move_on_commit(Hoard *hoard, char *path, char *destination);
void transaction_remove_on_rollback(Hoard *hoard, char *path);

/* The hoard's list of those. */
GArray *file_actions_new(void);

/* Evaluates a Locked expression, whose value is a Result, in a transaction of its own. */
#define IN_TRANSACTION(hoard, expression)                                                          \
    ({                                                                                             \
        g_auto(Transaction) own_transaction = transaction_begin(hoard);                            \
        transaction_end(&own_transaction, (expression));                                           \
    })
