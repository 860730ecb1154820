/* A few threads that work through a list, which the work itself may extend. */
#pragma once

#include <glib.h>

typedef struct TaskGroup TaskGroup;

/* Called on several threads at once. */
typedef void (*TaskFunc)(TaskGroup *group, gpointer item, gpointer user_data);

TaskGroup *task_group_new(int threads, TaskFunc func, gpointer user_data);

/* Items start in the order of their adding. Any thread. */
void task_group_add(TaskGroup *group, gpointer item);

/* Waits until no item is left, and frees the group. */
void task_group_finish(TaskGroup *group);

/* All of the above for an array of gint64, each of which `func` gets as a pointer. */
void task_group_run_ids(int threads, TaskFunc func, gpointer user_data, const GArray *ids);
