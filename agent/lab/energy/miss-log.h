/*
 * Finds when a trace would have woken the disk. The hoard is filled between periods, and is empty
 * in the first. As in the thesis, a file that was missed is kept for the rest of its period. One
 * thread at a time.
 */
#pragma once

#include "lab/energy/power.h"
#include "lab/simulate/simulation.h"

typedef struct MissLog MissLog;

/* Heeds the options' one policy, period and budget. */
MissLog *miss_log_new(const SimulationOptions *options);
void miss_log_free(MissLog *log);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MissLog, miss_log_free)

/* An AccessFunc, with the log as its data. */
void miss_log_add(const Access *access, gpointer user_data);
void miss_log_finish(MissLog *log);

/* How long the machine was in use; 0 if no file was. */
GTimeSpan miss_log_active_us(const MissLog *log);

Disk miss_log_replay(const MissLog *log, GTimeSpan threshold_us);
