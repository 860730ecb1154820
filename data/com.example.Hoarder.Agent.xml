<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!--
    com.example.Hoarder.Agent:
    @short_description: The per-user hoarding agent

    Served on the session bus under the same name, at /com/example/Hoarder/Agent.

    A method returns when its work is done, so call the slow ones without a time-out.
    Paths are absolute byte strings that end in NUL (ay). The agent takes view paths and source
    paths, and answers with source paths. Times are Unix seconds (x) and sizes are bytes (t).
    Dictionaries may gain keys; the command line prints them as its JSON.

    Errors are com.example.Hoarder.Error.Failed, .Invalid (an argument makes no sense), .NotFound,
    .Exists, .Offline and .Cancelled. Their message is one translated line for the user.
  -->
  <interface name="com.example.Hoarder.Agent">
    <!--
      AddLocation:
      @name: A name that can be a folder's, at most 64 bytes.
      @source: The folder where the location is mounted.
      @view: Where to mount the view; empty for ~/Hoarder/NAME.
      @location: As in GetStatus.

      Looks after a location. Returns once it is indexed and observed. Adding a location again,
      with the same name and source, accepts whatever is mounted there now as that location.
    -->
    <method name="AddLocation">
      <arg name="name" type="s" direction="in"/>
      <arg name="source" type="ay" direction="in"/>
      <arg name="view" type="ay" direction="in"/>
      <arg name="location" type="a{sv}" direction="out"/>
    </method>

    <!--
      RemoveLocation:

      Unmounts the view and deletes the local copies. The source is left as it is.
    -->
    <method name="RemoveLocation">
      <arg name="name" type="s" direction="in"/>
    </method>

    <!--
      Watch:

      Also learns from a local folder. Returns once all its directories are observed.
    -->
    <method name="Watch">
      <arg name="folder" type="ay" direction="in"/>
    </method>

    <!--
      Unwatch:

      Stops learning from a watched folder.
    -->
    <method name="Unwatch">
      <arg name="folder" type="ay" direction="in"/>
    </method>

    <!--
      SetBudget:
      @size: As a person writes it: 20G, 1.5 GiB, 500MB, 1,5 GB, 10% (of the local disk) or bytes.
      @status: As GetStatus gives it afterwards.

      Sets the most that the hoard may take, and evicts what no longer fits.
    -->
    <method name="SetBudget">
      <arg name="size" type="s" direction="in"/>
      <arg name="status" type="a{sv}" direction="out"/>
    </method>

    <!--
      Pin:
      @pins: These pins, as in ListPins.

      Always hoards these files or folders, future contents included, and fetches them now if the
      source is connected. One bad path fails the call and pins nothing.
    -->
    <method name="Pin">
      <arg name="paths" type="aay" direction="in"/>
      <arg name="pins" type="aa{sv}" direction="out"/>
    </method>

    <!--
      Unpin:

      Takes pins away. The copies stay until their room is needed.
    -->
    <method name="Unpin">
      <arg name="paths" type="aay" direction="in"/>
    </method>

    <!--
      ListPins:
      @pins: path (ay), bytes (t), hoarded_bytes (t), ready (b).
    -->
    <method name="ListPins">
      <arg name="pins" type="aa{sv}" direction="out"/>
    </method>

    <!--
      GetStatus:
      @status: The keys below.

      state (s): "offline" by choice or when any location is out of reach, else "connected".
      offline_by_choice (b), budget_bytes (t), hoard_bytes (t), pinned_bytes (t: what the pins
      need), pending_changes (t), conflicts (t), watched (aay).

      stranded_files (t): files that the user saved and the agent will not send, because hoard.db
      has no record of them. Nothing is ready while there are any. unfinished_files (t): files that
      were set aside because their programs never saved them. `hoarder rescue` gets both out.

      observer (a{sv}): mode (s), events (t), dropped (t), directories (t), unwatched (t:
      directories that could not be marked), advice (s: how to improve the mode, or empty),
      processes (b: whether accesses outside the views name their process).

      control_problems (as: the mistakes in the control file, each as "FILE:LINE: what").

      filling_waits (s): why the hoard is not filled in the background: "battery", "low-battery",
      "metered", or empty.

      investigators (aa{sv}): the user's own: name (s), problem (s: empty if none).

      locations (aa{sv}): name (s), source (ay), view (ay), state (s: "connected" or "offline"),
      problem (s: why it is offline or has no view, or empty), advice (s: how to mount the source
      better, or empty), files (t), bytes (t), hoard_bytes (t), pending_changes (t).
    -->
    <method name="GetStatus">
      <arg name="status" type="a{sv}" direction="out"/>
    </method>

    <!--
      ListProjects:
      @with_files: Whether to include each project's files.
      @projects: Likeliest first: id (s), name (s), bytes (t), hoarded_bytes (t), hoarded (b: all
        of it), file_count (t), last_used (x), files (aay).

      Up to date with every access made before the call.
    -->
    <method name="ListProjects">
      <arg name="with_files" type="b" direction="in"/>
      <arg name="projects" type="aa{sv}" direction="out"/>
    </method>

    <!--
      Prepare:
      @dry_run: Plan only: fetch and evict nothing.
      @result: The keys below.

      "Going offline": refreshes the index, sends changes, plans and fills the hoard. The agent
      stays connected.

      ready (b): the pins and all active projects are hoarded, and nothing failed or is unsent; in
      a dry run, that they would be. dry_run (b), budget_bytes (t), hoard_bytes (t), pinned_bytes
      (t), pending_changes (t), stranded_files (t), unfinished_files (t), fetched_files (t),
      fetched_bytes (t), evicted_files (t), evicted_bytes (t), needed_budget_bytes (t: the budget
      that holds the pins and every active project), unreachable (as: names of locations).

      projects (aa{sv}): the active ones, as in ListProjects without files, plus fits (b) and
      more_budget_bytes (t: how much more budget it needs; 0 if it fits).

      failures (aa{sv}): path (ay), error (s).
    -->
    <method name="Prepare">
      <arg name="dry_run" type="b" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!--
      CheckCopies:
      @result: damaged_copies (t: how many have been found since the agent started).

      Holds hoarded copies against their checksums: all that show a change, and for ten seconds
      those that have gone unchecked the longest. A damaged one is discarded and fetched again.
    -->
    <method name="CheckCopies">
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!--
      Cancel:

      Stops filling the hoard. A running Prepare fails with Cancelled; what it fetched stays.
    -->
    <method name="Cancel"/>

    <!--
      SetOffline:

      Stops using the sources, or resumes. The choice outlasts a restart.
    -->
    <method name="SetOffline">
      <arg name="offline" type="b" direction="in"/>
      <arg name="status" type="a{sv}" direction="out"/>
    </method>

    <!--
      Sync:
      @status: As GetStatus gives it afterwards.

      Looks at the sources now, sends changes, refreshes the index and updates hoarded copies.
    -->
    <method name="Sync">
      <arg name="status" type="a{sv}" direction="out"/>
    </method>

    <!--
      ReportMiss:
      @severity: 0 (the computer is unusable) to 4 (not needed yet).

      Records that a file was wanted. It and its project are hoarded as soon as its source is in
      reach.
    -->
    <method name="ReportMiss">
      <arg name="path" type="ay" direction="in"/>
      <arg name="severity" type="u" direction="in"/>
    </method>

    <!--
      ListMisses:
      @misses: Oldest first: path (ay), time (x), severity (u; absent from an automatic miss,
        which nobody has rated), automatic (b), hoarded (b).
    -->
    <method name="ListMisses">
      <arg name="misses" type="aa{sv}" direction="out"/>
    </method>

    <!--
      ListChanges:
      @changes: Oldest first: path (ay), kind (s: "created", "changed", "moved" or "deleted"), from
        (ay: where a moved one was), bytes (t), problem (s: why the source refused it, or empty).

      What the sources do not have yet.
    -->
    <method name="ListChanges">
      <arg name="changes" type="aa{sv}" direction="out"/>
    </method>

    <!--
      ListConflicts:
      @conflicts: Oldest first: path (ay: holds their version), copy (ay: holds mine), time (x),
        is_folder (b), mine_bytes (t), mine_modified (x), theirs_bytes (t), theirs_modified (x).
    -->
    <method name="ListConflicts">
      <arg name="conflicts" type="aa{sv}" direction="out"/>
    </method>

    <!--
      Resolve:
      @path: A conflict's path or its copy.
      @keep: "mine", "theirs" or "both".

      Settles a conflict. Works offline too.
    -->
    <method name="Resolve">
      <arg name="path" type="ay" direction="in"/>
      <arg name="keep" type="s" direction="in"/>
    </method>

    <!--
      GetOutlook:
      @budget: The budget to plan for; 0 for the one that is set.
      @outlook: ready (b: all that Prepare would insist on is hoarded now), needed_budget_bytes (t),
        pinned_bytes (t), project_bytes (t) and other_bytes (t), which split the hoard as it is,
        fetch_bytes (t), fetch_files (t), evict_bytes (t), evict_files (t), and the names of the
        projects that are coming (as) and going (as).

      What filling the hoard would do. Changes nothing, and touches no source.
    -->
    <method name="GetOutlook">
      <arg name="budget" type="t" direction="in"/>
      <arg name="outlook" type="a{sv}" direction="out"/>
    </method>

    <!--
      ListProjectFiles:
      @files: By path, hidden ones last: path (ay), bytes (t), hoarded (b), last_used (x; 0 for
        never), why (s: a sentence).
    -->
    <method name="ListProjectFiles">
      <arg name="id" type="s" direction="in"/>
      <arg name="files" type="aa{sv}" direction="out"/>
    </method>

    <!--
      EditProject:
      @changes: Any of name (s; empty for the automatic one), pinned (b) and excluded (b).

      A pinned project is always hoarded, and an excluded one never. ListProjects gives both keys.
    -->
    <method name="EditProject">
      <arg name="id" type="s" direction="in"/>
      <arg name="changes" type="a{sv}" direction="in"/>
    </method>

    <!--
      Why:
      @answer: path (ay), hoarded (b), reason (s: a sentence), projects (as), neighbours (aa{sv}:
        path (ay), distance (d)), named_by (aay: files that include, link to or track it).
    -->
    <method name="Why">
      <arg name="path" type="ay" direction="in"/>
      <arg name="answer" type="a{sv}" direction="out"/>
    </method>

    <!--
      GetStats:
      @stats: trips (aa{sv}, oldest first: start (x), end (x; 0 while it lasts), active_seconds (t),
        misses (t), first_miss_seconds (t; absent without a miss), counted (b)), and the keys below.

      Of the trips that count: disconnections (t), failed (t: those with a miss), duration (a
      summary), and severities (aa{sv}: severity (s: "0" to "4", "any" or "automatic"), failed (t),
      first_miss (a summary)). Also left_out (t), days_measured (t) and budget_bytes (t).

      A summary (a{sv}) has count (t) and total_seconds (t) and, given enough samples, mean_seconds,
      median_seconds, deviation_seconds, min_seconds and max_seconds (t).
    -->
    <method name="GetStats">
      <arg name="stats" type="a{sv}" direction="out"/>
    </method>

    <!--
      SetPaused:
      Stops recording, or resumes. The choice outlasts a restart. GetStatus has it as paused (b).
    -->
    <method name="SetPaused">
      <arg name="paused" type="b" direction="in"/>
    </method>

    <!--
      Forget:
      @path: A file or folder; empty for everything.

      Erases what was recorded and learned about it.
    -->
    <method name="Forget">
      <arg name="path" type="ay" direction="in"/>
    </method>

    <!--
      SetExcluded:
      Nothing in an excluded folder is recorded. GetStatus lists them as excluded (aay).
    -->
    <method name="SetExcluded">
      <arg name="folder" type="ay" direction="in"/>
      <arg name="excluded" type="b" direction="in"/>
    </method>

    <!--
      SetSetting:
      @key: auto_fill, prefetch or spare_sources.

      GetStatus gives them all as settings (a{sv}).
    -->
    <method name="SetSetting">
      <arg name="key" type="s" direction="in"/>
      <arg name="value" type="v" direction="in"/>
    </method>

    <!--
      GetInsights:
      @insights: accesses (t), budget_bytes (t), days (t: those that were scored), covered_days (t:
        those without a miss), budget_95_bytes (t: what covers 95% of them), and the same two for
        LRU as lru_covered_days and lru_budget_95_bytes. daily and weekly (aa{sv}: policy (s), title
        (s), periods (t), working_set_bytes (t), miss_free_bytes (t), hit_rate (d), clean_periods
        (d)). predictors (aa{sv}: as `hoarder predict` gives them). plots (aa{sv}: as
        agent/plots/plot.h describes them).

      Replays the user's history. Cancel stops it.
    -->
    <method name="GetInsights">
      <arg name="insights" type="a{sv}" direction="out"/>
    </method>

    <!--
      Import:
      @file: A trace in a regular file, which the agent reads.
      @options: format (s; without it, the format is detected).
      @result: format (s), accesses (t), learned (t: those that passed the filter), repeated (t: left
        out as imported before), in_locations (t: those in a location or a watched folder).

      Learns from a trace, unless it has a bad row.
    -->
    <method name="Import">
      <arg name="file" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="result" type="a{sv}" direction="out"/>
    </method>

    <!--
      ExportHistory:
      @file: An existing file, which the agent overwrites with a trace in Hoarder's format.
      @hash_names: Whether to replace each part of a name with a hash.

      The user's history, after an `exists` row for each file that was not made during it. Where no
      size was recorded, the file's present one stands in.
    -->
    <method name="ExportHistory">
      <arg name="file" type="ay" direction="in"/>
      <arg name="hash_names" type="b" direction="in"/>
    </method>

    <!--
      AddDelegate:
      @options: tool (s: "git-annex" or "command"), command (ay).

      Looks after a folder that another tool fills. It has no view; RemoveLocation drops it.
    -->
    <method name="AddDelegate">
      <arg name="name" type="s" direction="in"/>
      <arg name="folder" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="location" type="a{sv}" direction="out"/>
    </method>

    <!--
      GetPlan:
      @location: A location's name.
      @plan: root (ay), files (aay: those to hoard, below the root, best first).
    -->
    <method name="GetPlan">
      <arg name="location" type="s" direction="in"/>
      <arg name="plan" type="a{sv}" direction="out"/>
    </method>

    <!--
      Notice:
      @kind: "miss", "conflict" or "stuck" (the source keeps refusing a change).
      @details: path (ay), and for "stuck" also problem (s).

      Something that the user should be told of. "ready" follows a Prepare, with its result.
    -->
    <signal name="Notice">
      <arg name="kind" type="s"/>
      <arg name="details" type="a{sv}"/>
    </signal>

    <!--
      Changed:

      Something that GetStatus or a List method reports has changed. Sent at most a few times a
      second.
    -->
    <signal name="Changed"/>

    <!--
      Progress:
      @phase: "indexing", "sending", "planning" or "fetching".
      @done: Files while indexing and sending, bytes while fetching.
      @total: In the same unit; 0 while unknown.

      Sent while a slow method works.
    -->
    <signal name="Progress">
      <arg name="phase" type="s"/>
      <arg name="done" type="t"/>
      <arg name="total" type="t"/>
    </signal>
  </interface>
</node>
