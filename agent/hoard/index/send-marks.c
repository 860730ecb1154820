#include "hoard/index/send-marks.h"

#define BUCKETS 256

struct SendMarks {
    Hoard *hoard;
    guint64 count;
    guint64 last[BUCKETS]; /* by folder id, modulo their number */
};

SendMarks *send_marks_new(Hoard *hoard)
{
    SendMarks *marks = g_new0(SendMarks, 1);
    marks->hoard = hoard;
    return marks;
}

void send_marks_free(SendMarks *marks)
{
    g_free(marks);
}

void send_marks_add(SendMarks *marks, gint64 folder)
{
    hoard_assert_locked(marks->hoard);
    marks->last[(guint64)folder % BUCKETS] = ++marks->count;
}

guint64 send_marks_count(const SendMarks *marks)
{
    hoard_assert_locked(marks->hoard);
    return marks->count;
}

gboolean send_marks_has_since(const SendMarks *marks, gint64 folder, guint64 count)
{
    hoard_assert_locked(marks->hoard);
    return marks->last[(guint64)folder % BUCKETS] > count;
}
