#include "config.h"

#include "app/widgets/states.h"

#include <glib/gi18n.h>

#define SPINNER_SIZE 32

void states_set_up(GtkStack *stack)
{
    GtkWidget *spinner = g_object_new(GTK_TYPE_SPINNER, "halign", GTK_ALIGN_CENTER, "valign",
                                      GTK_ALIGN_CENTER, "spinning", TRUE, NULL);
    gtk_widget_set_size_request(spinner, SPINNER_SIZE, SPINNER_SIZE);
    gtk_accessible_update_property(GTK_ACCESSIBLE(spinner), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   _("Loading"), -1);
    gtk_stack_add_named(stack, spinner, "loading");
    gtk_stack_add_named(stack,
                        g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", "dialog-warning-symbolic",
                                     "title", _("Could Not Load This Page"), NULL),
                        "problem");
    gtk_stack_set_visible_child(stack, spinner);
}

void states_describe(AdwStatusPage *page, const char *text)
{
    g_autofree char *markup = g_markup_escape_text(text, -1);
    adw_status_page_set_description(page, markup);
}

void states_show(GtkStack *stack, const char *name, const char *problem)
{
    if (problem != NULL)
        states_describe(ADW_STATUS_PAGE(gtk_stack_get_child_by_name(stack, "problem")), problem);
    gtk_stack_set_visible_child_name(stack, problem != NULL ? "problem" : name);
}
