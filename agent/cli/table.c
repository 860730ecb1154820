#include "cli/table.h"

#include <string.h>

#define COLUMN_GAP "  "

struct Table {
    const char *alignment;
    gsize columns;
    gsize *widths;
    GPtrArray *cells;
};

static gsize terminal_width(const char *text)
{
    gsize width = 0;
    for (; *text != '\0'; text = g_utf8_next_char(text)) {
        gunichar character = g_utf8_get_char(text);
        if (!g_unichar_iszerowidth(character))
            width += g_unichar_iswide(character) ? 2 : 1;
    }
    return width;
}

Table *table_new(const char *alignment)
{
    Table *table = g_new0(Table, 1);
    table->alignment = alignment;
    table->columns = strlen(alignment);
    table->widths = g_new0(gsize, table->columns);
    table->cells = g_ptr_array_new_with_free_func(g_free);
    return table;
}

void table_free(Table *table)
{
    g_ptr_array_unref(table->cells);
    g_free(table->widths);
    g_free(table);
}

void table_add(Table *table, ...)
{
    va_list cells;
    va_start(cells, table);
    for (gsize column = 0; column < table->columns; column++) {
        const char *cell = va_arg(cells, const char *);
        gsize width = terminal_width(cell);
        table->widths[column] = MAX(table->widths[column], width);
        g_ptr_array_add(table->cells, g_strdup(cell));
    }
    va_end(cells);
}

static void append_row(const Table *table, gsize first_cell, GString *text)
{
    for (gsize column = 0; column < table->columns; column++) {
        const char *cell = table->cells->pdata[first_cell + column];
        int padding = (int)(table->widths[column] - terminal_width(cell));
        int before = table->alignment[column] == 'r' ? padding : 0;
        g_string_append_printf(text, "%*s%s%*s" COLUMN_GAP, before, "", cell, padding - before, "");
    }
    while (text->len > 0 && text->str[text->len - 1] == ' ')
        g_string_truncate(text, text->len - 1);
    g_string_append_c(text, '\n');
}

char *table_format(const Table *table, const char *indent)
{
    GString *text = g_string_new(NULL);
    for (gsize cell = 0; cell < table->cells->len; cell += table->columns) {
        g_string_append(text, indent);
        append_row(table, cell, text);
    }
    return g_string_free(text, FALSE);
}

void table_print(const Table *table, const char *indent)
{
    g_autofree char *text = table_format(table, indent);
    g_print("%s", text);
}
