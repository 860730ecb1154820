/* Harm to the agent's own files, behind its back. It must never reach the source. */
#pragma once

void damage_lose_unsent_file(void);
void damage_spoil_copy(void);
