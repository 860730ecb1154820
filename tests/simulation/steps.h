/* One step of a run: something that the user, the other side or a fault does. */
#pragma once

void steps_take_one(void);

/* Closes the user's files, and waits for what steps have started in the background. */
void steps_finish(void);
