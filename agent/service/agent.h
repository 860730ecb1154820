/* The agent's parts, put together and taken apart. Start and stop it on the main thread. */
#pragma once

#include "agent-bus.h"
#include "history/historian.h"
#include "hoard/index/hoard.h"
#include "observe/observer.h"

typedef struct Announcer Announcer;
typedef struct Filler Filler;
typedef struct Intake Intake;
typedef struct Views Views;

typedef struct {
    HoarderAgent *bus;
    Announcer *announcer;
    Observer *observer;
    Historian *historian;
    Hoard *hoard;
    Filler *filler;
    Intake *intake;
    Views *views;

    /* Each feature's own. */
    struct Background *background;
    struct Delegates *delegates;
    struct Insights *insights;
    struct Privacy *privacy;
    struct Projects *projects;

    GRWLock calls;     /* each running method holds it for reading */
    GMutex setup_lock; /* for adding and removing locations and watched folders */
    GSource *mount_watch;
} Agent;

/* Opens the databases, mounts the views and starts observing. */
Agent *agent_start(GError **error);

/* Call it once the interface is no longer exported. Waits for the methods that are running. */
void agent_stop(Agent *agent);

/* Any thread. Returns once everything that happened before the call has had its effect. */
void agent_catch_up(Agent *agent);

/* Locked, as in hoard.h. */
gboolean agent_is_offline_by_choice(Agent *agent);
GStrv agent_watched_folders(Agent *agent);
