#include "learn/model/usage.h"

#include <math.h>

#define DAY_S 86400

static const float half_life_days[SPAN_COUNT] = {3, 150};

void usage_heat(const Usage *usage, gint64 now_s, float heat[SPAN_COUNT])
{
    float age_days = (float)MAX(now_s - usage->last_s, 0) / DAY_S;
    for (Span span = 0; span < SPAN_COUNT; span++)
        heat[span] = usage->heat[span] * exp2f(-age_days / half_life_days[span]);
}

void usage_note(Usage *usage, gint64 time_us, gboolean is_creation)
{
    guint32 time_s = (guint32)CLAMP(time_us / G_TIME_SPAN_SECOND, 0, G_MAXUINT32);
    if (usage->days == 0) {
        usage->first_s = time_s;
        usage->was_created = is_creation != FALSE;
    }
    if (usage->days == 0 || time_s / DAY_S > usage->last_s / DAY_S) {
        usage_heat(usage, time_s, usage->heat);
        for (Span span = 0; span < SPAN_COUNT; span++)
            usage->heat[span]++;
        usage->days += usage->days < G_MAXUINT16;
    }
    usage->last_s = time_s;
}
