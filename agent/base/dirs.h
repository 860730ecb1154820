/* Where Hoarder keeps its own files. Any thread. */
#pragma once

/* `name` in $XDG_DATA_HOME/hoarder, which holds the databases and the hoard; "" for the folder. */
char *dirs_data_path(const char *name);
