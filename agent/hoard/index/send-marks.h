/* Tells a listing of the source that the sender has overtaken it. Locked. */
#pragma once

#include "hoard/index/hoard.h"

typedef struct SendMarks SendMarks;

SendMarks *send_marks_new(Hoard *hoard);
void send_marks_free(SendMarks *marks);

/* The sender has changed a folder on the source. */
void send_marks_add(SendMarks *marks, gint64 folder);

/* How often it has done so in any folder. */
guint64 send_marks_count(const SendMarks *marks);

/* Whether it may have changed `folder` since the count was `count`. */
gboolean send_marks_has_since(const SendMarks *marks, gint64 folder, guint64 count);
