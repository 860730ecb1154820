#include "app/widgets/switch-row.h"

struct _HoarderSwitchRow {
    AdwActionRow parent;
    GtkSwitch *toggle;
    gulong handler;
};

G_DEFINE_FINAL_TYPE(HoarderSwitchRow, hoarder_switch_row, ADW_TYPE_ACTION_ROW)

static void on_turned(HoarderSwitchRow *self)
{
    g_signal_emit_by_name(self, "switched", gtk_switch_get_active(self->toggle));
}

void hoarder_switch_row_show(HoarderSwitchRow *self, gboolean is_on)
{
    /* Setting it, even to what it is, would call off a click whose animation is under way. */
    if (is_on == gtk_switch_get_active(self->toggle))
        return;
    g_signal_handler_block(self->toggle, self->handler);
    gtk_switch_set_active(self->toggle, is_on);
    g_signal_handler_unblock(self->toggle, self->handler);
}

static void hoarder_switch_row_class_init(HoarderSwitchRowClass *class)
{
    g_signal_new("switched", HOARDER_TYPE_SWITCH_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 1, G_TYPE_BOOLEAN);
}

static void hoarder_switch_row_init(HoarderSwitchRow *self)
{
    self->toggle = g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL);
    self->handler =
        g_signal_connect_swapped(self->toggle, "notify::active", G_CALLBACK(on_turned), self);
    adw_action_row_add_suffix(ADW_ACTION_ROW(self), GTK_WIDGET(self->toggle));
    adw_action_row_set_activatable_widget(ADW_ACTION_ROW(self), GTK_WIDGET(self->toggle));
}
