#include "config.h"

#include "service/main/agent.h"

#include "base/log.h"
#include "service/api/changes.h"
#include "service/api/filling.h"
#include "service/api/history.h"
#include "service/api/locations.h"
#include "service/api/misses.h"
#include "service/api/pins.h"
#include "service/api/privacy.h"
#include "service/api/projects.h"
#include "service/api/state.h"
#include "service/features/prefetch/prefetch.h"
#include "service/fill/streamed-files.h"

/* In the order in which they are made. */
struct Agent {
    Bus *bus;
    Signals *signals;
    Core *core;
    Views *views;
    Delegates *delegates;
    Planning *planning;
    Filler *filler;
    PathQueue *streamed_files;
    Status *status;

    Privacy *privacy;
    Projects *projects;
    Investigation *investigation;
    TripRecorder *trip_recorder;
    Background *background;
    Prefetch *prefetch;
    Setup *setup;
};

static void make_parts(Agent *self)
{
    Core *core = self->core;
    self->views = views_new(core_submit_access, core);
    self->delegates = delegates_new(core);
    self->planning = planning_new(core);
    self->filler = filler_new(core, self->planning, self->delegates);
    self->streamed_files = streamed_files_queue_new(core);
    self->status = status_new(core, self->views, self->delegates);

    /* After the delegates, so that it judges a git-annex file by the name that the user knows. */
    self->privacy = privacy_new(core, self->status);
    self->projects = projects_new(core, self->planning);
    self->investigation = investigation_new(core, self->planning, self->status);
    self->trip_recorder = trip_recorder_new(core);
    self->background = background_new(core, self->filler, self->delegates, self->status);
    self->prefetch = prefetch_new(core, self->background);
    self->setup = setup_new(core, self->views, self->delegates);
}

static void add_methods(Agent *self)
{
    Bus *bus = self->bus;
    Core *core = self->core;
    Delegates *delegates = self->delegates;
    Filler *filler = self->filler;
    Records records = {core, self->investigation, self->projects, self->trip_recorder};
    changes_api_add(bus, &(ChangesApi){core->hoard});
    filling_api_add(bus, &(FillingApi){core, delegates, self->planning, filler, self->status,
                                       self->investigation});
    history_api_add(bus, &(HistoryApi){core, filler, self->privacy});
    locations_api_add(bus, &(LocationsApi){self->signals, filler, self->status, self->setup});
    misses_api_add(bus, &(MissesApi){core, delegates, filler, self->trip_recorder});
    pins_api_add(bus, &(PinsApi){core->hoard, self->signals, delegates, filler});
    privacy_api_add(bus, &(PrivacyApi){core->hoard, delegates, self->privacy, records});
    projects_api_add(
        bus, &(ProjectsApi){core, self->planning, filler, self->projects, self->investigation});
    state_api_add(bus, &(StateApi){core, delegates, filler, self->streamed_files, self->status,
                                   self->background});
}

Agent *agent_start(Bus *bus, GError **error)
{
    Signals *signals = signals_new(bus_get_skeleton(bus));
    Core *core = core_open(signals, error);
    if (core == NULL) {
        signals_free(signals);
        return NULL;
    }
    Agent *agent = g_new(Agent, 1);
    *agent = (Agent){bus, signals, core};
    make_parts(agent);
    add_methods(agent);
    setup_resume(agent->setup);
    log_event("agent", NULL, NULL, "started, version %s, %s, learning %s, observer %s",
              PACKAGE_VERSION, offline_is_chosen(core->offline) ? "offline by choice" : "online",
              privacy_is_paused(agent->privacy) ? "paused" : "on",
              observer_get_status(core->observer).mode);
    return agent;
}

/* Closing the sources ends every wait. A call that was running may have added a location. */
static void end_calls(Agent *self)
{
    filler_cancel(self->filler);
    core_stop_locations(self->core);
    bus_end_calls(self->bus);
    core_stop_locations(self->core);
}

static void stop_threads(Agent *self)
{
    investigation_stop(self->investigation);
    trip_recorder_stop(self->trip_recorder);
    projects_stop(self->projects);
    prefetch_stop(self->prefetch);
    background_stop(self->background);
    g_clear_pointer(&self->views, views_free);
    planning_stop(self->planning);
    filler_stop(self->filler);
    path_queue_stop(self->streamed_files);
}

static void free_parts(Agent *self)
{
    setup_free(self->setup);
    prefetch_free(self->prefetch);
    background_free(self->background);
    trip_recorder_free(self->trip_recorder);
    investigation_free(self->investigation);
    projects_free(self->projects);
    privacy_free(self->privacy);
    status_free(self->status);
    path_queue_free(self->streamed_files);
    filler_free(self->filler);
    planning_free(self->planning);
    delegates_free(self->delegates);
    signals_free(self->signals);
}

void agent_stop(Agent *agent)
{
    log_event("agent", NULL, NULL, "stopping");
    setup_stop(agent->setup);
    end_calls(agent);
    stop_threads(agent);
    /* The parts listen to the core until it is closed. */
    core_close(agent->core);
    free_parts(agent);
    g_free(agent);
    log_event("agent", NULL, NULL, "stopped");
}
