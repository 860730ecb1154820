/* Lists of records (aa{sv}) as tables of figures, on a terminal or in a page. Any thread. */
#pragma once

#include <glib.h>

#define FIGURES_MAX_COLUMNS 8

typedef enum {
    FIGURE_TEXT,
    FIGURE_FLAG,
    FIGURE_TIME,
    FIGURE_COUNT,
    FIGURE_BYTES,
    FIGURE_NUMBER,
    FIGURE_SHARE,
    FIGURE_GAIN, /* a share with its sign */
} FigureKind;

/* A list of them ends in one without a key. */
typedef struct {
    const char *key;
    const char *title; /* untranslated */
    FigureKind kind;
} Figure;

extern const Figure predictor_figures[];

char *figure_describe(const Figure *figure, GVariant *record);

static inline gboolean figure_is_numeric(const Figure *figure)
{
    return figure->kind >= FIGURE_COUNT;
}

/* Prints the records from `first` on. Of more than `most`, it picks that many, evenly spaced. */
void figures_print(const Figure *figures, GVariant *records, gsize first, gsize most);
