#include "app/link/feed.h"

/* After an answer, the agent is left alone for this many times as long as it took. */
#define REST_FACTOR 3
#define LONGEST_REST_MS 5000

struct _HoarderFeed {
    GObject parent;
    GtkWidget *widget;
    HoarderClient *client;
    const char *method;
    GVariant *parameters;
    ReplyFunc show;
    GVariant *answer;
    gint64 asked_at; /* 0 unless a call is under way */
    guint rest;
    gboolean is_stale;
    gboolean has_new_parameters;
};

G_DEFINE_FINAL_TYPE(HoarderFeed, hoarder_feed, G_TYPE_OBJECT)

static void ask_if_due(HoarderFeed *self);

static void end_rest(gpointer data)
{
    HoarderFeed *self = data;
    self->rest = 0;
    ask_if_due(self);
}

static void on_answer(gpointer owner, GVariant *answer, const char *problem)
{
    HoarderFeed *self = owner;
    gint64 took_ms = (g_get_monotonic_time() - self->asked_at) / G_TIME_SPAN_MILLISECOND;
    self->asked_at = 0;
    if (self->has_new_parameters) {
        ask_if_due(self);
        return;
    }
    self->rest = g_timeout_add_once(MIN(took_ms * REST_FACTOR, LONGEST_REST_MS), end_rest, self);
    if (answer != NULL && self->answer != NULL && g_variant_equal(answer, self->answer))
        return;
    g_clear_pointer(&self->answer, g_variant_unref);
    self->answer = answer != NULL ? g_variant_ref(answer) : NULL;
    self->show(self->widget, answer, problem);
}

static void ask_if_due(HoarderFeed *self)
{
    if (!self->is_stale || self->asked_at != 0 || self->rest != 0 ||
        !gtk_widget_get_mapped(self->widget) || !hoarder_client_is_up(self->client))
        return;
    self->is_stale = self->has_new_parameters = FALSE;
    self->asked_at = g_get_monotonic_time();
    hoarder_client_call(self->client, self->method, self->parameters, self, on_answer);
}

static void grow_stale(HoarderFeed *self)
{
    self->is_stale = TRUE;
    ask_if_due(self);
}

void hoarder_feed_set_parameters(HoarderFeed *self, GVariant *parameters)
{
    g_clear_pointer(&self->parameters, g_variant_unref);
    g_clear_pointer(&self->answer, g_variant_unref);
    g_clear_handle_id(&self->rest, g_source_remove);
    self->parameters = g_variant_ref_sink(parameters);
    self->has_new_parameters = TRUE;
    grow_stale(self);
}

GVariant *hoarder_feed_get_answer(HoarderFeed *self)
{
    return self->answer;
}

static void finalize(GObject *object)
{
    HoarderFeed *self = HOARDER_FEED(object);
    g_clear_handle_id(&self->rest, g_source_remove);
    g_clear_pointer(&self->parameters, g_variant_unref);
    g_clear_pointer(&self->answer, g_variant_unref);
    G_OBJECT_CLASS(hoarder_feed_parent_class)->finalize(object);
}

static void hoarder_feed_class_init(HoarderFeedClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
}

static void hoarder_feed_init(HoarderFeed *self)
{
}

HoarderFeed *hoarder_feed_attach(gpointer widget, HoarderClient *client, const char *method,
                                 GVariant *parameters, ReplyFunc show)
{
    HoarderFeed *self = g_object_new(HOARDER_TYPE_FEED, NULL);
    self->widget = widget;
    self->client = client;
    self->method = method;
    self->parameters = parameters != NULL ? g_variant_ref_sink(parameters) : NULL;
    self->show = show;
    g_signal_connect_object(widget, "destroy", G_CALLBACK(g_object_unref), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(widget, "map", G_CALLBACK(grow_stale), self,
                            G_CONNECT_SWAPPED | G_CONNECT_AFTER);
    g_signal_connect_object(client, "changed", G_CALLBACK(grow_stale), self, G_CONNECT_SWAPPED);
    return self;
}
