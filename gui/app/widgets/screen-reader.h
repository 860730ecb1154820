/* Mends what GTK 4.8 tells screen readers. Main thread. */
#pragma once

/* Call it once, after GTK has started. */
void screen_reader_mend(void);
