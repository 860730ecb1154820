#include "config.h"

#include "app/pages/conflict-card.h"

#include <glib/gi18n.h>

#include "app/link/command.h"
#include "app/link/places.h"
#include "app/link/record.h"
#include "app/link/wording.h"

struct _HoarderConflictCard {
    AdwBin parent;
    GtkLabel *name;
    GtkLabel *folder;
    GtkLabel *mine;
    GtkLabel *theirs;
    GtkActionable *open_mine;
    GtkActionable *open_theirs;
    GtkActionable *keep_mine;
    GtkActionable *keep_theirs;
    GtkActionable *keep_both;
};

G_DEFINE_FINAL_TYPE(HoarderConflictCard, hoarder_conflict_card, ADW_TYPE_BIN)

static void set_action(GtkActionable *button, const char *action, GVariant *target)
{
    gtk_actionable_set_action_target_value(button, target);
    gtk_actionable_set_action_name(button, action);
}

static void show_version(GtkLabel *label, GVariant *conflict, const char *time_key,
                         const char *bytes_key)
{
    g_autofree char *facts = wording_time(record_time(conflict, time_key));
    if (!record_flag(conflict, "is_folder"))
        wording_take(&facts, record_size(conflict, bytes_key));
    gtk_label_set_text(label, facts);
}

static void offer_to_open(GtkActionable *button, GVariant *status, const char *path)
{
    g_autofree char *in_view = place_in_view(status, path);
    set_action(button, "app.open", g_variant_new_bytestring(in_view));
}

/* By the copy, since one path can have several conflicts. */
static GVariant *command_keep(GVariant *conflict, const char *keep)
{
    return command_new(_("Could Not Settle the Conflict"), "Resolve",
                       g_variant_new("(^ays)", record_path(conflict, "copy"), keep));
}

static void offer_choices(HoarderConflictCard *self, GVariant *conflict, const char *name)
{
    g_autofree char *theirs_goes =
        g_strdup_printf(_("Their version of “%s” will be replaced by yours."), name);
    g_autofree char *mine_goes = g_strdup_printf(_("Your version of “%s” will be deleted."), name);
    set_action(self->keep_mine, COMMAND_ACTION,
               command_ask_first(command_keep(conflict, "mine"), _("Keep Only Your Version?"),
                                 theirs_goes, _("_Replace")));
    set_action(self->keep_theirs, COMMAND_ACTION,
               command_ask_first(command_keep(conflict, "theirs"), _("Keep Only Their Version?"),
                                 mine_goes, _("_Delete")));
    set_action(self->keep_both, COMMAND_ACTION, command_keep(conflict, "both"));
}

static void hoarder_conflict_card_class_init(HoarderConflictCardClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_accessible_role(widget, GTK_ACCESSIBLE_ROLE_GROUP);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/com/example/Hoarder/pages/conflict-card.ui");
    gtk_widget_class_bind_template_child(widget, HoarderConflictCard, name);
    gtk_widget_class_bind_template_child(widget, HoarderConflictCard, folder);
    gtk_widget_class_bind_template_child(widget, HoarderConflictCard, mine);
    gtk_widget_class_bind_template_child(widget, HoarderConflictCard, theirs);
    gtk_widget_class_bind_template_child(widget, HoarderConflictCard, open_mine);
    gtk_widget_class_bind_template_child(widget, HoarderConflictCard, open_theirs);
    gtk_widget_class_bind_template_child(widget, HoarderConflictCard, keep_mine);
    gtk_widget_class_bind_template_child(widget, HoarderConflictCard, keep_theirs);
    gtk_widget_class_bind_template_child(widget, HoarderConflictCard, keep_both);
}

static void hoarder_conflict_card_init(HoarderConflictCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *hoarder_conflict_card_new(GVariant *status, GVariant *conflict)
{
    HoarderConflictCard *self = g_object_new(HOARDER_TYPE_CONFLICT_CARD, NULL);
    g_autofree char *name = place_name(record_path(conflict, "path"));
    g_autofree char *folder = place_folder(status, record_path(conflict, "path"));
    gtk_label_set_text(self->name, name);
    gtk_label_set_text(self->folder, folder);
    show_version(self->mine, conflict, "mine_modified", "mine_bytes");
    show_version(self->theirs, conflict, "theirs_modified", "theirs_bytes");
    offer_to_open(self->open_mine, status, record_path(conflict, "copy"));
    offer_to_open(self->open_theirs, status, record_path(conflict, "path"));
    offer_choices(self, conflict, name);
    return GTK_WIDGET(self);
}
