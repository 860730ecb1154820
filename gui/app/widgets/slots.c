#include "app/widgets/slots.h"

/* GtkListView builds this many rows in one go, in sight or not, which would stall the window. */
#define ROWS_BUILT 200
#define SCREENFUL 24

struct _HoarderSlots {
    GObject parent;
    guint count;
    guint wanted;
    guint growth;
};

static GType get_item_type(GListModel *model)
{
    return G_TYPE_OBJECT;
}

static guint get_n_items(GListModel *model)
{
    return HOARDER_SLOTS(model)->count;
}

static gpointer get_item(GListModel *model, guint position)
{
    return position < get_n_items(model) ? g_object_new(G_TYPE_OBJECT, NULL) : NULL;
}

static void model_init(GListModelInterface *model)
{
    model->get_item_type = get_item_type;
    model->get_n_items = get_n_items;
    model->get_item = get_item;
}

G_DEFINE_FINAL_TYPE_WITH_CODE(HoarderSlots, hoarder_slots, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(G_TYPE_LIST_MODEL, model_init))

static void take_step(gpointer data)
{
    HoarderSlots *self = data;
    guint before = self->count;
    self->count = before < ROWS_BUILT ? MIN(before + SCREENFUL, self->wanted) : self->wanted;
    self->growth = self->count < self->wanted ? g_idle_add_once(take_step, self) : 0;
    guint kept = MIN(before, self->count);
    if (self->count != before)
        g_list_model_items_changed(G_LIST_MODEL(self), kept, before - kept, self->count - kept);
}

void hoarder_slots_resize(HoarderSlots *self, guint count)
{
    g_clear_handle_id(&self->growth, g_source_remove);
    self->wanted = count;
    take_step(self);
}

static void dispose(GObject *object)
{
    g_clear_handle_id(&HOARDER_SLOTS(object)->growth, g_source_remove);
    G_OBJECT_CLASS(hoarder_slots_parent_class)->dispose(object);
}

static void hoarder_slots_class_init(HoarderSlotsClass *class)
{
    G_OBJECT_CLASS(class)->dispose = dispose;
}

static void hoarder_slots_init(HoarderSlots *self)
{
}
