/* Keeps one method's answer fresh for as long as a widget is on the screen. Main thread. */
#pragma once

#include <gtk/gtk.h>

#include "app/link/client.h"

#define HOARDER_TYPE_FEED (hoarder_feed_get_type())
G_DECLARE_FINAL_TYPE(HoarderFeed, hoarder_feed, HOARDER, FEED, GObject)

/* `widget` owns the feed. `show` is called with it for each answer that differs from the last. */
HoarderFeed *hoarder_feed_attach(gpointer widget, HoarderClient *client, const char *method,
                                 GVariant *parameters, ReplyFunc show);

/* Asks anew. An answer to the former parameters is never shown. */
void hoarder_feed_set_parameters(HoarderFeed *self, GVariant *parameters);

/* NULL before the first answer, and after a failure. */
GVariant *hoarder_feed_get_answer(HoarderFeed *self);
