/* Somebody else, who works on the source directly. */
#pragma once

/* The files that are there before the location is added. */
void other_side_populate(void);

/* Makes one change, all at once. */
void other_side_act(void);
