/* The user's programs, changing names and modes. */
#pragma once

void user_make_folder(void);
void user_make_symlink(void);
void user_delete(void);
void user_delete_tree(void);
void user_rename(void);
void user_set_mode(void);
void user_resolve_conflict(void);

/* As editors do: writes a new file, and renames it over the old one. */
void user_save(void);
