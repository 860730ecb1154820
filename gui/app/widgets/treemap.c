#include "app/widgets/treemap.h"

#include <math.h>

#include "app/link/record.h"
#include "app/widgets/readiness.h"
#include "app/widgets/squarify.h"

#define ICON_SIZE 16
#define PADDING 8
#define RADIUS 6
#define SMALL_TILE 14
#define NARROWEST_CAPTION 64

typedef struct {
    GVariant *project;
    double weight;
    Readiness readiness;
    graphene_rect_t bounds;
} Tile;

struct _HoarderTreemap {
    GtkWidget parent;
    GArray *tiles;          /* largest first */
    GskRenderNode *picture; /* kept, so that hovering redraws one tile and not thousands */
    const Tile *hovered;
};

G_DEFINE_FINAL_TYPE(HoarderTreemap, hoarder_treemap, GTK_TYPE_WIDGET)

/* Named in style.css. */
static const char *const COLOURS[][2] = {
    [READINESS_WHOLE] = {"hoarded_bg_color", "hoarded_fg_color"},
    [READINESS_PART] = {"partly_hoarded_bg_color", "partly_hoarded_fg_color"},
    [READINESS_NONE] = {"not_hoarded_bg_color", "window_fg_color"},
};

static GdkRGBA colour_named(HoarderTreemap *self, const char *name)
{
    GdkRGBA colour = {0};
    gtk_style_context_lookup_color(gtk_widget_get_style_context(GTK_WIDGET(self)), name, &colour);
    return colour;
}

static void forget_picture(HoarderTreemap *self)
{
    g_clear_pointer(&self->picture, gsk_render_node_unref);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void lay_out(HoarderTreemap *self, int width, int height)
{
    guint count = self->tiles->len;
    g_autofree double *weights = g_new(double, count);
    g_autofree Area *areas = g_new(Area, count);
    for (guint i = 0; i < count; i++)
        weights[i] = g_array_index(self->tiles, Tile, i).weight;
    squarify(weights, count, (Area){0, 0, width, height}, areas);
    for (guint i = 0; i < count; i++) {
        Area area = areas[i];
        double x = round(area.x);
        double y = round(area.y);
        double gap = MIN(area.width, area.height) >= SMALL_TILE ? 2 : 1;
        g_array_index(self->tiles, Tile, i).bounds =
            GRAPHENE_RECT_INIT(x, y, MAX(round(area.x + area.width) - x - gap, 1),
                               MAX(round(area.y + area.height) - y - gap, 1));
    }
}

static void fill_tile(GtkSnapshot *snapshot, const Tile *tile, const GdkRGBA *colour)
{
    float shorter = MIN(tile->bounds.size.width, tile->bounds.size.height);
    GskRoundedRect outline;
    gsk_rounded_rect_init_from_rect(&outline, &tile->bounds, MIN(RADIUS, shorter / 5));
    if (shorter >= SMALL_TILE)
        gtk_snapshot_push_rounded_clip(snapshot, &outline);
    gtk_snapshot_append_color(snapshot, colour, &tile->bounds);
    if (shorter >= SMALL_TILE)
        gtk_snapshot_pop(snapshot);
}

static void draw_icon(HoarderTreemap *self, GtkSnapshot *snapshot, Readiness readiness,
                      const GdkRGBA *colour)
{
    GtkWidget *widget = GTK_WIDGET(self);
    g_autoptr(GtkIconPaintable) icon = gtk_icon_theme_lookup_icon(
        gtk_icon_theme_get_for_display(gtk_widget_get_display(widget)), readiness_icon(readiness),
        NULL, ICON_SIZE, gtk_widget_get_scale_factor(widget), GTK_TEXT_DIR_LTR, 0);
    gtk_symbolic_paintable_snapshot_symbolic(GTK_SYMBOLIC_PAINTABLE(icon), snapshot, ICON_SIZE,
                                             ICON_SIZE, colour, 1);
}

/* Moves down past the line. Returns FALSE, and draws nothing, if `room` is too low for it. */
static gboolean draw_line(HoarderTreemap *self, GtkSnapshot *snapshot, const char *markup,
                          graphene_size_t *room, const GdkRGBA *colour)
{
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), NULL);
    pango_layout_set_markup(layout, markup, -1);
    pango_layout_set_width(layout, (int)room->width * PANGO_SCALE);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    int height = 0;
    pango_layout_get_pixel_size(layout, NULL, &height);
    if ((float)height > room->height)
        return FALSE;
    gtk_snapshot_append_layout(snapshot, layout, colour);
    gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(0, height));
    room->height -= (float)height;
    return TRUE;
}

static void draw_caption(HoarderTreemap *self, GtkSnapshot *snapshot, const Tile *tile,
                         const GdkRGBA *colour)
{
    graphene_rect_t inner = tile->bounds;
    if (MIN(inner.size.width, inner.size.height) < ICON_SIZE + PADDING)
        return;
    gboolean is_below = inner.size.width < 2 * NARROWEST_CAPTION + 2 * PADDING;
    gboolean has_text = inner.size.width >= NARROWEST_CAPTION &&
                        inner.size.height >= (is_below ? 2 : 1) * ICON_SIZE + 2 * PADDING;
    graphene_rect_inset(&inner, has_text ? PADDING : floorf((inner.size.width - ICON_SIZE) / 2),
                        has_text ? PADDING : floorf((inner.size.height - ICON_SIZE) / 2));
    gtk_snapshot_save(snapshot);
    gtk_snapshot_translate(snapshot, &inner.origin);
    draw_icon(self, snapshot, tile->readiness, colour);
    if (has_text) {
        graphene_point_t step = is_below ? GRAPHENE_POINT_INIT(0, ICON_SIZE + 2)
                                         : GRAPHENE_POINT_INIT(ICON_SIZE + 6, -1);
        graphene_size_t room = {inner.size.width - step.x, inner.size.height - step.y + 4};
        g_autofree char *size = record_size(tile->project, "bytes");
        g_autofree char *first = g_markup_printf_escaped(
            "<span weight='bold' size='90%%'>%s</span>", record_text(tile->project, "name"));
        g_autofree char *second = g_markup_printf_escaped("<small>%s</small>", size);
        gtk_snapshot_translate(snapshot, &step);
        if (draw_line(self, snapshot, first, &room, colour))
            draw_line(self, snapshot, second, &room, colour);
    }
    gtk_snapshot_restore(snapshot);
}

static GskRenderNode *draw_tiles(HoarderTreemap *self)
{
    GdkRGBA colours[G_N_ELEMENTS(COLOURS)][2];
    for (gsize i = 0; i < G_N_ELEMENTS(COLOURS); i++) {
        colours[i][0] = colour_named(self, COLOURS[i][0]);
        colours[i][1] = colour_named(self, COLOURS[i][1]);
    }
    lay_out(self, gtk_widget_get_width(GTK_WIDGET(self)), gtk_widget_get_height(GTK_WIDGET(self)));
    GtkSnapshot *snapshot = gtk_snapshot_new();
    for (guint i = 0; i < self->tiles->len; i++) {
        const Tile *tile = &g_array_index(self->tiles, Tile, i);
        fill_tile(snapshot, tile, &colours[tile->readiness][0]);
        draw_caption(self, snapshot, tile, &colours[tile->readiness][1]);
    }
    return gtk_snapshot_free_to_node(snapshot);
}

static void draw(GtkWidget *widget, GtkSnapshot *snapshot)
{
    HoarderTreemap *self = HOARDER_TREEMAP(widget);
    if (self->picture == NULL)
        self->picture = draw_tiles(self);
    if (self->picture != NULL)
        gtk_snapshot_append_node(snapshot, self->picture);
    if (self->hovered != NULL) {
        GdkRGBA veil = colour_named(self, "window_fg_color");
        veil.alpha = 0.12F;
        fill_tile(snapshot, self->hovered, &veil);
    }
}

static const Tile *tile_at(HoarderTreemap *self, double x, double y)
{
    for (guint i = 0; i < self->tiles->len; i++) {
        const Tile *tile = &g_array_index(self->tiles, Tile, i);
        if (graphene_rect_contains_point(&tile->bounds, &GRAPHENE_POINT_INIT(x, y)))
            return tile;
    }
    return NULL;
}

static void hover(HoarderTreemap *self, const Tile *tile)
{
    if (tile != self->hovered)
        gtk_widget_queue_draw(GTK_WIDGET(self));
    self->hovered = tile;
}

static void on_motion(HoarderTreemap *self, double x, double y)
{
    hover(self, tile_at(self, x, y));
}

static void on_leave(HoarderTreemap *self)
{
    hover(self, NULL);
}

static void on_released(HoarderTreemap *self, int presses, double x, double y)
{
    const Tile *tile = tile_at(self, x, y);
    if (tile != NULL && presses == 1)
        gtk_widget_activate_action_variant(GTK_WIDGET(self), "win.open-project", tile->project);
}

static gboolean query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard,
                              GtkTooltip *tooltip)
{
    const Tile *tile = tile_at(HOARDER_TREEMAP(widget), x, y);
    if (tile == NULL)
        return FALSE;
    RowContent row = {0};
    readiness_describe(tile->project, &row);
    g_autofree char *state = row.subtitle;
    g_autofree char *markup =
        g_markup_printf_escaped("<b>%s</b>\n%s", record_text(tile->project, "name"), state);
    gtk_tooltip_set_markup(tooltip, markup);
    return TRUE;
}

static int compare_weights(gconstpointer one, gconstpointer other)
{
    double difference = ((const Tile *)other)->weight - ((const Tile *)one)->weight;
    return (difference > 0) - (difference < 0);
}

void hoarder_treemap_show(HoarderTreemap *self, GVariant *projects)
{
    self->hovered = NULL;
    g_array_set_size(self->tiles, 0);
    for (gsize i = 0; i < g_variant_n_children(projects); i++) {
        GVariant *project = g_variant_get_child_value(projects, i);
        Tile tile = {project, (double)record_number(project, "bytes") + 1, readiness_of(project)};
        g_array_append_val(self->tiles, tile);
    }
    g_array_sort(self->tiles, compare_weights);
    forget_picture(self);
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    g_clear_pointer(&HOARDER_TREEMAP(widget)->picture, gsk_render_node_unref);
}

static void clear_tile(gpointer tile)
{
    g_variant_unref(((Tile *)tile)->project);
}

static void finalize(GObject *object)
{
    g_array_unref(HOARDER_TREEMAP(object)->tiles);
    g_clear_pointer(&HOARDER_TREEMAP(object)->picture, gsk_render_node_unref);
    G_OBJECT_CLASS(hoarder_treemap_parent_class)->finalize(object);
}

static void hoarder_treemap_class_init(HoarderTreemapClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    widget->snapshot = draw;
    widget->size_allocate = size_allocate;
    widget->query_tooltip = query_tooltip;
    gtk_widget_class_set_accessible_role(widget, GTK_ACCESSIBLE_ROLE_IMG);
    gtk_widget_class_set_template_from_resource(widget, "/com/example/Hoarder/widgets/treemap.ui");
    gtk_widget_class_bind_template_callback(widget, on_motion);
    gtk_widget_class_bind_template_callback(widget, on_leave);
    gtk_widget_class_bind_template_callback(widget, on_released);
}

static void hoarder_treemap_init(HoarderTreemap *self)
{
    self->tiles = g_array_new(FALSE, FALSE, sizeof(Tile));
    g_array_set_clear_func(self->tiles, clear_tile);
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_object(adw_style_manager_get_default(), "notify", G_CALLBACK(forget_picture),
                            self, G_CONNECT_SWAPPED);
}
