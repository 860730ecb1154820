/*
 * The link to the agent, which never blocks. Main thread.
 * Emits "changed" when the status is fresh or the agent is lost, and passes on its "progress".
 */
#pragma once

#include <gio/gio.h>

#define HOARDER_TYPE_CLIENT (hoarder_client_get_type())
G_DECLARE_FINAL_TYPE(HoarderClient, hoarder_client, HOARDER, CLIENT, GObject)

/* `answer` is the method's result, if it has one. `problem` is NULL, or plain text for the user. */
typedef void (*ReplyFunc)(gpointer owner, GVariant *answer, const char *problem);

/* Starts to connect, which also starts the agent where it is installed. */
HoarderClient *hoarder_client_new(void);

/* Asks for the status again, connecting first if need be. */
void hoarder_client_refresh(HoarderClient *self);

/* The last answer to GetStatus; NULL before the first. */
GVariant *hoarder_client_get_status(HoarderClient *self);

/* Why the agent cannot be reached, as plain text; else NULL. */
const char *hoarder_client_get_problem(HoarderClient *self);

/* Whether there is a status, and the agent is still there. */
gboolean hoarder_client_is_up(HoarderClient *self);

/* Calls `show` with `owner` now if the agent is up, and after each change while it is. */
void hoarder_client_follow(HoarderClient *self, gpointer owner, ReplyFunc show);

/*
 * Calls a method with no time-out, once there has been a status. `reply` may be NULL, and is not
 * called if the object `owner` has gone by then.
 */
void hoarder_client_call(HoarderClient *self, const char *method, GVariant *parameters,
                         gpointer owner, ReplyFunc reply);
