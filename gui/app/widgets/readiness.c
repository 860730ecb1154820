#include "config.h"

#include "app/widgets/readiness.h"

#include <glib/gi18n.h>

#include "app/link/record.h"
#include "app/link/wording.h"

static const struct {
    const char *words;
    const char *icon;
    const char *style;
} LOOKS[] = {
    [READINESS_WHOLE] = {N_("Hoarded"), "hoarded-symbolic", "success"},
    [READINESS_PART] = {N_("Partly hoarded"), "partly-hoarded-symbolic", "warning"},
    [READINESS_NONE] = {N_("Not hoarded"), "not-hoarded-symbolic", "dim-label"},
};

Readiness readiness_of(GVariant *record)
{
    if (record_flag(record, "hoarded") || record_flag(record, "ready"))
        return READINESS_WHOLE;
    return record_number(record, "hoarded_bytes") > 0 ? READINESS_PART : READINESS_NONE;
}

const char *readiness_icon(Readiness readiness)
{
    return LOOKS[readiness].icon;
}

void readiness_describe(GVariant *record, RowContent *row)
{
    Readiness readiness = readiness_of(record);
    row->icon = LOOKS[readiness].icon;
    row->style = LOOKS[readiness].style;
    wording_append(&row->subtitle, _(LOOKS[readiness].words));
    if (readiness == READINESS_PART)
        wording_take(&row->subtitle, wording_share(record_number(record, "hoarded_bytes"),
                                                   record_number(record, "bytes")));
    else if (record_has(record, "bytes"))
        wording_take(&row->subtitle, record_size(record, "bytes"));
}
